namespace NestGp.Priors;

/// <summary>loguniform(a, b): p(v) = 1/(v ln(b/a)).</summary>
internal sealed record LogUniform : Distribution
{
    public LogUniform(double a, double b)
    {
        (Lower, Upper) = (a, b);
        Require(a > 0 && a < b && double.IsFinite(b), "positive, finite bounds, the lower one first");
        Require(b / a <= 1e300, "bounds within a factor of 1e300");
        LogRatio = Math.Log(b / a);
    }

    public static PriorFamily Family { get; } = new(
        "loguniform",
        "uniform in the logarithm, between two positive bounds",
        [new("a", "The lower bound."), new("b", "The upper bound.")],
        v => new LogUniform(v[0], v[1]))
    {
        Formula = "∝ 1/v from a to b",
        Order = 2,
    };

    public override double Lower { get; }

    public override double Upper { get; }

    /// <summary>ln(b/a).</summary>
    public double LogRatio { get; }

    public override double Quantile(double u) => Math.Min(Lower * Math.Exp(LogRatio * u), Upper);

    public override double Cdf(double value) => value <= Lower ? 0 : Math.Min(Math.Log(value / Lower) / LogRatio, 1);

    public override double LogDensity(double value) =>
        value >= Lower && value <= Upper ? -Math.Log(value) - Math.Log(LogRatio) : double.NegativeInfinity;

    public override string Write(Func<double, string> number) => $"loguniform({number(Lower)}, {number(Upper)})";
}
