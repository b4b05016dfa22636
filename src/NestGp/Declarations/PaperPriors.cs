using NestGp.Priors;

namespace NestGp.Models;

/// <summary>The priors of Kroupa et al. (2024), Appendix F, which priors="kroupa2024" selects.</summary>
internal static class PaperPriors
{
    public const string Name = "kroupa2024";

    private const double Unbounded = 1e15;

    /// <summary>U(0, √(range of y / 2)). It depends on the units of y.</summary>
    public static Distribution Amplitude(DataScales data) => new Uniform(0, Math.Sqrt(data.HalfRange));

    public static Distribution Length(DataScales data) => new Uniform(0, data.Span);

    /// <summary>
    /// The paper starts from x₁ − x₀, which is zero for repeated x. This takes the least positive step.
    /// </summary>
    public static Distribution Period(DataScales data) => new Uniform(data.LeastStep, data.Span / 2);

    public static Distribution Alpha(DataScales data) => new Uniform(0, Unbounded);

    public static Distribution Gamma(DataScales data) =>
        new Uniform(1 / (2 * Math.PI * Math.PI * data.Count * data.Count), Unbounded);
}
