using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Means.Transits;
using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Means;

/// <summary>transit: m = baseline × (1 − the share of a limb-darkened star that a planet hides).</summary>
internal sealed class TransitMean : MeanFunction
{
    private const int SharedArguments = 5;

    /// <summary>Newton's constant in cm³/(g s²), from CODATA 2018.</summary>
    private const double Gravitation = 6.6743e-8;

    private static readonly string[] Geometry = ["period", "duration", "impact", "radius_ratio"];

    private readonly Range _q1;
    private readonly Range _q2;
    private readonly Range _baseline;
    private readonly Range _exposure;
    private readonly int _passes;

    private TransitMean(Layout layout)
    {
        int end = SharedArguments;
        Range Next(string argument) => end..(end += layout.Count(argument));
        (_q1, _q2, _baseline, _exposure) = (Next("q1"), Next("q2"), Next("baseline"), Next("exposure"));
        ArgumentCount = end;
        Cost = layout.Values["exposure"].Any(exposure => exposure.Upper > 0) ? 6e-8 : 1e-8;
        _passes = Math.Max(Math.Max(layout.Count("q1"), layout.Count("q2")), layout.Count("exposure"));
        double longest = layout.Values["period"][0].Upper;
        if (layout.Values["duration"][0].Lower > longest / 2 || layout.Values["exposure"].Any(e => e.Lower > longest))
        {
            throw new InputException("the duration may be at most half the period, and the exposure one period");
        }
    }

    public static Family<MeanFunction> Family { get; } = new(
        "transit",
        "a planet crossing a star with quadratic limb darkening, on a circular orbit",
        [
            Argument.Period with { Default = TransitPriors.Period, Harmonics = TransitPriors.Harmonics, Paper = null },
            Argument.Epoch with { Meaning = "The time of mid-transit.", Default = TransitPriors.Epoch },
            new("duration", "T", Domain.Positive, TransitPriors.Duration)
            {
                Meaning = "The time from first to fourth contact.",
            },
            new("impact", "b", Domain.NonNegative, _ => new Uniform(0, 1))
            {
                Meaning = "The least separation of the centres, in stellar radii.",
            },
            new("radius_ratio", "r", new Domain(0, 100), _ => new LogUniform(0.003, 0.5))
            {
                Meaning = "The planet's radius over the star's.",
                Limits = Edges.Lower,
            },
            new("q1", "q_1", Domain.UnitInterval, _ => new Uniform(0, 1))
            {
                Meaning = "The first limb-darkening parameter of Kipping (2013).",
                Repeat = Repeat.PerGroup,
                Shared = true,
            },
            new("q2", "q_2", Domain.UnitInterval, _ => new Uniform(0, 1))
            {
                Meaning = "The second limb-darkening parameter.",
                Repeat = Repeat.PerGroup,
                Shared = true,
            },
            new("baseline", "f_0", Domain.Real, data => data.Data.IsBlank ? new Fixed(1) : DefaultPriors.Level(data))
            {
                Meaning = "The flux out of transit, one for each group.",
                Free = DefaultPriors.Level,
                Role = Role.Baseline,
                Repeat = Repeat.PerGroup,
            },
            new("exposure", @"\Delta t", Domain.NonNegative, _ => new Fixed(0))
            {
                Meaning = "The time over which each point is averaged: a number, or one for each group.",
                Kind = ArgumentKind.Constant,
                Repeat = Repeat.PerGroup,
                Shared = true,
            },
        ],
        layout => new TransitMean(layout))
    {
        Formula = "baseline × (1 − hidden light)",
        Order = 6,
        Derived =
        [
            new("depth", @"\delta", "the radius ratio squared: the depth without limb darkening",
                ["radius_ratio"], v => v[0] * v[0]),
            new("a_over_r", @"(a/R_\star)", "the radius of the orbit over the star's", Geometry, OrbitRadius),
            new("inclination", "i", "of the orbit, in degrees",
                Geometry, v => double.RadiansToDegrees(Math.Acos(v[2] / OrbitRadius(v)))),
            new("density", @"\rho", "the star's mean density in g/cm³, if x is in days", Geometry, Density),
            new("u1", "u_1", "the linear limb-darkening coefficient", ["q1", "q2"], v => 2 * Math.Sqrt(v[0]) * v[1]),
            new("u2", "u_2", "the quadratic limb-darkening coefficient",
                ["q1", "q2"], v => Math.Sqrt(v[0]) * (1 - (2 * v[1]))),
        ],
    };

    public override int ArgumentCount { get; }

    /// <summary>It supposes that half of the points are in transit. An exposure takes several times of each.</summary>
    public override double Cost { get; }

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result)
    {
        double period = arguments[0], duration = arguments[2], impact = arguments[3], radius = arguments[4];
        FillByGroup(arguments[_baseline], points, result);
        for (int group = 0; group < (points.Groups is null ? 1 : _passes); group++)
        {
            if (!(duration > 0 && 2 * duration <= period && Pick(arguments[_exposure], group) <= period))
            {
                result[..points.Count].Fill(double.NaN);
            }
            else if (radius > 0 && impact < 1 + radius)
            {
                Dim(arguments, new Orbit(period, duration, impact, radius), points, group, result);
            }
        }
    }

    public override void Evaluate(
        ReadOnlySpan<double> arguments,
        ReadOnlySpan<bool> linear,
        Points points,
        Span<double> result,
        Span<double> basis) =>
        EvaluateScaled(arguments, _baseline, linear, points, result, basis);

    protected override bool IsLinearIn(int argument) =>
        argument >= _baseline.Start.Value && argument < _baseline.End.Value;

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, Points points, int order, Span<double> result) =>
        Differences.Derivative(this, arguments, points, order, scale: arguments[2], result);

    /// <summary>
    /// (a/R)² = b² + ((1 + r)² − b²)/sin²(πT/P). A planet that misses the star has no duration to tell it.
    /// </summary>
    private static double OrbitRadius(double[] geometry)
    {
        (double period, double duration, double b, double r) = (geometry[0], geometry[1], geometry[2], geometry[3]);
        double halfChord = Math.Sqrt((1 + r - b) * (1 + r + b));
        return double.Hypot(b, halfChord / double.SinPi(duration / period));
    }

    /// <summary>3π (a/R)³/GP², from Kepler's third law for a planet of negligible mass.</summary>
    private static double Density(double[] geometry) => 3 * Math.PI * Math.Pow(OrbitRadius(geometry), 3)
        / (Gravitation * Math.Pow(geometry[0] * TimeSpan.SecondsPerDay, 2));

    private static double Pick(ReadOnlySpan<double> values, int group) => values[values.Length == 1 ? 0 : group];

    /// <summary>
    /// Takes the hidden light from the points in transit: one group's, if groups differ in their curve.
    /// </summary>
    [SkipLocalsInit]
    private void Dim(ReadOnlySpan<double> arguments, Orbit orbit, Points points, int group, Span<double> result)
    {
        var occultation = new Occultation(orbit.Radius, Pick(arguments[_q1], group), Pick(arguments[_q2], group));
        var queue = new DipQueue(orbit, occultation, result);
        double length = Pick(arguments[_exposure], group), reach = orbit.Outer + (length / 2);

        // A shorter exposure changes nothing that its quadrature could resolve.
        bool instant = length < 1e-10 * orbit.Outer;
        Exposure exposure = instant ? default : new Exposure(orbit, length);
        ReadOnlySpan<double> x = points.X, baselines = arguments[_baseline];
        int[]? groups = points.Groups;
        Vector<double> epoch = new(arguments[1]), period = new(orbit.Period), frequency = new(1 / orbit.Period);
        Span<double> times = stackalloc double[Vector<double>.Count];
        for (int start = 0; start < x.Length; start += times.Length)
        {
            Vector<double> time = Load(x[start..]) - epoch;
            time = Vector.MultiplyAddEstimate(-Vector.Round(time * frequency), period, time);
            if (!Vector.LessThanAny(Vector.Abs(time), new Vector<double>(reach)))
            {
                continue;
            }

            bool whole = instant && groups is null && start + times.Length <= x.Length;
            if (whole && Vector.LessThanAll(Vector.Abs(time), new Vector<double>(reach)))
            {
                queue.Add(start, time, baselines[0]);
                continue;
            }

            time.CopyTo(times);
            for (int lane = 0, row = start; lane < times.Length && row < x.Length; lane++, row++)
            {
                int own = groups is null ? 0 : groups[row];
                if (Math.Abs(times[lane]) >= reach || (_passes > 1 && own != group))
                {
                    continue;
                }

                if (instant)
                {
                    queue.Add(row, times[lane], Pick(baselines, own));
                }
                else
                {
                    exposure.Add(ref queue, row, times[lane], Pick(baselines, own));
                }
            }
        }

        queue.Flush();
    }
}
