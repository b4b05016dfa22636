using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct Matern72(Vector<double> rate) : IShape<Matern72>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "M72",
        "Matérn 7/2: three derivatives",
        [Argument.Amplitude, Argument.Length],
        layout => Radial.Of(layout, new Stationary<Matern72>(argumentCount: 2, smoothness: 3)
        {
            Forms = [new MaternStates<Order3>()],
        }))
    {
        Formula = "A² (1 + s + 2s²/5 + s³/15) exp(−s), with s = √7 δ/ℓ",
        Order = 4,
        IsDefault = true,
        ManyDimensions = true,
    };

    public static bool IsMonotone => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds) => shape[0] * Matern.Reach(3.5, folds);

    public static Matern72 Create(ReadOnlySpan<Vector<double>> shape) => new(Elementary.Rate(Math.Sqrt(7), shape[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T>
    {
        T s = T.AtMost(rate * lag, Elementary.DecayLimit);
        T upper = T.MultiplyAdd(T.Constant(1.0 / 15), s, 2.0 / 5);
        return T.MultiplyAdd(T.MultiplyAdd(upper, s, 1), s, 1) * T.Decay(s);
    }
}
