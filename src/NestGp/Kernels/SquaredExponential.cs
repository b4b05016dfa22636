using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct SquaredExponential(Vector<double> rate) : IShape<SquaredExponential>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "SE",
        "Squared exponential: infinitely smooth",
        [Argument.Amplitude, Argument.Length],
        layout => Radial.Of(layout, new Stationary<SquaredExponential>(argumentCount: 2, smoothness: 3)))
    {
        Formula = "A² exp(−δ²/2ℓ²)",
        Order = 5,
        IsDefault = true,
        ManyDimensions = true,
    };

    public static bool IsSmooth => true;

    public static bool IsMonotone => true;

    public static bool GivesExponent => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds) => shape[0] * Math.Sqrt(2 * folds);

    public static FourierSeries Series { get; } = new GaussianSeries();

    public static double Bandwidth(ReadOnlySpan<double> shape, double folds) => Math.Sqrt(2 * folds) / shape[0];

    public static SquaredExponential Create(ReadOnlySpan<Vector<double>> shape) =>
        new(Elementary.Rate(Math.Sqrt(0.5), shape[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T>
    {
        T u = rate * lag;
        return u * u;
    }
}
