using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct Exponential(Vector<double> rate) : IShape<Exponential>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "E",
        "Exponential (Matérn 1/2): continuous, with no derivative",
        [Argument.Amplitude, Argument.Length],
        layout => Radial.Of(layout, new Stationary<Exponential>(argumentCount: 2, smoothness: 0)
        {
            Forms = [new MaternStates<Order0>()],
        }))
    {
        Formula = "A² exp(−δ/ℓ)",
        Order = 1,
        IsDefault = true,
        ManyDimensions = true,
    };

    public static bool IsMonotone => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds) => shape[0] * folds;

    public static Exponential Create(ReadOnlySpan<Vector<double>> shape) => new(Elementary.Rate(1, shape[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T> => T.Decay(rate * lag);
}
