using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Kernels;

/// <summary>
/// Two oscillators that ring at the periods P and P/2, with variances A²/(1 + f) and A² f/(1 + f), and qualities
/// ½ + Q₀ + ΔQ and ½ + Q₀. This is celerite2's RotationTerm.
/// </summary>
internal readonly struct StellarRotation(Vector<double> share, Oscillation first, Oscillation second)
    : IShape<StellarRotation>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "Rotation",
        "Stellar rotation: damped oscillators at a period and at half of it",
        [
            Argument.Amplitude,
            Argument.PeriodWithHarmonics,
            new("q0", "Q_0", Domain.Positive, _ => new LogUniform(0.1, 100))
            {
                Meaning = "The quality of the second oscillator, less ½.",
                Limits = Edges.Both,
            },
            new("dq", @"\Delta Q", Domain.NonNegative, _ => new LogUniform(0.1, 100))
            {
                Meaning = "How much the first one's quality exceeds the second's.",
                Limits = Edges.Both,
            },
            new("fraction", "f", Domain.NonNegative, _ => new Uniform(0, 1))
            {
                Meaning = "The second one's variance over the first's.",
                Limits = Edges.Both,
            },
        ],
        _ => new Stationary<StellarRotation>(argumentCount: 5, smoothness: 1, cost: 3e-9)
        {
            Forms =
            [
                new OscillatorStates(all => (all[0] * all[0] * Share(all[4]), Mode(1, all[1], all[2] + all[3]))),
                new OscillatorStates(all => (all[0] * all[0] * Share(all[4]) * all[4], Mode(2, all[1], all[2]))),
            ],
        })
    {
        Formula = "the sum of two SHOs that ring at P and P/2",
        Order = 15,
    };

    public static StellarRotation Create(ReadOnlySpan<Vector<double>> shape) =>
        new(Share(shape[3]), Mode(1, shape[0], shape[1] + shape[2]), Mode(2, shape[0], shape[1]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T> =>
        (share * first.Correlation(lag)) + ((Vector<double>.One - share) * second.Correlation(lag));

    private static Vector<double> Share(Vector<double> fraction) =>
        Vector<double>.One / (Vector<double>.One + fraction);

    /// <summary>The oscillator of quality ½ + excess whose damped frequency ηω is 2π × harmonic / period.</summary>
    private static Oscillation Mode(int harmonic, Vector<double> period, Vector<double> excess)
    {
        excess = Vector.ClampNative(excess, Vector.Create(1e-50), Vector.Create(1e50));
        Vector<double> damping = Vector<double>.One / (Vector<double>.One + excess + excess);
        Vector<double> etaSquared = excess * (excess + Vector<double>.One) * damping * damping * 4;
        return new(Elementary.Rate(Math.Tau * harmonic, period * Vector.SquareRoot(etaSquared)), damping, etaSquared);
    }
}
