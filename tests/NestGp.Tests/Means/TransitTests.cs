using MathNet.Numerics.Integration;
using NestGp.Means.Transits;
using NestGp.Tests.Models;
using static System.FormattableString;

namespace NestGp.Tests.Means;

public class TransitTests
{
    private const string Paper = "transit(1, 0, 0.12, 0.1, 0.1, 0.25, 0.3, 1)";

    [Fact]
    public void The_papers_transit_has_its_published_depths()
    {
        double[] expected = [0.98848784, 0.98991858, 0.99222104, 0.99973247];
        Assert.Equal(expected, Sample.MeanAt(Paper, [0, 0.04, 0.05, 0.059]), (a, b) => Math.Abs(a - b) < 6e-9);
    }

    [Fact]
    public void A_transit_repeats_each_period_and_has_no_dip_between() => Assert.Equal(
        [0.98991858, 0.98991858, 1, 1, 1, 1],
        Sample.MeanAt(Paper, [-3.04, 7.04, 0.5, -0.5, 0.06, 0.25]),
        (a, b) => Math.Abs(a - b) < 6e-9);

    [Theory]
    [InlineData(0.001)]
    [InlineData(0.1)]
    [InlineData(0.5)]
    [InlineData(0.5 + 1e-12)]
    [InlineData(0.8)]
    [InlineData(1 - 1e-12)]
    [InlineData(1)]
    [InlineData(1.3)]
    [InlineData(20)]
    public void The_hidden_light_equals_direct_integration_at_and_near_every_contact(double r)
    {
        double[] special = [0, r, Math.Abs(1 - r), 1, 1 + r], nudges = [0, 1e-16, 1e-12, 1e-8, 1e-4, 0.03];
        var separations = special.SelectMany(z => nudges.SelectMany(nudge => new[] { z + nudge, Math.Abs(z - nudge) }));
        foreach (double z in separations.Concat(Sample.Uniforms(20, seed: 1).Select(u => Math.Max(r - 1, 0) + (2 * u))))
        {
            foreach (var (q1, q2) in new[] { (0.25, 0.3), (1, 0), (1, 1), (0, 0) })
            {
                double blocked = new Occultation(r, q1, q2).Blocked(new System.Numerics.Vector<double>(z))[0];
                double expected = Direct(r, z, q1, q2);
                Assert.True(Math.Abs(blocked - expected) < 2e-11, $"z = {z}, q = {q1}, {q2}: {blocked} for {expected}");
            }
        }
    }

    [Theory]
    [InlineData(0.1, 0.1)]
    [InlineData(0.1, 0.95)]
    [InlineData(0.5, 0.5)]
    [InlineData(1.4, 0.2)]
    public void The_light_curve_follows_the_circular_orbit_for_any_number_of_points(double r, double b)
    {
        const double Period = 0.7, Duration = 0.12, Epoch = 2457000.25;
        double axis = (b * b) + ((((1 + r) * (1 + r)) - (b * b)) / Math.Pow(Math.Sin(Math.PI * Duration / Period), 2));
        double[] times = [.. Sample.Uniforms(83, seed: 2).Select(u => Epoch + (0.14 * (u - 0.5)))];
        double[] expected = Array.ConvertAll(times, t =>
        {
            var (sin, cos) = Math.SinCos(Math.Tau * (t - Epoch) / Period);
            return 3 * (1 - Direct(r, Math.Sqrt((axis * sin * sin) + (b * b * cos * cos)), 0.4, 0.2));
        });
        foreach (int count in new[] { 0, 1, 2, 3, 7, 8, 9, 83 })
        {
            double[] flux = Sample.MeanAt(
                Invariant($"transit({Period}, {Epoch}, {Duration}, {b}, {r}, 0.4, 0.2, 3)"), times[..count]);
            Assert.Equal(expected[..count], flux, (x, y) => Math.Abs(x - y) < 1e-10);
        }
    }

    [Fact]
    public void A_planet_that_misses_the_star_hides_nothing() =>
        Assert.Equal([2, 2, 2], Sample.MeanAt("transit(1, 0, 0.12, 1.2, 0.1, 0.25, 0.3, 2)", [0, 0.03, 0.06]));

    [Theory]
    [InlineData(0.1, 0.1)]
    [InlineData(0.01, 0.3)]
    [InlineData(0.1, 0.9)]
    [InlineData(0.1, 0.8999)]
    [InlineData(0.1, 0.903)]
    [InlineData(0.13, 0.85)]
    [InlineData(0.1, 1.05)]
    [InlineData(0.5, 0)]
    [InlineData(0.5, 0.5)]
    [InlineData(0.95, 0.02)]
    [InlineData(1, 0)]
    [InlineData(1, 0.01)]
    [InlineData(1.5, 0.2)]
    [InlineData(8, 7.2)]
    public void An_exposure_is_the_time_average_of_the_light_curve(double r, double b)
    {
        string Transit(double exposure) => Invariant($"transit(0.5, 0, 0.12, {b}, {r}, 0.9, 0.6, 1, {exposure})");
        var instant = Sample.One(mean: Transit(0));
        double ratio = (((1 - r) * (1 - r)) - (b * b)) / (((1 + r) * (1 + r)) - (b * b));
        double inner = 0.5 / Math.Tau * Math.Asin(Math.Sin(Math.PI * 0.24) * Math.Sqrt(Math.Max(ratio, 0)));
        double[] contacts =
            [.. from t in new[] { 0, inner, -inner, 0.06, -0.06 } from k in new[] { -0.5, 0, 0.5 } select t + k];
        foreach (double exposure in new[] { 1e-11, 1e-7, 0.0007, 0.0204, 0.15, 0.48 })
        {
            var scattered = Sample.Uniforms(12, seed: 3).Select(u => 0.15 * (u - 0.5));
            double[] times = [0, inner, 0.06, 0.24, inner + (0.501 * exposure), .. scattered];
            double[] flux = Sample.MeanAt(Transit(exposure), times);
            foreach (var (time, value) in times.Zip(flux))
            {
                double start = time - (exposure / 2), to = time + (exposure / 2);
                double expected = Integral(t => Sample.MeanAt(instant, new([t])), start, to, contacts) / (to - start);
                Assert.True(Math.Abs(value - expected) < 5e-10, $"{exposure} at {time}: off by {value - expected}");
            }
        }
    }

    [Fact]
    public void Each_group_may_have_its_own_baseline_limb_darkening_and_exposure()
    {
        var model = Sample.One(
            mean: "transit(1, 0, 0.12, 0.1, 0.1, [0.25, 0.7], 0.3, [1, 5], exposure=['PFS 2'=0.02])",
            data: Sample.Grouped);
        double[] flux = Sample.MeanAt(model, Sample.Grouped.PointsAt([0.05, 0.05, 0.3], ["HARPS", "PFS 2", "PFS 2"]));
        Assert.Equal(0.99222104, flux[0], 6e-9);
        Assert.Equal(Sample.MeanAt("transit(1, 0, 0.12, 0.1, 0.1, 0.7, 0.3, 5, 0.02)", [0.05])[0], flux[1], 1e-13);
        Assert.Equal(5, flux[2]);
    }

    [Theory]
    [InlineData("transit")]
    [InlineData("transit(period=2)")]
    [InlineData("transit(period=50)")]
    [InlineData("transit(duration=uniform(0.2, 1))")]
    [InlineData("transit(period=normal(2, 0.01))")]
    [InlineData("transit(period=uniform(0, 20))")]
    public void Every_draw_from_the_default_priors_is_a_possible_transit(string mean)
    {
        var model = Sample.One(mean: mean);
        double[] row = new double[model.Blocks[0].ArgumentCount], flux = new double[Sample.X.Length];
        foreach (double[] theta in Sample.Uniforms(300 * model.Free.Count, seed: 4).Chunk(model.Free.Count))
        {
            model.PriorTransform(theta, theta);
            model.Expand(0, theta, row);
            model.Mean.Function.Evaluate(row, model.Data.Points, flux);
            Assert.All(flux, value => Assert.True(double.IsFinite(value)));
        }
    }

    /// <summary>
    /// Integrates the intensity over rings about the star's centre, each as far as the planet covers it.
    /// </summary>
    private static double Direct(double r, double z, double q1, double q2)
    {
        double u1 = 2 * Math.Sqrt(q1) * q2, u2 = Math.Sqrt(q1) * (1 - (2 * q2));
        double Ring(double rho)
        {
            double dark = 1 - Math.Sqrt((1 - rho) * (1 + rho));
            double above = Math.Max((r - rho + z) * (r + rho - z), 0);
            double below = Math.Max((rho - r + z) * (rho + z + r), 0);
            return (1 - (u1 * dark) - (u2 * dark * dark)) * 4 * Math.Atan2(Math.Sqrt(above), Math.Sqrt(below)) * rho;
        }

        double sum = Integral(rhos => Array.ConvertAll(rhos, Ring), 0, 1, [Math.Abs(z - r), z + r]);
        return sum / (Math.PI * (1 - (u1 / 3) - (u2 / 6)));
    }

    /// <summary>Gauss's rule on panels that halve towards both ends of each piece between the breaks.</summary>
    private static double Integral(Func<double[], double[]> f, double start, double to, double[] breaks)
    {
        var rule = new GaussLegendreRule(0, 1, 10);
        double[] ends = [.. breaks.Where(x => x > start && x < to).Append(start).Append(to).Distinct().Order()];
        double[] shares = [0, .. Enumerable.Range(1, 26).Select(k => Math.Pow(2, -k)).Reverse()];
        var nodes = (
            from piece in ends.Zip(ends.Skip(1))
            from side in new[] { (piece.First, piece.Second - piece.First), (piece.Second, piece.First - piece.Second) }
            from panel in shares.Zip(shares.Skip(1))
            from i in Enumerable.Range(0, rule.Order)
            let width = side.Item2 * (panel.Second - panel.First)
            select (X: side.Item1 + (side.Item2 * panel.First) + (width * rule.GetAbscissa(i)),
                W: Math.Abs(width) * rule.GetWeight(i))
        ).ToArray();
        return f([.. nodes.Select(node => node.X)]).Zip(nodes, (value, node) => value * node.W).Sum();
    }
}
