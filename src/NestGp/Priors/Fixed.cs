namespace NestGp.Priors;

/// <summary>A number that is held fixed: all of the mass at one value.</summary>
internal sealed record Fixed(double Value) : Distribution
{
    public override double Lower => Value;

    public override double Upper => Value;

    public override double Quantile(double u) => Value;

    public override double Cdf(double value) => value >= Value ? 1 : 0;

    public override double LogDensity(double value) => value == Value ? 0 : double.NegativeInfinity;

    public override string Write(Func<double, string> number) => number(Value);
}
