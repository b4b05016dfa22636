using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;
using NestGp.Solvers.Dense;
using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

/// <summary>Data covariances, groups, several dimensions, derivatives and the terms of a sum.</summary>
public class RealDataModelTests
{
    [Theory]
    [InlineData(13, "SE")]
    [InlineData(13, "M32")]
    [InlineData(170, "SE")]
    [InlineData(170, "M32")]
    public void A_data_covariance_is_scaled_by_each_groups_factor(int count, string kernel)
    {
        (double[] x, double[] y, double[] errors) = Data(count);
        Matrix<double> given = Covariance("E", [0.4, 1], y, y) + Diagonal(errors);
        string[] groups = [.. x.Select((_, i) => i % 3 == 0 ? "a" : "b")];
        var data = new Dataset(x, y, default, new() { Covariance = given.ToRowMajorArray(), Groups = groups });
        GaussianProcess gp = Process(data, kernel, "constant", "scaled");
        double[] theta = Uniform(9 * 6, 0.5, 2, 1), values = new double[9];
        gp.LogLikelihood(theta, values);
        foreach ((double[] p, double value) in theta.Chunk(6).Zip(values))
        {
            int Group(int row) => groups[row] == "a" ? 0 : 1;
            Matrix<double> total =
                Covariance(kernel, p, x, x) + given.MapIndexed((i, j, c) => p[4 + Group(i)] * p[4 + Group(j)] * c);
            Vector<double> residuals = Column(y.Select((observed, i) => observed - p[2 + Group(i)]));
            AssertClose(LogDensity(total, residuals), value, 1e-9);
            Assert.Equal(value, gp.LogLikelihood(p));
            AssertClose(
                (Covariance(kernel, p, [4], x) * total.Solve(residuals)) + p[3], gp.Predict(
                    p, [4], new() { Groups = ["b"] }).Mean, 1e-9);
        }
    }

    [Theory]
    [InlineData(41, "none", "scaled")]
    [InlineData(170, "none", "scaled")]
    [InlineData(170, "none", "errors")]
    [InlineData(170, "SE(0.7, 2)", "errors")]
    public void A_covariance_that_is_fixed_up_to_its_scales_is_factorised_once(int count, string kernel, string noise)
    {
        (double[] x, double[] y, double[] errors) = Data(count);
        Matrix<double> given = Covariance("E", [0.4, 1], y, y) + Diagonal(errors);
        static int Group(int row) => row % 3 == 0 ? 0 : 1;
        string[] groups = [.. x.Select((_, i) => $"{Group(i)}")];
        var data = new Dataset(x, y, default, new() { Covariance = given.ToRowMajorArray(), Groups = groups });
        GaussianProcess gp = Process(data, kernel, "constant", noise);
        Assert.IsType<KeptFactorSolver>(SolverChoice.For(gp.Model.Blocks[0], denseOnly: false)[0]);
        int width = gp.ParameterNames.Count;
        double[] theta = Uniform(27 * width, 0.5, 2, 1), values = new double[27];
        gp.LogLikelihood(theta, values);
        foreach ((double[] p, double value) in theta.Chunk(width).Zip(values))
        {
            double Factor(int row) => noise == "scaled" ? p[2 + Group(row)] : 1;
            Matrix<double> total = Covariance("SE", [kernel == "none" ? 0 : 0.7, 2], x, x)
                + given.MapIndexed((i, j, c) => Factor(i) * Factor(j) * c);
            AssertClose(LogDensity(total, y.Select((observed, i) => observed - p[Group(i)])), value, 1e-9);
            Assert.Equal(value, gp.LogLikelihood(p));
        }

        GaussianProcess dense = Process(data, kernel, "constant", noise, SolverKind.Dense);
        AssertClose(dense.Predict(theta.AsSpan(0, width), [4]).Mean, gp.Predict(theta.AsSpan(0, width), [4]).Mean, 0);
        Assert.Equal(noise == "scaled", double.IsNegativeInfinity(gp.LogLikelihood(new double[width])));
        Assert.Null(KeptFactorSolver.TryCreate(Process(data, kernel, "constant", "jitter").Model.Blocks[0]));
    }

    [Theory]
    [InlineData(14)]
    [InlineData(300)]
    public void Each_group_has_its_own_jitter(int count)
    {
        (double[] x, double[] y, double[] errors) = Data(count);
        var data = new Dataset(x, y, errors, new() { Groups = [.. x.Select((_, i) => $"{i % 2}")] });
        GaussianProcess gp = Process(data, "SE", noise: "jitter");
        double[] theta = Uniform(9 * 4, 0.1, 2, 1), values = new double[9];
        gp.LogLikelihood(theta, values);
        AssertClose(
            theta.Chunk(4).Select(p =>
                LogDensity(
                    Covariance("SE", p, x, x) + Diagonal(errors.Select((e, i) => double.Hypot(e, p[2 + (i % 2)]))), y)),
            values,
            1e-9);
    }

    [Theory]
    [InlineData(17)]
    [InlineData(300)]
    public void In_two_dimensions_the_squared_exponential_is_a_product_over_the_axes(int count)
    {
        (double[] u, double[] y, double[] errors) = Data(count);
        double[] v = Uniform(count, 0, 3, 9), values = new double[9], theta = Uniform(9 * 3, 1, 9, 2);
        var data =
            new Dataset([.. u.SelectMany((first, i) => new[] { first, v[i] })], y, errors, new() { Dimensions = 2 });
        GaussianProcess gp = Process(data, "SE(length=each())");
        gp.LogLikelihood(theta, values);
        foreach ((double[] p, double value) in theta.Chunk(3).Zip(values))
        {
            Matrix<double> Cross(double[] a, double[] b) =>
                Covariance("SE", p, a, u).PointwiseMultiply(Covariance("SE", [1, p[2]], b, v));
            Matrix<double> total = Cross(u, v) + Diagonal(errors);
            AssertClose(LogDensity(total, y), value, 1e-9);
            AssertClose(Cross([4, 1], [2, 0]) * total.Solve(Column(y)), gp.Predict(p, [4, 2, 1, 0]).Mean, 1e-8);
        }
    }

    [Theory]
    [InlineData("SE", 25, 3)]
    [InlineData("RQ", 25, 3)]
    [InlineData("M92", 25, 3)]
    [InlineData("M52", 25, 1)]
    [InlineData("SE + L", 25, 3)]
    [InlineData("SE", 300, 3)]
    public void Each_derivative_and_its_covariances_are_finite_differences_of_the_one_before(
        string kernel, int count, int highest)
    {
        const double Step = 1e-3;
        (double[] x, double[] y, double[] errors) = Data(count);
        GaussianProcess gp = Process(new Dataset(x, y, errors), kernel, "linear");
        double[] p = Uniform(gp.ParameterNames.Count, 1.5, 2.5, 1), at = [3 - Step, 3, 3 + Step, 7];
        GaussianPrediction all =
            gp.Predict(p, at, new() { Covariance = true, Derivatives = [.. Enumerable.Range(0, highest + 1)] });
        int outputs = all.Mean.Count;
        for (int lower = 0; lower < 4 * highest; lower += 4)
        {
            AssertClose((all.Mean[lower + 2] - all.Mean[lower]) / (2 * Step), all.Mean[lower + 5], 1e-4);
            for (int other = 0; other < outputs; other++)
            {
                double With(int output) => all.Covariance![(output * outputs) + other];
                AssertClose((With(lower + 2) - With(lower)) / (2 * Step), With(lower + 5), 1e-4);
            }
        }
    }

    [Fact]
    public void A_draw_of_the_derivative_is_the_slope_of_the_same_draw_of_the_function()
    {
        (double[] x, double[] y, double[] errors) = Data(25);
        GaussianProcess gp = Process(new Dataset(x, y, errors), "SE");
        double[] draws = gp.SampleFunctions([2, 1.5], [2.99, 3, 3.01], 20, options: new() { Derivatives = [0, 1] });
        Assert.All(draws.Chunk(6), draw => Assert.Equal((draw[2] - draw[0]) / 0.02, draw[4], 1e-3));
        Assert.True(draws.Chunk(6).Select(draw => draw[4]).StandardDeviation() > 0.05);
    }

    [Fact]
    public void A_kernel_too_rough_for_a_derivative_says_how_to_condition_it_away()
    {
        GaussianProcess gp = Process(new Dataset([0, 1], [1, 2], [1]), "M32");
        string Error(PredictionOptions options) =>
            Assert.Throws<InputException>(() => gp.Predict([1, 1], [0], options)).Message;
        Assert.Matches(@"M32 is too rough.*order 2.*given\(kernel=", Error(new() { Derivatives = [0, 2] }));
        Assert.Contains("from 0 to 3", Error(new() { Derivatives = [4] }));
        Assert.Contains("no term 1", Error(new() { Term = 1 }));
    }

    [Theory]
    [InlineData("SE")]
    [InlineData("M32")]
    public void One_term_of_a_sum_is_conditioned_on_the_data_through_the_whole_kernel(string first)
    {
        (double[] x, double[] y, double[] errors) = Data(90);
        double[] at = [1, 8, 3];
        Matrix<double> total = Covariance(first, [1, 2], x, x) + Covariance("E", [0.5, 3], x, x) + Diagonal(errors);
        Matrix<double> cross = Covariance("E", [0.5, 3], at, x);
        GaussianPrediction term = Process(new Dataset(x, y, errors), first + " + E", "constant(level=1)")
            .Predict([1, 2, 0.5, 3], at, new() { Term = 1, Covariance = true });
        AssertClose(cross * total.Solve(Column(y) - 1), term.Mean, 1e-9);
        Matrix<double> covariance = Covariance("E", [0.5, 3], at, at) - (cross * total.Solve(cross.Transpose()));
        AssertClose(covariance.ToRowMajorArray(), term.Covariance!, 1e-9);
    }

    [Theory]
    [InlineData("SE", false)]
    [InlineData("SE", true)]
    [InlineData("M32", false)]
    public void Simulated_data_have_the_models_mean_and_covariance(string kernel, bool correlated)
    {
        const int Draws = 20_000;
        double[] x = [0, 0.5, 1.5, 4];
        Matrix<double> noise = Diagonal([0.3, 0.5, 0.7, 0.9]) + (correlated ? 0.5 : 0);
        Dataset data = correlated
            ? new(x, x, default, new() { Covariance = noise.ToRowMajorArray() })
            : new(x, x, [0.3, 0.5, 0.7, 0.9]);
        var process = new ModelLikelihood(ModelSet.Single(data, kernel, "constant(level=5)", "scaled(factor=2)"));
        var random = new RandomStream(1);
        Matrix<double> scatter = Matrix<double>.Build.Dense(4, 4), expected =
            Covariance(kernel, [1.5, 1], x, x) + (4 * noise);
        double[] y = new double[4];
        for (int i = 0; i < Draws; i++)
        {
            process.Blocks[0].DrawData([1.5, 1], ref random, y);
            scatter += (Column(y) - 5).OuterProduct(Column(y) - 5) / Draws;
        }

        Assert.All(expected.EnumerateIndexed(), e => Assert.Equal(
            e.Item3, scatter[e.Item1, e.Item2], 5 * Math.Sqrt(
                2 * expected[e.Item1, e.Item1] * expected[e.Item2, e.Item2] / Draws)));
    }
}
