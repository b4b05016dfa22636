using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;
using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

public class LinearParameterTests
{
    private const string Transit = "transit(period=4, t0=uniform(1, 2), duration=uniform(0.5, 1.5))";

    /// <summary>A kernel, a number of points and a cadence that lead to each solver.</summary>
    public static TheoryData<string, int, bool> EverySolver { get; } = new()
    {
        { "SE", 23, false }, { "QP", 70, false }, { "SE", 200, true }, { "SE", 330, false }, { "RQ", 500, false },
        { "ESS", 300, false }, { "M52 + QP", 500, false }, { "E", 150, false }, { "M32", 300, true },
        { "M92", 150, false }, { "Cos", 150, false }, { "Rotation", 150, false }, { "M52 + SHO + E", 150, false },
        { "ESS(gamma=loguniform(1e3, 1e9))", 300, false }, { "SE(length=0.03)", 400, false },
        { "QP(amplitude=1, length=2, gamma=2, period=0.4)", 101, false }, { "none", 150, false },
        { "SE(amplitude=1, length=0.3)", 200, false },
    };

    [Theory]
    [InlineData("constant", 1)]
    [InlineData("linear(slope=normal(0, 1, -1, 2))", 2)]
    [InlineData("linear(slope=loguniform(1, 2))", 1)]
    [InlineData("polynomial(degree=3)", 4)]
    [InlineData("constant + keplerian", 1)]
    [InlineData("constant + keplerian(semi_amplitude=uniform(0, 5))", 2)]
    [InlineData(Transit, 1)]
    [InlineData("constant(level=uniform(1, 2)) * linear(intercept=uniform(0, 1), slope=uniform(0, 1))", 2)]
    [InlineData("zero", 0)]
    public void The_integrated_parameters_are_jointly_linear_and_uniform_or_normal(string mean, int count)
    {
        (double[] x, double[] y, double[] errors) = Data(30);
        var likelihood = new ModelLikelihood(ModelSet.Single(new Dataset(x, y, errors), "M32", mean, "errors"));
        Assert.Equal(count, likelihood.Integrated.Length);

        // ln L is a quadratic along any line through them, so its third difference vanishes.
        int free = likelihood.Model.Free.Count;
        double[] theta = Uniform(free, 0.3, 0.7, 1), values = new double[4];
        likelihood.Model.PriorTransform(theta, theta);
        likelihood.LogLikelihood(
            [.. Enumerable.Range(0, 4 * free).Select(
                i => theta[i % free] + (likelihood.Integrated.Contains(i % free) ? 0.1 * (i / free) : 0))],
            values);
        AssertClose(values[3] - values[0], 3 * (values[2] - values[1]), 1e-7);
    }

    [Theory]
    [InlineData("linear(intercept=uniform(0.9, 3), slope=uniform(-0.1, 0.02))")]
    [InlineData("linear(intercept=normal(0, 0.5), slope=normal(0.1, 0.1, 0, 1))")]
    [InlineData("linear(intercept=uniform(0, 2), slope=uniform(-0.05, 0.05), origin=-20)")]
    [InlineData("constant(level=uniform(0, 1)) + constant(level=uniform(0, 1.5))")]
    [InlineData(
        "constant(level=uniform(0, 2)) + keplerian(period=6, t0=3, semi_amplitude=uniform(0, 1), eccentricity=0)")]
    public void The_mean_weight_and_the_weighted_draws_equal_a_quadrature_of_the_likelihood(string mean)
    {
        (double[] x, double[] y, double[] errors) = Data(12);
        var likelihood = new ModelLikelihood(
            ModelSet.Single(new Dataset(x, y, errors), "M32(amplitude=0.7, length=2)", mean, "errors"));

        // Gauss's rule over the square, after u = 3s² − 2s³ has flattened the quantiles' singular ends.
        var rule = new GaussLegendreRule(0, 1, 100);
        (double U, double Weight)[] nodes =
            [.. rule.Abscissas.Zip(rule.Weights, (s, w) => (s * s * (3 - (2 * s)), 6 * s * (1 - s) * w))];
        double[] cube = [.. nodes.SelectMany(a => nodes.SelectMany(b => new[] { a.U, b.U }))], theta = [.. cube];
        double[] weights = [.. nodes.SelectMany(a => nodes.Select(b => a.Weight * b.Weight))];
        double[] values = new double[weights.Length], logWeights = new double[weights.Length];
        double[] Moments(double[] logs) =>
        [
            Math.Log(weights.Select((w, i) => w * Math.Exp(logs[i])).Sum()),
            Math.Log(weights.Select((w, i) => w * Math.Exp(logs[i]) * cube[2 * i]).Sum()),
            Math.Log(weights.Select((w, i) => w * Math.Exp(logs[i]) * cube[2 * i] * cube[(2 * i) + 1]).Sum()),
        ];

        likelihood.Model.PriorTransform(theta, theta);
        likelihood.LogLikelihood(theta, values);
        double[] expected = Moments(values);
        likelihood.DrawLinear(cube, values, logWeights, Tolerance.Exact);
        AssertClose(expected, Moments(logWeights), 1e-6);
    }

    [Theory]
    [MemberData(nameof(EverySolver))]
    public void Every_solver_gives_the_dense_weights_and_the_likelihood_of_the_draw(string kernel, int count, bool even)
    {
        foreach (string mean in new[] { "polynomial(degree=4)", Transit + " * linear" })
        {
            Model model = Wave(kernel, count, even, mean);
            double[] start = Uniform(9 * model.Free.Count, 0.15, 0.85, count), expected = new double[9];
            (double[] cube, double[] values, double[] weights) = Draw(new ModelLikelihood(model), start);
            var dense = new ModelLikelihood(model, denseOnly: true);
            AssertClose(Draw(dense, start).Weights, weights, 2e-8);
            model.PriorTransform(cube, cube);
            dense.LogLikelihood(cube, expected);
            AssertClose(expected, values, 2e-8);
        }
    }

    [Theory]
    [MemberData(nameof(EverySolver))]
    public void A_draw_has_the_same_bits_in_any_batch_and_keeps_to_its_tolerance(string kernel, int count, bool even)
    {
        var likelihood = new ModelLikelihood(Wave(kernel, count, even, "linear"));
        double[] start = Uniform(17 * likelihood.Model.Free.Count, 0, 1, count);
        double[] exact = Draw(likelihood, start).Weights;
        double contour = exact.Order().ElementAt(12) - 1e-3;
        foreach (Tolerance tolerance in new Tolerance[] { new(contour), new(contour, MayStop: false, Absolute: 0.05) })
        {
            (double[] cube, double[] values, double[] weights) = Draw(likelihood, start, tolerance);
            var apart =
                start.Chunk(likelihood.Model.Free.Count).Select(row => Draw(likelihood, row, tolerance)).ToList();
            Assert.Equal(cube, apart.SelectMany(row => row.Cube));
            Assert.Equal(values, apart.SelectMany(row => row.Values));
            Assert.Equal(weights, apart.SelectMany(row => row.Weights));
            Assert.All(exact.Zip(weights), pair =>
            {
                double allowed = tolerance.MayStop ? 0 : Math.Max(0.05, 0.01 * (contour - pair.First));
                Assert.True(
                    tolerance.MayStop && pair.First < contour
                        ? pair.Second < contour && double.IsFinite(pair.Second)
                        : Math.Abs(pair.First - pair.Second) <= allowed + (2e-8 * Math.Abs(pair.First)),
                    $"{pair} about {contour}.");
            });
        }
    }

    [Theory]
    [MemberData(nameof(EverySolver))]
    public void A_draw_allocates_nothing(string kernel, int count, bool even)
    {
        var likelihood = new ModelLikelihood(Wave(kernel, count, even, Transit + " * linear + keplerian"));
        double[] start = Uniform(5 * likelihood.Model.Free.Count, 0, 1, 3), values = new double[10];
        Draw(likelihood, start);
        Draw(likelihood, start);
        long before = GC.GetAllocatedBytesForCurrentThread();
        likelihood.DrawLinear(start, values.AsSpan(0, 5), values.AsSpan(5), Tolerance.Exact);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [InlineData("constant(level=uniform(0, 4e6))", 4e6, 1)]
    [InlineData("constant(level=uniform(1e6, 3e6))", 2e6, 0.5)]
    [InlineData("transit(period=20, t0=uniform(0, 30), duration=2, impact=0, radius_ratio=0.3, q1=0, q2=0, "
        + "baseline=uniform(0, 4e6))", 4e6, 1)]
    public void A_level_of_a_million_with_errors_of_a_thousandth_keeps_its_digits(
        string mean, double range, double kept)
    {
        // The scatter is exact in binary and sums to zero. The transit lies among the data at the prior's median.
        double[] x = Grid(40, 10, 20), y = [.. x.Select((_, i) => 1e6 + (((i % 5) - 2) / 1024.0))];
        var likelihood = new ModelLikelihood(ModelSet.Single(new Dataset(x, y, [1e-3]), "none", mean, "errors"));
        double expected = y.Sum(value => Normal.PDFLn(1e6, 1e-3, value))
            + Math.Log(kept * Math.Sqrt(Math.Tau / 40) * 1e-3 / range);
        (double[] cube, double[] values, double[] weights) =
            Draw(likelihood, likelihood.Model.Free.Count == 1 ? [0.9] : [0.1, 0.9]);
        AssertClose(expected, weights[0], 1e-8);
        likelihood.Model.PriorTransform(cube, cube);
        AssertClose(y.Sum(value => Normal.PDFLn(cube[^1], 1e-3, value)), values[0], 1e-9);
    }

    [Fact]
    public void A_line_about_a_distant_origin_has_the_marginal_likelihood_of_one_about_the_data()
    {
        // Under flat priors a shift of origin has a Jacobian of 1.
        (double[] x, double[] y, double[] errors) = Data(50);
        var data = new Dataset([.. x.Select(value => value + 2_457_000)], y, errors);
        double Weight(int origin) => Draw(
            new ModelLikelihood(ModelSet.Single(
                data,
                "M32(amplitude=1, length=1)",
                $"linear(intercept=uniform(-1e10, 1e10), slope=uniform(-1e3, 1e3), origin={origin})",
                "errors")),
            [0.3, 0.8]).Weights[0];
        AssertClose(Weight(2_457_005), Weight(0), 1e-8);
    }

    [Theory]
    [InlineData(3.0)]
    [InlineData(29.9)]
    [InlineData(30.1)]
    [InlineData(1e4)]
    public void A_prior_far_out_in_the_tail_gets_the_mass_and_quantile_of_a_quadrature(double low)
    {
        double Mass(double to) => GaussLegendreRule.Integrate(t => Math.Exp(-t * (low + (t / 2))), 0, to, 64);
        (double value, double logMass) = TruncatedNormal.Quantile(low, low + (2 / low), 0.7);
        AssertClose(Math.Log(Mass(2 / low)) + Normal.PDFLn(0, 1, low), logMass, 1e-12);
        AssertClose(0.7, Mass(value - low) / Mass(2 / low), 1e-7);
        AssertClose(-value, TruncatedNormal.Quantile(-low - (2 / low), -low, 0.3).Value, 1e-12);
    }

    [Theory]
    [InlineData("SE")]
    [InlineData("M32")]
    public void A_singular_covariance_gives_no_weight(string kernel)
    {
        var data = new Dataset([0, 1, 1, 2], [1, 2, 3, 4]);
        var likelihood = new ModelLikelihood(ModelSet.Single(data, kernel, "constant", "white(sigma=1e-12)"));
        (_, double[] values, double[] weights) = Draw(likelihood, [0.5, 0.5, 0.5]);
        Assert.Equal([double.NegativeInfinity, double.NegativeInfinity], [values[0], weights[0]]);
    }

    [Theory]
    [InlineData("M52", 61)]
    [InlineData("Cos", 61)]
    [InlineData("SE", 61)]
    [InlineData("RQ", 401)]
    public void The_Gram_matrices_of_further_columns_equal_MathNets(string kernel, int count)
    {
        (double[] x, double[] y, double[] errors) = Data(count);
        Array.Sort(x);
        Model model = ModelSet.Single(new Dataset(x, y, errors), kernel, "constant(level=normal(3, 2))", "errors");
        double[] cube = Uniform(model.Free.Count, 0.4, 0.6, 1), theta = [.. cube], grams = new double[11 * 6];
        double[] Waves(int set) => [.. x.Select(at => Math.Cos(set * at)), .. x.Select(at => Math.Sin(set * at))];
        Assert.True(new ModelLikelihood(model).TryGrams(cube, 0, 2, (set, to) => Waves(set).CopyTo(to), grams));
        model.PriorTransform(theta, theta);
        var factor = (Covariance(kernel, theta, x, x) + Diagonal(errors) + 4).Cholesky();
        foreach ((int set, double[] gram) in grams.Chunk(6).Index())
        {
            var sides = Matrix<double>.Build.Dense(count, 3, [.. y.Select(value => value - 3), .. Waves(set)]);
            Matrix<double> g = sides.TransposeThisAndMultiply(factor.Solve(sides));
            AssertClose([g[0, 0], g[1, 0], g[1, 1], g[2, 0], g[2, 1], g[2, 2]], gram, 1e-8);
        }
    }

    private static Model Wave(string kernel, int count, bool even, string mean)
    {
        (double[] x, double[] y, double[] errors) = Data(count);
        x = even ? Grid(count, 0, 10) : x;

        // With less noise than this, the dense solver itself would lose the eighth digit.
        string noise = kernel.Contains("SE(amplitude=") ? "errors" : "white(sigma=loguniform(0.02, 2))";
        return ModelSet.Single(new Dataset(x, y, errors), kernel, mean, noise);
    }

    private static (double[] Cube, double[] Values, double[] Weights) Draw(
        ModelLikelihood likelihood, double[] start, Tolerance tolerance = default)
    {
        double[] cube = [.. start], values = new double[start.Length / likelihood.Model.Free.Count];
        double[] weights = new double[values.Length];
        likelihood.DrawLinear(cube, values, weights, tolerance);
        return (cube, values, weights);
    }
}
