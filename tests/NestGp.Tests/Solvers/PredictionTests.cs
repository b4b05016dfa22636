using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

public class PredictionTests
{
    private static readonly PredictionOptions Jointly = new() { Covariance = true };

    public static TheoryData<string> AllKernels => [.. KernelNames];

    [Theory]
    [MemberData(nameof(AllKernels))]
    public void Predictions_equal_MathNets_in_the_order_of_the_places(string kernel)
    {
        foreach ((int count, int places) in new[] { (1, 1), (7, 2), (23, 9), (30, 61), (101, 26) })
        {
            (double[] x, double[] y, double[] errors) = Data(count);
            double[] at = Uniform(places, -2, 12, 7);
            foreach (SolverKind solver in Enum.GetValues<SolverKind>())
            {
                GaussianProcess gp = Process(new Dataset(x, y, errors), kernel, "constant(level=0.5)", solver: solver);
                double[] p = Uniform(gp.ParameterNames.Count, 0.5, 2, count);
                Matrix<double> cross = Covariance(kernel, p, at, x);
                Matrix<double> gain =
                    (Covariance(kernel, p, x, x) + Diagonal(errors)).Cholesky().Solve(cross.Transpose()).Transpose();
                Matrix<double> covariance = Covariance(kernel, p, at, at) - (gain * cross.Transpose());

                AssertClose(covariance.ToRowMajorArray(), gp.Predict(p, at, Jointly).Covariance!, 1e-9);
                GaussianPrediction prediction = gp.Predict(p, at);
                AssertClose((gain * (Column(y) - 0.5)) + 0.5, prediction.Mean, 1e-9);
                AssertClose(covariance.Diagonal().PointwiseSqrt(), prediction.Std, 1e-9);
                Vector<double> upper = Column(prediction.Mean) + (1.959963984540054 * Column(prediction.Std));
                AssertClose(upper, prediction.Quantile(0.975), 1e-9);
            }
        }
    }

    [Theory]
    [InlineData("SE", 20)]
    [InlineData("Cos", 20)]
    [InlineData("L", 20)]
    [InlineData("SE", 400)]
    public void A_fine_grid_gives_finite_draws_and_variances_that_match_the_covariance(string kernel, int count)
    {
        double[] x = Data(count).X;
        foreach (SolverKind solver in Enum.GetValues<SolverKind>())
        {
            foreach (double error in new[] { 0.3, 1e-5 })
            {
                double[] y = Process(new Dataset(x, x, [error]), kernel)
                    .SampleFunctions([2, 3], x, 1, options: new() { FromPrior = true, Noise = true });
                GaussianProcess gp = Process(new Dataset(x, y, [error]), kernel, solver: solver);
                double[] at = [.. Grid(400, -1, 11), .. x[..20]];
                GaussianPrediction prediction = gp.Predict([2, 3], at, Jointly);
                Assert.All(prediction.Std, sd => Assert.True(sd >= 0));
                Assert.Equal(
                    prediction.Std, at.Select((_, i) => Math.Sqrt(prediction.Covariance![i * (at.Length + 1)])));
                double[] draws = gp.SampleFunctions([2, 3], at, 3);
                Assert.All(draws.Index(), draw => Assert.InRange(
                    Math.Abs(draw.Item - prediction.Mean[draw.Index % at.Length]),
                    0,
                    (6 * prediction.Std[draw.Index % at.Length]) + 1e-5));
            }
        }
    }

    [Theory]
    [InlineData("SE", 15, false, false)]
    [InlineData("SE", 15, true, false)]
    [InlineData("SE", 15, false, true)]
    [InlineData("E", 15, false, false)]
    [InlineData("SE", 600, false, false)]
    public void Draws_have_the_predicted_mean_and_covariance(string kernel, int count, bool noise, bool fromPrior)
    {
        const int Draws = 20_000;
        (double[] x, double[] y, double[] errors) = Data(count);
        GaussianProcess gp = Process(new Dataset(x, y, errors), kernel, "constant(level=3)");
        double[] at = [4, -1, 4.3, 11, 4];
        var options = new PredictionOptions { Covariance = true, Noise = noise, FromPrior = fromPrior };
        GaussianPrediction expected = gp.Predict([1.5, 2], at, options);
        double[][] draws = [.. gp.SampleFunctions([1.5, 2], at, Draws, seed: 4, options).Chunk(at.Length)];
        for (int i = 0; i < at.Length; i++)
        {
            Assert.Equal(expected.Mean[i], draws.Average(draw => draw[i]), 5 * expected.Std[i] / Math.Sqrt(Draws));
            for (int j = 0; j <= i; j++)
            {
                double covariance = draws.Select(draw => draw[i]).Covariance(draws.Select(draw => draw[j]));
                double error = expected.Std[i] * expected.Std[j] * Math.Sqrt(2.0 / Draws);
                Assert.Equal(expected.Covariance![(i * at.Length) + j], covariance, 5 * error);
            }
        }
    }

    [Fact]
    public void A_new_observation_has_the_data_points_error_or_the_median_or_the_one_given()
    {
        GaussianProcess gp =
            Process(new Dataset([2, 0, 1], [1, 2, 3], [0.7, 0.1, 0.2]), "SE", noise: "scaled(factor=2)");
        double[] at = [2, 0.5];
        IEnumerable<double> Added(double[]? errors) =>
            gp.Predict([1, 1], at, new() { Noise = true, Errors = errors }).Std
            .Zip(gp.Predict([1, 1], at).Std, (noisy, latent) => Math.Sqrt((noisy * noisy) - (latent * latent)));
        AssertClose([1.4, 0.4], Added(null), 1e-12);
        AssertClose([6, 10], Added([3, 5]), 1e-12);
        Assert.Contains("row 1", Assert.Throws<InputException>(() => Added([3, -5])).Message);
    }

    [Theory]
    [InlineData("SE", 1)]
    [InlineData("SE", 53)]
    [InlineData("M32", 53)]
    [InlineData("SE", 300)]
    public void Leaving_one_out_equals_the_formula_with_the_inverse(string kernel, int count)
    {
        (double[] x, double[] y, double[] errors) = Data(count);
        double[] p = [1.3, 0.2];
        Matrix<double> inverse = (Covariance(kernel, p, x, x) + Diagonal(errors)).Inverse();
        GaussianPrediction left = Process(new Dataset(x, y, errors), kernel, "constant(level=1)").LeaveOneOut(p);
        AssertClose(Column(y) - (inverse * (Column(y) - 1)).PointwiseDivide(inverse.Diagonal()), left.Mean, 1e-9);
        AssertClose(inverse.Diagonal().PointwisePower(-0.5), left.Std, 1e-9);
    }
}
