using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct Matern32(Vector<double> rate) : IShape<Matern32>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "M32",
        "Matérn 3/2: one derivative",
        [Argument.Amplitude, Argument.Length],
        layout => Radial.Of(layout, new Stationary<Matern32>(argumentCount: 2, smoothness: 1)
        {
            Forms = [new MaternStates<Order1>()],
        }))
    {
        Formula = "A² (1 + s) exp(−s), with s = √3 δ/ℓ",
        Order = 2,
        IsDefault = true,
        ManyDimensions = true,
    };

    public static bool IsMonotone => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds) => shape[0] * Matern.Reach(1.5, folds);

    public static Matern32 Create(ReadOnlySpan<Vector<double>> shape) => new(Elementary.Rate(Math.Sqrt(3), shape[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T>
    {
        T s = T.AtMost(rate * lag, Elementary.DecayLimit);
        return (s + T.Constant(1)) * T.Decay(s);
    }
}
