namespace NestGp.Kernels;

/// <summary>The kernels that a model string may name, and the ways to combine them.</summary>
internal static partial class KernelFamilies
{
    public static CovarianceFunction Sum(IReadOnlyList<CovarianceFunction> terms) => new KernelSum(terms);

    public static CovarianceFunction Product(IReadOnlyList<CovarianceFunction> factors) => new KernelProduct(factors);
}
