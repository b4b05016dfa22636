using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

public class AwkwardInputTests
{
    public static TheoryData<string> AllKernels => [.. KernelNames];

    [Theory]
    [MemberData(nameof(AllKernels))]
    public void Stacked_and_repeated_x_give_the_same_likelihood_in_any_order(string kernel)
    {
        foreach (int count in new[] { 6, 200 })
        {
            (double[] x, double[] y, double[] errors) = Data(count);
            x.AsSpan(0, count / 2).CopyTo(x.AsSpan(count / 2));
            foreach (SolverKind solver in Enum.GetValues<SolverKind>())
            {
                GaussianProcess gp = Process(new Dataset(x, y, errors), kernel, solver: solver);
                var reversed = new Dataset([.. x.Reverse()], [.. y.Reverse()], [.. errors.Reverse()]);
                double[] p = Uniform(gp.ParameterNames.Count, 0.5, 2, 1);
                AssertClose(LogDensity(Covariance(kernel, p, x, x) + Diagonal(errors), y), gp.LogLikelihood(p), 1e-9);
                Assert.Equal(gp.LogLikelihood(p), Process(reversed, kernel, solver: solver).LogLikelihood(p));
            }
        }
    }

    [Theory]
    [InlineData(1e-15, 0)]
    [InlineData(1e9, 0)]
    [InlineData(1e-60, 2_457_000)]
    [InlineData(1e60, 1e13)]
    public void Units_of_y_and_the_origin_of_x_change_only_the_jacobian(double unit, double origin)
    {
        foreach ((string kernel, int count) in new[] { ("SE", 23), ("SE", 500), ("M52", 100), ("Cos", 30) })
        {
            (double[] x, double[] y, double[] errors) = Data(count);
            x = [.. x.Select(value => Math.Round(value * 256) / 256)];
            GaussianProcess tidy = Process(new Dataset(x, y, errors), kernel, "constant");
            GaussianProcess wild = Process(
                new Dataset(
                    [.. x.Select(v => v + origin)], [.. y.Select(v => v * unit)], [.. errors.Select(v => v * unit)]),
                kernel,
                "constant");
            foreach (double length in new[] { 0.05, 3 })
            {
                double[] theta = [2, length, 1], scaled = [2 * unit, length, unit];
                AssertClose(tidy.LogLikelihood(theta), wild.LogLikelihood(scaled) + (count * Math.Log(unit)), 1e-9);
                AssertClose(tidy.Predict(theta, [3]).Mean[0], wild.Predict(scaled, [3 + origin]).Mean[0] / unit, 1e-9);
                AssertClose(tidy.Predict(theta, [3]).Std[0], wild.Predict(scaled, [3 + origin]).Std[0] / unit, 1e-9);
            }
        }
    }

    [Theory]
    [InlineData("SE")]
    [InlineData("M32")]
    public void Points_thousands_of_lengths_apart_are_independent(string kernel)
    {
        double[] x = [2455081.8, 2455756.8, 2456583.7, 2457613.7], y = [1, -2, 3, 4];
        GaussianPrediction prediction = Process(new Dataset(x, y, [1]), kernel).Predict([2, 0.2], [.. x, 2456000]);
        AssertClose([.. y.Select(value => 0.8 * value), 0], prediction.Mean, 1e-12);
        AssertClose([.. y.Select(_ => Math.Sqrt(0.8)), 2], prediction.Std, 1e-12);
    }

    [Theory]
    [InlineData("SE", 30)]
    [InlineData("SE", 300)]
    [InlineData("Cos", 30)]
    [InlineData("Cos", 300)]
    [InlineData("L", 30)]
    [InlineData("ESS(gamma=1)", 100)]
    public void A_smooth_kernel_with_almost_no_noise_is_minus_infinity(string kernel, int count)
    {
        foreach (SolverKind solver in Enum.GetValues<SolverKind>())
        {
            GaussianProcess gp =
                Process(new Dataset(Grid(count, 0, 10), Data(count).Y), kernel, noise: "white", solver: solver);
            double[] values = new double[3];
            gp.LogLikelihood([1, 7, 1e-12, 1, 7, 0.1, 1e9, 7, 1e-3], values);
            Assert.Equal([true, false, true], values.Select(double.IsNegativeInfinity));
            Assert.Contains("singular", Assert.Throws<InputException>(() => gp.Predict([1, 7, 1e-12], [1])).Message);
        }
    }

    [Fact]
    public void Parameters_outside_their_domain_are_minus_infinity_and_spoil_no_neighbour()
    {
        (double[] x, double[] y, double[] errors) = Data(23);
        GaussianProcess gp = Process(new Dataset(x, y, errors), "SE");
        double[] values = new double[6];
        gp.LogLikelihood([1, -1, 1, 2, 1, 0, -1, 1, double.PositiveInfinity, 1, 1e200, 1], values);
        AssertClose(LogDensity(Covariance("SE", [1, 2], x, x) + Diagonal(errors), y), values[1], 1e-9);
        Assert.Equal(5, values.Count(double.IsNegativeInfinity));
        Assert.Contains("SE_length = -1", Assert.Throws<InputException>(() => gp.Predict([1, -1], [0])).Message);
    }

    [Fact]
    public void A_wrong_theta_or_cube_is_named_with_its_row()
    {
        GaussianProcess gp = Process(new Dataset([0, 2, 1], [1, 2, 3], [1]), "SE");
        static string Error(Action call) => Assert.Throws<InputException>(call).Message;
        Assert.Contains("SE_length in row 1", Error(() => gp.LogLikelihood([1, 1, 1, double.NaN], new double[2])));
        Assert.Contains("SE_amplitude, SE_length", Error(() => gp.LogLikelihood([1, 1, 1])));
        Assert.Contains("SE_amplitude in row 0", Error(() => gp.PriorTransform([1.5, 0.5])));
        Assert.Contains("threads", Error(() => gp.LogLikelihood([1, 1], new double[1], threads: 0)));
        Assert.Contains("row 1", Error(() => gp.Predict([1, 1], [0, double.NaN])));
    }

    [Fact]
    public void A_model_without_free_parameters_has_a_likelihood()
    {
        GaussianProcess gp = Process(new Dataset([0, 1], [1, 2], [2]), "none");
        double[] values = new double[3];
        gp.LogLikelihood([], values);
        Assert.All(values, value => AssertClose(-(5.0 / 8) - Math.Log(8 * Math.PI), value, 1e-14));
        Assert.Equal([0, 0], gp.Predict([], [0.5, 7]).Std);
        Assert.Empty(gp.Predict([], []).Mean);
    }
}
