namespace NestGp.Priors;

/// <summary>lognormal(mu, sigma): the natural logarithm of the value is normal(mu, sigma).</summary>
internal sealed record LogNormal : Distribution
{
    private readonly double _mu;
    private readonly double _sigma;
    private readonly Normal _logarithm;

    public LogNormal(double mu, double sigma)
    {
        (_mu, _sigma) = (mu, sigma);
        Require(sigma > 0, "a positive sigma");
        Require(Math.Abs(mu) + (5 * sigma) < 700, "|mu| + 5 sigma below 700: both refer to the natural logarithm");
        _logarithm = new Normal(mu, sigma);
    }

    public static PriorFamily Family { get; } = new(
        "lognormal",
        "normal in the natural logarithm",
        [new("mu", "The mean of the logarithm."), new("sigma", "The standard deviation of the logarithm.")],
        v => new LogNormal(v[0], v[1]))
    {
        Formula = "∝ exp(−(ln v − mu)²/2 sigma²)/v",
        Order = 4,
    };

    public override double Lower => 0;

    public override double Upper => double.PositiveInfinity;

    public override double Quantile(double u) => Math.Exp(Math.Clamp(_logarithm.Quantile(u), -700, 700));

    public override double Cdf(double value) => value > 0 ? _logarithm.Cdf(Math.Log(value)) : 0;

    public override double LogDensity(double value) =>
        value > 0 ? _logarithm.LogDensity(Math.Log(value)) - Math.Log(value) : double.NegativeInfinity;

    public override string Write(Func<double, string> number) => $"lognormal({number(_mu)}, {number(_sigma)})";
}
