using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Kernels;

/// <summary>
/// k = A² exp(−ωδ/2Q) (cos ηωδ + sin(ηωδ)/2ηQ), with ω = 2π/P and η = √(1 − 1/4Q²): Foreman-Mackey et al. (2017).
/// </summary>
internal readonly struct HarmonicOscillator(Oscillation motion) : IShape<HarmonicOscillator>
{
    /// <summary>From a rough red noise to a sinusoid that keeps its phase for 30 cycles.</summary>
    private static readonly Argument Quality = new("quality", "Q", Domain.Positive, _ => new LogUniform(0.1, 100))
    {
        Meaning = "The quality factor; above ½ it oscillates.",
        Limits = Edges.Both,
    };

    public static Family<CovarianceFunction> Declaration { get; } = new(
        "SHO",
        "Damped harmonic oscillator driven by noise: granulation, pulsations",
        [Argument.Amplitude, Argument.Period with { Meaning = "The undamped period." }, Quality],
        _ => new Stationary<HarmonicOscillator>(argumentCount: 3, smoothness: 1, cost: 1.5e-9)
        {
            Forms = [new OscillatorStates(arguments => (arguments[0] * arguments[0], Motion(arguments[1..])))],
        })
    {
        Formula = "A² exp(−ωδ/2Q) (cos ηωδ + sin(ηωδ)/2ηQ), with ω = 2π/P and η = √(1 − 1/4Q²)",
        Order = 13,
    };

    public static HarmonicOscillator Create(ReadOnlySpan<Vector<double>> shape) => new(Motion(shape));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T> => motion.Correlation(lag);

    private static Oscillation Motion(ReadOnlySpan<Vector<double>> shape)
    {
        // Beyond these bounds the kernel is a constant or a sinusoid to rounding; within them nothing overflows.
        Vector<double> quality = Vector.ClampNative(shape[1], Vector.Create(1e-50), Vector.Create(1e50));
        Vector<double> damping = Vector.Create(0.5) / quality;
        Vector<double> etaSquared = (Vector<double>.One - damping) * (Vector<double>.One + damping);
        return new(Elementary.Rate(Math.Tau, shape[0]), damping, etaSquared);
    }
}
