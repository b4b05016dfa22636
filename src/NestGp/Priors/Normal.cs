using MathNet.Numerics;

namespace NestGp.Priors;

/// <summary>normal(mean, sd), or normal(mean, sd, low, high): the same, cut to a range and normalised again.</summary>
internal sealed record Normal : Distribution
{
    private readonly double _below;
    private readonly double _above;
    private readonly double _mass;

    public Normal(double mean, double sd, double low = double.NegativeInfinity, double high = double.PositiveInfinity)
    {
        (Mean, Sd, Lower, Upper) = (mean, sd, low, high);
        Require(sd > 0 && double.IsFinite(Math.Abs(mean) + (40 * sd)), "a finite mean and a positive, finite sd");
        Require(low < high, "the lower bound first");
        (_below, _above) = (Phi((low - mean) / sd), Phi((mean - high) / sd));
        _mass = MassUpTo(high);
        Require(_mass > 1e-200, "some probability between its bounds");
    }

    public static PriorFamily Family { get; } = new(
        "normal",
        "normal, and cut to the values that the argument may take",
        [
            new("mean", "The mean before any cut."),
            new("sd", "The standard deviation before any cut."),
            new("low", "The lower bound, which may be −∞.", double.NegativeInfinity),
            new("high", "The upper bound, which may be +∞.", double.PositiveInfinity),
        ],
        v => new Normal(v[0], v[1], v[2], v[3]))
    {
        Formula = "∝ exp(−(v − mean)²/2 sd²) from low to high",
        Order = 3,
    };

    public double Mean { get; }

    public double Sd { get; }

    public override double Lower { get; }

    public override double Upper { get; }

    public override double Quantile(double u)
    {
        // Work from the nearer tail, where the probability keeps its digits.
        double left = _below + (u * _mass);
        double z = left <= 0.5 ? InversePhi(left) : -InversePhi(_above + ((1 - u) * _mass));
        return Math.Clamp(Mean + (Sd * z), Lower, Upper);
    }

    public override double Cdf(double value) => Math.Clamp(MassUpTo(Math.Clamp(value, Lower, Upper)) / _mass, 0, 1);

    public override double LogDensity(double value)
    {
        double z = (value - Mean) / Sd;
        return value >= Lower && value <= Upper
            ? (-0.5 * z * z) - Constants.LogSqrt2Pi - Math.Log(Sd) - Math.Log(_mass)
            : double.NegativeInfinity;
    }

    public override string Write(Func<double, string> number) =>
        double.IsNegativeInfinity(Lower) && double.IsPositiveInfinity(Upper)
            ? $"normal({number(Mean)}, {number(Sd)})"
            : $"normal({number(Mean)}, {number(Sd)}, {number(Lower)}, {number(Upper)})";

    private static double Phi(double z) => 0.5 * SpecialFunctions.Erfc(-z / Constants.Sqrt2);

    private static double InversePhi(double p) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Math.Max(p, 1e-300));

    private double MassUpTo(double value) => Lower > Mean
        ? Phi((Mean - Lower) / Sd) - Phi((Mean - value) / Sd)
        : Phi((value - Mean) / Sd) - _below;
}
