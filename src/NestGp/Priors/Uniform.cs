namespace NestGp.Priors;

/// <summary>uniform(a, b): p(v) = 1/(b − a).</summary>
internal sealed record Uniform : Distribution
{
    public Uniform(double a, double b)
    {
        (Lower, Upper) = (a, b);
        Require(a < b && double.IsFinite(b - a), "finite bounds, the lower one first");
    }

    public static PriorFamily Family { get; } = new(
        "uniform",
        "uniform between two bounds",
        [new("a", "The lower bound."), new("b", "The upper bound.")],
        v => new Uniform(v[0], v[1]))
    {
        Formula = "constant from a to b",
        Order = 1,
    };

    public override double Lower { get; }

    public override double Upper { get; }

    public override double Quantile(double u) => Math.Min(Lower + ((Upper - Lower) * u), Upper);

    public override double Cdf(double value) => Math.Clamp((value - Lower) / (Upper - Lower), 0, 1);

    public override double LogDensity(double value) =>
        value >= Lower && value <= Upper ? -Math.Log(Upper - Lower) : double.NegativeInfinity;

    public override string Write(Func<double, string> number) => $"uniform({number(Lower)}, {number(Upper)})";
}
