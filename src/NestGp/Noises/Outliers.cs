using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Noises;

/// <summary>Jitter, except that each point by itself, with probability fraction, has scale times that noise.</summary>
internal sealed class Outliers(int groups) : NoiseModel
{
    /// <summary>Taking a point back from the outliers cancels scale² of the 10¹⁶ that a double resolves.</summary>
    private const double LargestScale = 1e6;

    // From half a point among the data, which is as good as none, to more than could be called exceptions.
    private static readonly Argument Fraction =
        new("fraction", "f", Domain.UnitInterval, data => new LogUniform(Math.Min(0.5 / data.Count, 0.02), 0.3))
        {
            Meaning = "The probability that a point is an outlier.",
            Limits = Edges.Lower,
        };

    // From what can just be told from the other points, to five times the whole range of y.
    private static readonly Argument Scale = new("scale", "s", new Domain(1, LargestScale), data =>
        new LogUniform(3, Math.Clamp(10 * data.HalfRange / data.Noise, 30, LargestScale)))
    {
        Meaning = "How many times larger an outlier's standard deviation is.",
        Limits = Edges.Lower,
    };

    public static Family<NoiseModel> Family { get; } = new(
        "outliers",
        "jitter, with a fraction of the points scale times as noisy",
        [Fraction, Scale, Jitter.Sigma],
        layout => new Outliers(layout.Count("sigma")))
    {
        Formula = "C + sigma² I, times scale² for an outlier",
        Order = 5,
        ManyDimensions = true,
    };

    public override int ArgumentCount => 2 + groups;

    public override bool UsesErrors => true;

    public override bool HasOutliers => true;

    public override (double Scale, double Added) Coefficients(ReadOnlySpan<double> arguments, int group)
    {
        double sigma = arguments[2 + (groups == 1 ? 0 : group)];
        return (1, sigma * sigma);
    }

    public override (double Fraction, double Factor) Tail(ReadOnlySpan<double> arguments, int group) =>
        (arguments[0], arguments[1] * arguments[1]);
}
