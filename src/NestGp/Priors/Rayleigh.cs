using MathNet.Numerics;

namespace NestGp.Priors;

/// <summary>
/// rayleigh(scale, high): with z = v/scale, the mass below v is 1 − exp(−z²/2), over its value at the upper bound.
/// </summary>
internal sealed record Rayleigh : Distribution
{
    private static readonly double BelowOne = Math.BitDecrement(1);

    private readonly double _scale;
    private readonly double _mass;

    public Rayleigh(double scale, double high)
    {
        (_scale, Upper) = (scale, high);
        Require(scale > 0 && double.IsFinite(40 * scale), "a positive, finite scale");
        Require(high > 0, "a positive upper bound");
        _mass = MassUpTo(high);
        Require(_mass > 1e-200, "some probability below its upper bound");
    }

    public static PriorFamily Family { get; } = new(
        "rayleigh",
        "the length of a vector of two normal components, such as an eccentricity",
        [new("scale", "The standard deviation of each component."), new("high", "The upper bound, which may be +∞.")],
        v => new Rayleigh(v[0], v[1]))
    {
        Formula = "∝ v exp(−v²/2 scale²) from 0 to high",
    };

    public override double Lower => 0;

    public override double Upper { get; }

    public override double Quantile(double u) =>
        Math.Min(_scale * Math.Sqrt(2 * Math.Abs(SpecialFunctions.Log1p(-Math.Min(u * _mass, BelowOne)))), Upper);

    public override double Cdf(double value) => value > 0 ? MassUpTo(Math.Min(value, Upper)) / _mass : 0;

    public override double LogDensity(double value)
    {
        double z = value / _scale;
        return value > 0 && value <= Upper && double.IsFinite(z)
            ? Math.Log(z) - (0.5 * z * z) - Math.Log(_scale) - Math.Log(_mass)
            : double.NegativeInfinity;
    }

    public override string Write(Func<double, string> number) => $"rayleigh({number(_scale)}, {number(Upper)})";

    private double MassUpTo(double value) => -ExpMinusOne(-0.5 * (value / _scale) * (value / _scale));
}
