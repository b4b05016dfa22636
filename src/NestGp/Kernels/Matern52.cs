using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct Matern52(Vector<double> rate) : IShape<Matern52>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "M52",
        "Matérn 5/2: two derivatives",
        [Argument.Amplitude, Argument.Length],
        layout => Radial.Of(layout, new Stationary<Matern52>(argumentCount: 2, smoothness: 2)
        {
            Forms = [new MaternStates<Order2>()],
        }))
    {
        Formula = "A² (1 + s + s²/3) exp(−s), with s = √5 δ/ℓ",
        Order = 3,
        IsDefault = true,
        ManyDimensions = true,
    };

    public static bool IsMonotone => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds) => shape[0] * Matern.Reach(2.5, folds);

    public static Matern52 Create(ReadOnlySpan<Vector<double>> shape) => new(Elementary.Rate(Math.Sqrt(5), shape[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T>
    {
        T s = T.AtMost(rate * lag, Elementary.DecayLimit);
        return T.MultiplyAdd(T.MultiplyAdd(T.Constant(1.0 / 3), s, 1), s, 1) * T.Decay(s);
    }
}
