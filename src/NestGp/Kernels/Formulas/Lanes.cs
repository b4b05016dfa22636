using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Kernels;

/// <summary>One number in each SIMD lane.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Lanes(Vector<double> value) : IReal<Lanes>
{
    public readonly Vector<double> Value = value;

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator +(Lanes left, Lanes right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator *(Lanes left, Lanes right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes operator *(Vector<double> constant, Lanes value) => new(constant * value.Value);

    [MethodImpl(AggressiveInlining)]
    public static Lanes Constant(double value) => new(Vector.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes MultiplyAdd(Lanes left, Lanes right, double constant) =>
        new(Vector.MultiplyAddEstimate(left.Value, right.Value, Vector.Create(constant)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes AtMost(Lanes value, double limit) => new(Vector.MinNative(value.Value, Vector.Create(limit)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Decay(Lanes x) => new(Elementary.Decay(x.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes Rise(Lanes x) => new(Elementary.Rise(x.Value));

    [MethodImpl(AggressiveInlining)]
    public static (Lanes Sin, Lanes Cos) SinCos(Lanes x, Vector<double> frequency)
    {
        (Vector<double> sin, Vector<double> cos) = Elementary.SinCos(x.Value, frequency);
        return (new(sin), new(cos));
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes Log1P(Lanes x) => new(Elementary.Log1P(x.Value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes SinSquared(Lanes x, Vector<double> frequency) => new(Elementary.SinSquared(x.Value, frequency));
}
