using NestGp.Priors;

namespace NestGp.Models;

/// <summary>
/// The default priors that several families share. Each bound is a multiple of one of the data's own scales, so no
/// probability depends on the units or the origin of x or y.
/// </summary>
internal static class DefaultPriors
{
    /// <summary>From a signal lost in the noise to a trend of which the data show a small part.</summary>
    public static Distribution Amplitude(DataScales data) => new LogUniform(data.Faint, LargestAmplitude(data));

    /// <summary>
    /// From white noise to a trend. In d dimensions neighbours lie N^(−1/d) spans apart, and a length must be able to
    /// grow until its axis does not matter.
    /// </summary>
    public static Distribution Length(DataScales data) => data.Data.Dimensions == 1
        ? new LogUniform(data.ShortestPeriod / 10, 10 * data.Span)
        : new LogUniform(data.Span * Math.Pow(data.Count, -1.0 / data.Data.Dimensions) / 10, 100 * data.Span);

    /// <summary>From the shortest period that the sampling can show to a trend.</summary>
    public static Distribution Period(DataScales data) => new LogUniform(data.ShortestPeriod, 10 * data.Span);

    /// <summary>
    /// Exactly one period, where most of the data are. There an epoch is least correlated with the period.
    /// </summary>
    public static Distribution Epoch(DataScales data) => data.Given["period"][0] switch
    {
        Fixed period => Around(data.Median, period.Value / 2),
        var period => new InPeriods(new Uniform(-0.5, 0.5), data.Median, period),
    };

    /// <summary>
    /// At 0.1 the correlation has a very long tail; at 10 it is within 0.03 of the squared exponential.
    /// </summary>
    public static Distribution Alpha(DataScales data) => new LogUniform(0.1, 10);

    /// <summary>At 0.1 the shape is a sinusoid; at 30 its features are a 25th of a period wide.</summary>
    public static Distribution Gamma(DataScales data) => new LogUniform(0.1, 30);

    /// <summary>An amplitude, widened so that a line through the data can reach a distant origin.</summary>
    public static Distribution Offset(DataScales data) =>
        new LogUniform(data.Faint, LargestAmplitude(data) * data.Leverage);

    /// <summary>An amplitude over the distance from the origin to the farthest point.</summary>
    public static Distribution Slope(DataScales data) =>
        new LogUniform(data.Faint / data.Lever, LargestAmplitude(data) / (data.Span / 2));

    /// <summary>The range of y, and as much again on each side.</summary>
    public static Distribution Level(DataScales data) => Around(data.Centre - data.OtherLevels, 3 * data.HalfRange);

    /// <summary>
    /// The coefficient of (x − origin)^power. About the middle of the data each term may change y by three times its
    /// half range; about another origin, the bound is what those terms can add up to there.
    /// </summary>
    public static Distribution Coefficient(DataScales data, int power, int degree)
    {
        double distance = (power == 0 ? data.Leverage : data.Lever / (data.Span / 2)) - 1;
        double terms = Enumerable.Range(power, degree - power + 1)
            .Sum(k => MathNet.Numerics.SpecialFunctions.Binomial(k, power) * Math.Pow(distance, k - power));
        double bound = 3 * data.HalfRange * terms / Math.Pow(data.Span / 2, power);
        return Around(power == 0 ? data.Centre - data.OtherLevels : 0, bound);
    }

    /// <summary>A white noise that must account for all of the scatter, however small.</summary>
    public static Distribution Sigma(DataScales data) =>
        new LogUniform(Math.Min(data.Faint, 1e-4 * data.Spread), 10 * data.ResidualSpread);

    public static Distribution Around(double centre, double halfWidth) =>
        new Uniform(centre - halfWidth, centre + halfWidth);

    /// <summary>
    /// The more precise the data, the smaller the part of a smooth function that they can tell apart.
    /// </summary>
    private static double LargestAmplitude(DataScales data) =>
        Math.Max(Math.Clamp(3 * data.Spread / data.Noise, 100, 1000) * data.Spread, 30 * data.ResidualSpread);
}
