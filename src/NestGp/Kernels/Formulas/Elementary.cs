using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Kernels;

/// <summary>
/// The exponential, logarithm and sine on the ranges that kernels need, without branches or tables, good to about
/// 1e-15. They use nothing that SSE2 or NEON lacks. The polynomials are Chebyshev interpolants, summed as an even and
/// an odd half so that two chains of multiplications overlap.
/// </summary>
internal static class Elementary
{
    /// <summary>
    /// exp(−200) = 1e-87 is far below rounding, yet a product of three such numbers is not denormal, which would
    /// slow a factorisation a hundredfold on some processors.
    /// </summary>
    public const double DecayLimit = 200;

    /// <summary>1.5 × 2⁵². Adding it rounds to an integer, which lands in the low bits of the sum.</summary>
    private const double Rounder = 6755399441055744;

    private const long BitsOfOne = 0x3FF0000000000000;
    private const double Log2E = 1.4426950408889634;

    /// <summary>numerator / scale, kept finite so that a scale of zero times a lag of zero is zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Rate(double numerator, Vector<double> scale) =>
        Vector.MinNative(Vector.Create(numerator) / Vector.Abs(scale), Vector.Create(1e200));

    /// <summary>exp(−x) for x ≥ 0, and zero from <see cref="DecayLimit"/> on.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Decay(Vector<double> x)
    {
        (Vector<double> n, Vector<double> r, Vector<double> z, Vector<double> even, Vector<double> odd) = Split(x);
        Vector<double> mantissa = Vector.MultiplyAddEstimate(odd, r, Step(even, z, 1));
        Vector<double> value = (mantissa.As<double, long>() + (n.As<double, long>() << 52)).As<long, double>();
        return Vector.ConditionalSelect(Vector.LessThan(x, Vector.Create(DecayLimit)), value, default);
    }

    /// <summary>1 − exp(−x) for x ≥ 0, without cancellation near zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Rise(Vector<double> x)
    {
        (Vector<double> n, Vector<double> r, _, Vector<double> even, Vector<double> odd) =
            Split(Vector.MinNative(x, Vector.Create(DecayLimit)));
        Vector<double> scale = (Vector.Create(BitsOfOne) + (n.As<double, long>() << 52)).As<long, double>();
        Vector<double> excess = Vector.MultiplyAddEstimate(even, r, odd) * r;
        return Vector.MultiplyAddEstimate(-scale, excess, Vector<double>.One - scale);
    }

    /// <summary>ln(1 + x) for finite x ≥ 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> Log1P(Vector<double> x)
    {
        // 1 + x = 2ⁿ (1 + f) with √½ ≤ 1 + f < √2, and ln(1 + f) = 2 atanh(s) with s = f / (2 + f).
        const long RootHalf = 0x3FE6A09E667F3BCD;
        Vector<long> exponent = ((x + Vector<double>.One).As<double, long>() - Vector.Create(RootHalf)) >>> 52;
        Vector<double> shrink = (Vector.Create(BitsOfOne) - (exponent << 52)).As<long, double>();
        Vector<double> n = (exponent | Vector.Create(Rounder).As<double, long>()).As<long, double>();
        Vector<double> f = Vector.MultiplyAddEstimate(x, shrink, shrink - Vector<double>.One);
        Vector<double> s = f / (f + Vector.Create(2.0));
        Vector<double> z = s * s, w = z * z;
        Vector<double> even = Step(Vector.Create(0.15331721600556042), w, 0.2222221113479508);
        Vector<double> odd = Step(Vector.Create(0.14616449685043406), w, 0.18182889125261723);
        even = Step(Step(even, w, 0.39999999999899505), w, 2);
        odd = Step(Step(odd, w, 0.28571428625975487), w, 0.666666666666667);
        Vector<double> series = Vector.MultiplyAddEstimate(odd, z, even);
        return Vector.MultiplyAddEstimate(series, s, (n - Vector.Create(Rounder)) * Vector.Create(0.6931471805599453));
    }

    /// <summary>sin²(π × frequency × x).</summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector<double> SinSquared(Vector<double> x, Vector<double> frequency)
    {
        Vector<double> r = Phase(x, frequency);
        Vector<double> z = Vector.MinNative(r * r, Vector.Create(0.25));
        Vector<double> ratio = SinPiOverArgument(z);
        return ratio * z * ratio;
    }

    /// <summary>The sine and cosine of 2π × frequency × x.</summary>
    [MethodImpl(AggressiveInlining)]
    public static (Vector<double> Sin, Vector<double> Cos) SinCos(Vector<double> x, Vector<double> frequency)
    {
        Vector<double> half = Vector.Create(0.5);
        Vector<double> r = Vector.MaxNative(Vector.MinNative(Phase(x, frequency), half), -half);
        Vector<double> rest = half - Vector.Abs(r);
        Vector<double> sin = r * SinPiOverArgument(r * r), cos = rest * SinPiOverArgument(rest * rest);
        return ((sin + sin) * cos, Step(sin * -2, sin, 1));
    }

    /// <summary>exp(−x) = 2ⁿ (1 + odd × r + even × z), with |r| ≤ ½, z = r², and n in the low bits of N.</summary>
    [MethodImpl(AggressiveInlining)]
    private static (Vector<double> N, Vector<double> R, Vector<double> Z, Vector<double> Even, Vector<double> Odd)
        Split(
        Vector<double> x)
    {
        Vector<double> n = Step(x, Vector.Create(-Log2E), Rounder);
        Vector<double> r = Vector.MultiplyAddEstimate(x, Vector.Create(-Log2E), Vector.Create(Rounder) - n), z = r * r;
        Vector<double> even = Step(Vector.Create(7.070977866508138e-09), z, 1.3215451633221434e-06);
        Vector<double> odd = Step(Vector.Create(1.0205905413765595e-07), z, 1.5252672924850737e-05);
        even = Step(Step(Step(even, z, 0.00015403530424776529), z, 0.009618129107618665), z, 0.24022650695910075);
        odd = Step(Step(Step(odd, z, 0.0013333558200794592), z, 0.05550410866465167), z, 0.6931471805599462);
        return (n, r, z, even, odd);
    }

    /// <summary>
    /// frequency × x less the nearest integer. Beyond 2⁵¹ turns no digit of the phase is left, and it may exceed ½.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector<double> Phase(Vector<double> x, Vector<double> frequency) =>
        Vector.MultiplyAddEstimate(x, frequency, Vector.Create(Rounder) - Step(x, frequency, Rounder));

    /// <summary>sin(πr) / r, given z = r² ≤ ¼.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector<double> SinPiOverArgument(Vector<double> z)
    {
        Vector<double> w = z * z;
        Vector<double> even = Step(Vector.Create(7.697826768224191e-07), w, 0.0004662998161898394);
        Vector<double> odd = Step(Vector.Create(-2.1903497074626018e-05), w, -0.007370430505916944);
        even = Step(Step(Step(even, w, 0.0821458865731029), w, 2.5501640398773007), w, Math.PI);
        odd = Step(Step(odd, w, -0.5992645293189447), w, -5.167712780049969);
        return Vector.MultiplyAddEstimate(odd, z, even);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector<double> Step(Vector<double> sum, Vector<double> x, double coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, Vector.Create(coefficient));
}
