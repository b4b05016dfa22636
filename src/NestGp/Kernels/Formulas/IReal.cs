using System.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// The arithmetic in which a kernel's formula is written, once: with <see cref="Lanes"/> it gives values, and with
/// <see cref="Taylor{TRoom}"/> their derivatives too. A plain vector is a constant, which may differ among lanes.
/// </summary>
internal interface IReal<T>
    where T : struct, IReal<T>
{
    static abstract T operator +(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T operator *(Vector<double> constant, T value);

    static abstract T Constant(double value);

    /// <summary>left × right + constant.</summary>
    static abstract T MultiplyAdd(T left, T right, double constant);

    /// <summary>The lesser of the two, which keeps an overflow from becoming NaN further on.</summary>
    static abstract T AtMost(T value, double limit);

    /// <summary>exp(−x) for x ≥ 0, and zero from <see cref="Elementary.DecayLimit"/> on.</summary>
    static abstract T Decay(T x);

    /// <summary>1 − exp(−x) for x ≥ 0.</summary>
    static abstract T Rise(T x);

    /// <summary>The sine and cosine of 2π × frequency × x.</summary>
    static abstract (T Sin, T Cos) SinCos(T x, Vector<double> frequency);

    /// <summary>ln(1 + x) for finite x ≥ 0.</summary>
    static abstract T Log1P(T x);

    /// <summary>sin²(π × frequency × x).</summary>
    static abstract T SinSquared(T x, Vector<double> frequency);
}
