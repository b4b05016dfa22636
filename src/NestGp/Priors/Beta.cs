using MathNet.Numerics;

namespace NestGp.Priors;

/// <summary>beta(a, b): p(v) = v^(a − 1) (1 − v)^(b − 1)/B(a, b).</summary>
/// <remarks>
/// Inverting the incomplete beta function takes microseconds, so the quantile is tabulated. In log-odds, y = logit(v)
/// is a smooth function of t = logit(u) that is straight in both tails, and its derivatives follow from the density:
/// y′ = u (1 − u) B(a, b)/(vᵃ (1 − v)ᵇ) and y″ = y′ (1 − 2u − (a (1 − v) − b v) y′). A quintic matches all three at
/// each pair of neighbouring knots.
/// </remarks>
internal sealed record Beta : Distribution
{
    /// <summary>
    /// The table ends where less mass than this lies beyond it, or where v can no longer be told from 0 or 1.
    /// </summary>
    private const double NegligibleMass = 1e-40, LowestLogOdds = -690, HighestLogOdds = 36;

    /// <summary>The error allowed in t, which is the relative error of the mass in the nearer tail.</summary>
    private const double Tolerance = 1e-12;

    /// <summary>
    /// The incomplete beta function's own rounding error grows by about this much for each unit of a + b.
    /// </summary>
    private const double Rounding = 2e-14;

    /// <summary>
    /// A quintic's error falls 64-fold with each halving, so further halvings would only chase rounding.
    /// </summary>
    private const int MostHalvings = 8;

    private readonly double _a;
    private readonly double _b;
    private readonly double _logNorm;
    private readonly Knot[] _knots;
    private readonly double[] _places;

    public Beta(double a, double b)
    {
        (_a, _b) = (a, b);
        Require(a is >= 0.01 and <= 1e6 && b is >= 0.01 and <= 1e6, "both shapes from 0.01 to 1e6");
        _logNorm = SpecialFunctions.BetaLn(a, b);
        Knot peak = KnotAt(Math.Log(a / b));
        Knot[] coarse = [.. Tail(peak, LowestLogOdds).Reverse(), peak, .. Tail(peak, HighestLogOdds)];
        _knots = [coarse[0], .. coarse.Zip(coarse.Skip(1), (low, high) => Refine(low, high, 0)).SelectMany(k => k)];
        _places = Array.ConvertAll(_knots, knot => knot.T);
    }

    public static PriorFamily Family { get; } = new(
        "beta",
        "a share between 0 and 1, such as an eccentricity",
        [new("a", "The shape near 0, from 0.01 to 1e6."), new("b", "The shape near 1, from 0.01 to 1e6.")],
        v => new Beta(v[0], v[1]))
    {
        Formula = "∝ v^(a−1) (1 − v)^(b−1) from 0 to 1",
    };

    public override double Lower => 0;

    public override double Upper => 1;

    /// <summary>It is never quite 0 or 1, which an argument such as an eccentricity may not reach.</summary>
    public override double Quantile(double u)
    {
        double t = Math.Clamp(Math.Log(u / (1 - u)), _places[0], _places[^1]);
        int low = 0;
        for (int count = _places.Length - 1; count > 1; count -= count / 2)
        {
            low += _places[low + (count / 2)] <= t ? count / 2 : 0;
        }

        return SpecialFunctions.Logistic(Interpolate(_knots[low], _knots[low + 1], t));
    }

    public override double Cdf(double value) => value <= 0 ? 0 : value >= 1 ? 1 : Masses(value, 1 - value).Below;

    public override double LogDensity(double value) => value is >= 0 and <= 1
        ? (_a == 1 ? 0 : (_a - 1) * Math.Log(value)) + (_b == 1 ? 0 : (_b - 1) * Math.Log(1 - value)) - _logNorm
        : double.NegativeInfinity;

    public override string Write(Func<double, string> number) => $"beta({number(_a)}, {number(_b)})";

    public bool Equals(Beta? other) => other is not null && (_a, _b) == (other._a, other._b);

    public override int GetHashCode() => HashCode.Combine(_a, _b);

    /// <summary>Hermite's quintic, with s running from 0 at one knot to 1 at the other.</summary>
    private static double Interpolate(in Knot low, in Knot high, double t)
    {
        double h = high.T - low.T, s = (t - low.T) / h, r = 1 - s;
        static double Side(double rise, double slope, double curvature, double s) =>
            (rise * (1 + (s * (3 + (6 * s))))) + (slope * s * (1 + (3 * s))) + (0.5 * curvature * s * s);
        return low.Y + (r * r * r * Side(0, h * low.Slope, h * h * low.Curvature, s))
            + (s * s * s * Side(high.Y - low.Y, -h * high.Slope, h * h * high.Curvature, r));
    }

    /// <summary>
    /// The masses below and above v. The tail on v's own side is computed, so that it keeps its digits.
    /// </summary>
    private (double Below, double Above) Masses(double v, double complement)
    {
        bool lower = v < (_a + 1) / (_a + _b + 2);
        double tail = lower
            ? SpecialFunctions.BetaRegularized(_a, _b, v)
            : SpecialFunctions.BetaRegularized(_b, _a, complement);
        return lower ? (tail, 1 - tail) : (1 - tail, tail);
    }

    private Knot KnotAt(double y)
    {
        double v = SpecialFunctions.Logistic(y), complement = SpecialFunctions.Logistic(-y);
        (double below, double above) = Masses(v, complement);
        double slope = below * above * Math.Exp(_logNorm - (_a * Math.Log(v)) - (_b * Math.Log(complement)));
        double curvature = slope * (above - below - (((_a * complement) - (_b * v)) * slope));
        return new Knot(Math.Log(below / above), y, slope, curvature);
    }

    /// <summary>
    /// Knots from the peak towards one end, about a unit of t apart, and closer where y changes quickly.
    /// </summary>
    private IEnumerable<Knot> Tail(Knot knot, double end)
    {
        while (knot.Y != end && Math.Abs(knot.T) < -Math.Log(NegligibleMass))
        {
            double step = Math.Min(knot.Slope, Math.Max(1, Math.Abs(knot.Y) / 8));
            yield return knot = KnotAt(end < 0 ? Math.Max(knot.Y - step, end) : Math.Min(knot.Y + step, end));
        }
    }

    /// <summary>The knots that are needed after one, up to and including another.</summary>
    private Knot[] Refine(Knot low, Knot high, int halvings)
    {
        Knot middle = KnotAt((low.Y + high.Y) / 2);
        double error = Math.Abs(Interpolate(low, high, middle.T) - middle.Y) / middle.Slope;
        return error < Tolerance + (Rounding * (_a + _b)) || halvings == MostHalvings
            ? [high]
            : [.. Refine(low, middle, halvings + 1), .. Refine(middle, high, halvings + 1)];
    }

    /// <summary>y and its first two derivatives at one t.</summary>
    private readonly record struct Knot(double T, double Y, double Slope, double Curvature);
}
