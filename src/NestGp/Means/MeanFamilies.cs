namespace NestGp.Means;

/// <summary>The means that model strings may name, and the ways to combine them.</summary>
internal static partial class MeanFamilies
{
    public static MeanFunction Sum(IReadOnlyList<MeanFunction> terms) => terms.Aggregate((a, b) => new MeanSum(a, b));

    public static MeanFunction Product(IReadOnlyList<MeanFunction> factors) =>
        factors.Aggregate((a, b) => new MeanProduct(a, b));
}
