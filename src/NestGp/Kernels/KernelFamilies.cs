using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>The kernels that a model string may name.</summary>
internal static class KernelFamilies
{
    /// <summary>The nine of Kroupa et al. (2024), Table 1, which a fit weighs by default.</summary>
    public static IReadOnlyList<Family<CovarianceFunction>> Paper { get; } =
    [
        Exponential.Declaration,
        Matern32.Declaration,
        Matern52.Declaration,
        Matern72.Declaration,
        SquaredExponential.Declaration,
        RationalQuadratic.Declaration,
        ExpSineSquared.Declaration,
        Cosine.Declaration,
        Linear.Declaration,
    ];

    public static IReadOnlyList<Family<CovarianceFunction>> All { get; } =
    [
        .. Paper,
        NoKernel.Declaration,
        Matern92.Declaration,
        Matern.Declaration,
        HarmonicOscillator.Declaration,
        QuasiPeriodic.Declaration,
        StellarRotation.Declaration,
        PolynomialKernel.Declaration,
    ];

    public static CovarianceFunction Sum(IReadOnlyList<CovarianceFunction> terms) => new KernelSum(terms);

    public static CovarianceFunction Product(IReadOnlyList<CovarianceFunction> factors) => new KernelProduct(factors);
}
