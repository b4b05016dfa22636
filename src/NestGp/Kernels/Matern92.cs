using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct Matern92(Vector<double> rate) : IShape<Matern92>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "M92",
        "Matérn 9/2: four derivatives",
        [Argument.Amplitude, Argument.Length],
        layout => Radial.Of(layout, new Stationary<Matern92>(argumentCount: 2, smoothness: 3)
        {
            Forms = [new MaternStates<Order4>()],
        }))
    {
        Formula = "A² (1 + s + 3s²/7 + 2s³/21 + s⁴/105) exp(−s), with s = 3δ/ℓ",
        Order = 11,
        ManyDimensions = true,
    };

    public static bool IsMonotone => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds) => shape[0] * Matern.Reach(4.5, folds);

    public static Matern92 Create(ReadOnlySpan<Vector<double>> shape) => new(Elementary.Rate(3, shape[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T>
    {
        T s = T.AtMost(rate * lag, Elementary.DecayLimit);
        T upper = T.MultiplyAdd(T.MultiplyAdd(T.Constant(1.0 / 105), s, 2.0 / 21), s, 3.0 / 7);
        return T.MultiplyAdd(T.MultiplyAdd(upper, s, 1), s, 1) * T.Decay(s);
    }
}
