using NestGp.Models;

namespace NestGp.Means;

/// <summary>The means that model strings may name, and the ways to combine them.</summary>
internal static class MeanFamilies
{
    public static IReadOnlyList<Family<MeanFunction>> All { get; } =
    [
        ZeroMean.Family,
        ConstantMean.Family,
        LinearMean.Family,
        PolynomialMean.Family,
        RegressorsMean.Family,
        TransitMean.Family,
        KeplerianMean.Family,
    ];

    public static MeanFunction Sum(IReadOnlyList<MeanFunction> terms) => terms.Aggregate((a, b) => new MeanSum(a, b));

    public static MeanFunction Product(IReadOnlyList<MeanFunction> factors) =>
        factors.Aggregate((a, b) => new MeanProduct(a, b));
}
