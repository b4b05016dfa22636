using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Kernels;

/// <summary>
/// A damped oscillator driven by white noise, with states (f, f′/ω), each of variance A². With t = ωδ and the damping
/// a, C and S of <see cref="Oscillation"/>: A = [[C + aS, S], [−S, C − aS]], Q₀₀ = 4a ∫S² dt, Q₀₁ = 2aS² and
/// Q₁₁ = Q₀₀ + 4aSC, in units of A².
/// </summary>
/// <param name="oscillator">Gives A² and the motion, from the kernel's arguments.</param>
[SkipLocalsInit]
internal sealed class OscillatorStates(OscillatorStates.Source oscillator) : StateModel
{
    private const int SeriesTerms = 14;
    private const double SeriesLimit = 0.25;

    public delegate (Vector<double> Variance, Oscillation Motion) Source(ReadOnlySpan<Vector<double>> arguments);

    public override int Dimension => 2;

    public override void Covariance(ReadOnlySpan<Vector<double>> arguments, Vector<double> x, Span<Vector<double>> p)
    {
        p[0] = p[3] = oscillator(arguments).Variance;
        p[1] = p[2] = default;
    }

    public override void Drift(ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> f)
    {
        Oscillation motion = oscillator(arguments).Motion;
        (f[0], f[1], f[2], f[3]) = (default, motion.Omega, -motion.Omega, motion.Omega * motion.Damping * -2);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Transitions(
        ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table, int stride)
    {
        (Vector<double> variance, Oscillation motion) = oscillator(arguments);
        Vector<double> a = motion.Damping, twice = a + a, seriesRate = motion.Omega * (Vector<double>.One + twice);
        Span<Vector<double>> series = stackalloc Vector<double>[SeriesTerms];
        Expand(a, series);
        Vector<long> heavy = Vector.GreaterThan(a, Vector.Create(2.0));
        for (int step = 0; step < steps.Count; step++)
        {
            Vector<double> lag = steps.Lengths[step], u = lag * seriesRate;
            (Lanes cosine, Lanes sine) = motion.At(new Lanes(lag));
            (Vector<double> c, Vector<double> s) = (cosine.Value, sine.Value);
            Vector<double> stay = c + (a * s), q00 = default;

            // The closed form of Q₀₀ cancels for a short step, and also for any step if the damping is heavy.
            Vector<long> brief = Vector.LessThan(u, Vector.Create(SeriesLimit));
            if (brief != Vector<long>.AllBitsSet)
            {
                q00 = Elementary.Rise(lag * motion.Omega * twice) - (twice * s * stay);
                if (heavy != Vector<long>.Zero)
                {
                    q00 = Vector.ConditionalSelect(heavy, HeavilyDamped(a, lag * motion.Omega), q00);
                }
            }

            if (brief != Vector<long>.Zero)
            {
                Vector<double> square = u * u, sum = default;
                for (int k = SeriesTerms - 2; k >= 0; k -= 2)
                {
                    sum = Vector.MultiplyAddEstimate(
                        sum, square, Vector.MultiplyAddEstimate(series[k + 1], u, series[k]));
                }

                q00 = Vector.ConditionalSelect(brief, sum * square * u, q00);
            }

            Span<Vector<double>> entry = table.Slice(step * stride, 8);
            (entry[0], entry[1], entry[2], entry[3]) = (stay, s, -s, c - (a * s));
            entry[4] = variance * q00;
            entry[5] = entry[6] = variance * twice * s * s;
            entry[7] = variance * (q00 + (twice * (s + s) * c));
        }
    }

    /// <summary>
    /// The coefficients of u³, u⁴, … in Q₀₀, with u = (1 + 2a) t so that they are bounded. They follow from
    /// y‴ + 6a y″ + (8a² + 4) y′ + 8a y = 0 for y = S², which starts as t².
    /// </summary>
    private static void Expand(Vector<double> a, Span<Vector<double>> series)
    {
        Vector<double> unit = Vector<double>.One / (Vector<double>.One + a + a), b = a * unit;
        Vector<double> second = b * 6, first = (b * b * 8) + (unit * unit * 4), zeroth = b * unit * unit * 8;
        Vector<double> older = default, old = default, derivative = zeroth;
        double inverseFactorial = 0.5;
        for (int k = 0; k < series.Length; k++)
        {
            inverseFactorial /= k + 3;
            series[k] = derivative * inverseFactorial;
            (older, old, derivative) = (old, derivative, -((second * derivative) + (first * old) + (zeroth * older)));
        }
    }

    /// <summary>4a ∫S² dt, with S = (exp(−t/λ) − exp(−λt)) / 2β, β = √(a² − 1) and λ = a + β.</summary>
    private static Vector<double> HeavilyDamped(Vector<double> a, Vector<double> t)
    {
        Vector<double> square = (a * a) - Vector<double>.One, fast = a + Vector.SquareRoot(square), twice = t + t;
        Vector<double> integrals = (Elementary.Rise(twice / fast) * fast) + (Elementary.Rise(twice * fast) / fast);
        return ((integrals * a * 0.5) - Elementary.Rise(twice * a)) / square;
    }
}
