using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Kernels;

/// <summary>
/// The free motion f″ + 2aω f′ + ω² f = 0, under, at or over critical damping. With t = ωδ and η = √(1 − a²),
/// C = exp(−at) cos ηt and S = exp(−at) sin(ηt)/η; for a > 1 they are continued to imaginary η.
/// </summary>
internal readonly struct Oscillation
{
    private readonly Vector<double> _decay, _frequency, _spread, _inverse;
    private readonly bool _anyUnder, _anyOver;

    /// <param name="omega">The undamped angular frequency ω.</param>
    /// <param name="damping">a = 1/2Q.</param>
    /// <param name="etaSquared">1 − a², which the caller may know better than by subtraction.</param>
    public Oscillation(Vector<double> omega, Vector<double> damping, Vector<double> etaSquared)
    {
        // At critical damping a tiny η gives the limit sin(ηt)/η = t.
        Vector<double> eta = Vector.SquareRoot(Vector.MaxNative(Vector.Abs(etaSquared), Vector.Create(1e-60)));
        Vector<double> over = Vector.LessThan<double>(etaSquared, default);
        (Omega, Damping) = (omega, damping);
        _decay = omega * Vector.ConditionalSelect(over, Vector<double>.One / (damping + eta), damping);
        _frequency = Vector.AndNot(omega * eta * (1 / Math.Tau), over);
        _spread = (omega * (eta + eta)) & over;
        _inverse = Vector<double>.One / eta;
        _anyUnder = over.As<double, long>() != Vector<long>.AllBitsSet;
        _anyOver = over.As<double, long>() != Vector<long>.Zero;
    }

    public Vector<double> Omega { get; }

    public Vector<double> Damping { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T C, T S) At<T>(T lag)
        where T : struct, IReal<T>
    {
        // Each regime's terms are exactly neutral in the lanes of the other, so skipping them changes no bit.
        (T sin, T cos) = (T.Constant(0), T.Constant(1));
        if (_anyUnder)
        {
            (sin, cos) = T.SinCos(lag, _frequency);
        }

        if (_anyOver)
        {
            T rise = T.Rise(_spread * lag);
            sin += Vector.Create(0.5) * rise;
            cos += Vector.Create(-0.5) * rise;
        }

        T envelope = T.Decay(_decay * lag);
        return (envelope * cos, envelope * (_inverse * sin));
    }

    /// <summary>C + aS: the correlation of the oscillator when white noise drives it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Correlation<T>(T lag)
        where T : struct, IReal<T>
    {
        (T c, T s) = At(lag);
        return c + (Damping * s);
    }
}
