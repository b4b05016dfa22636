using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>k = A² (1 + δ²/2αℓ²)^−α, through ln(1 + x) so that a huge α gives the squared exponential.</summary>
internal readonly struct RationalQuadratic(Vector<double> rate, Vector<double> alpha) : IShape<RationalQuadratic>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "RQ",
        "Rational quadratic: a mixture of squared exponentials of many lengths",
        [Argument.Amplitude, Argument.Length, Argument.Alpha],
        layout => Radial.Of(layout, new Stationary<RationalQuadratic>(argumentCount: 3, smoothness: 3, cost: 9e-10)))
    {
        Formula = "A² (1 + δ²/2αℓ²)^−α",
        Order = 6,
        IsDefault = true,
        ManyDimensions = true,
    };

    public static bool IsSmooth => true;

    public static bool IsMonotone => true;

    public static bool GivesExponent => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds)
    {
        // exp(2h) − 1 = 2 exp(h) sinh(h), without cancellation. MathNet's Expm1 allocates.
        double half = folds / (2 * shape[1]);
        return 2 * shape[0] * Math.Sqrt(shape[1] * Math.Exp(half) * Math.Sinh(half));
    }

    /// <summary>The spectrum has the shape of a Matérn kernel with ν near α.</summary>
    public static double Bandwidth(
        ReadOnlySpan<double> shape, double folds) => Matern.Reach(shape[1], folds) / shape[0];

    public static RationalQuadratic Create(ReadOnlySpan<Vector<double>> shape) =>
        new(Elementary.Rate(Math.Sqrt(0.5), shape[0] * Vector.SquareRoot(shape[1])), shape[1]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T>
    {
        T u = T.AtMost(rate * lag, 1e150);
        return alpha * T.Log1P(u * u);
    }
}
