using MathNet.Numerics;

namespace NestGp.Priors;

/// <summary>modified_jeffreys(knee, high): p(v) = 1/((v + knee) ln(1 + high/knee)).</summary>
internal sealed record ModifiedJeffreys : Distribution
{
    private readonly double _knee;
    private readonly double _logRatio;

    public ModifiedJeffreys(double knee, double high)
    {
        (_knee, Upper) = (knee, high);
        Require(knee > 0 && high > 0 && double.IsFinite(knee + high), "a positive, finite knee and upper bound");
        Require(high / knee is >= 1e-300 and <= 1e300, "a knee within a factor of 1e300 of its upper bound");
        _logRatio = SpecialFunctions.Log1p(high / knee);
    }

    public static PriorFamily Family { get; } = new(
        "modified_jeffreys",
        "uniform below a knee and log-uniform above it: a scale that may be zero",
        [new("knee", "Where the density has fallen to half of that at zero."), new("high", "The upper bound.")],
        v => new ModifiedJeffreys(v[0], v[1]))
    {
        Formula = "∝ 1/(v + knee) from 0 to high",
    };

    public override double Lower => 0;

    public override double Upper { get; }

    public override double Quantile(double u) => Math.Min(_knee * ExpMinusOne(u * _logRatio), Upper);

    public override double Cdf(double value) => SpecialFunctions.Log1p(Math.Clamp(value, 0, Upper) / _knee) / _logRatio;

    public override double LogDensity(double value) =>
        value >= 0 && value <= Upper ? -Math.Log(value + _knee) - Math.Log(_logRatio) : double.NegativeInfinity;

    public override string Write(Func<double, string> number) => $"modified_jeffreys({number(_knee)}, {number(Upper)})";
}
