using MathNet.Numerics.Distributions;

namespace NestGp.Likelihood.Outliers;

/// <summary>
/// What the other observations predict for one: a Gaussian, or with outliers two about the same mean.
/// </summary>
/// <param name="Miss">The observation less that mean.</param>
/// <param name="Narrow">The variance if it is no outlier.</param>
/// <param name="Wide">The variance if it is one.</param>
/// <param name="Fraction">The prior probability of that.</param>
internal readonly record struct Omission(double Miss, double Narrow, double Wide, double Fraction)
{
    public double Variance => Narrow + (Fraction * (Wide - Narrow));

    public double LogDensity => Fraction switch
    {
        0 => LogGaussian(Narrow),
        1 => LogGaussian(Wide),
        _ => Math.Log(1 - Fraction) + LogGaussian(Narrow) + SubsetDraws.LogOnePlusExp(LogOdds),
    };

    /// <summary>The probability that it is an outlier, now that it has been seen.</summary>
    public double OutlierProbability => Fraction is 0 or 1 ? Fraction : 1 / (1 + Math.Exp(-LogOdds));

    /// <summary>Φ⁻¹ of the probability of a lower value. Where the tail underflows, the wide ratio stands in.</summary>
    public double Residual => Fraction > 0 && Tail is > 0 and var tail
        ? -Math.Sign(Miss) * Normal.InvCDF(0, 1, tail)
        : Miss / Math.Sqrt(Fraction > 0 ? Wide : Narrow);

    private double LogOdds => Math.Log(Fraction / (1 - Fraction)) + LogGaussian(Wide) - LogGaussian(Narrow);

    private double Tail => ((1 - Fraction) * Normal.CDF(0, Math.Sqrt(Narrow), -Math.Abs(Miss)))
        + (Fraction * Normal.CDF(0, Math.Sqrt(Wide), -Math.Abs(Miss)));

    private double LogGaussian(double variance) => -0.5 * ((Miss * Miss / variance) + Math.Log(2 * Math.PI * variance));
}
