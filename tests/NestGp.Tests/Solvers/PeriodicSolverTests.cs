using MathNet.Numerics.Integration;
using NestGp.Kernels;
using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;
using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

public class PeriodicSolverTests
{
    [Theory]
    [InlineData(0.0)]
    [InlineData(0.1)]
    [InlineData(30.0)]
    [InlineData(2000.0)]
    public void The_Bessel_weights_are_the_kernels_Fourier_integrals(double gamma)
    {
        var series = new BesselSeries();
        double[] arguments = [1, gamma, 1], weights = new double[(int)series.Harmonics(arguments, 1, 1e-6) + 1];
        double rest = series.Weights(arguments, 1, weights);
        double[] expected =
        [
            .. weights.Select((_, h) => (h == 0 ? 1 : 2) * GaussLegendreRule.Integrate(
                lag => Kernel("ESS", arguments, 0, lag) * Math.Cos(Math.Tau * h * lag), -0.5, 0.5, 1024)),
        ];
        AssertClose(expected, weights, 1e-12);
        AssertClose(1 - expected.Sum(), rest, 1e-11);
        Assert.InRange(rest, 0, 1e-6);
    }

    [Theory]
    [InlineData(1.7)]
    [InlineData(0.125)]
    [InlineData(300.0)]
    public void ESS_equals_MathNets_from_a_sinusoid_to_spikes_even_where_phases_repeat(double period)
    {
        (double[] x, double[] y, double[] errors) = Data(250);
        x = [.. x.Select((value, i) => i % 2 == 0 ? value : Math.Round(value * 16) / 16)];
        GaussianProcess gp = Process(new Dataset(x, y, errors), "ESS");
        foreach (double gamma in new[] { 0, 1e-3, 1, 30, 400, 1e4, 1e6, 1e9, 1e15 })
        {
            double[] p = [1.3, gamma, period];
            double expected = LogDensity(Covariance("ESS", p, x, x) + Diagonal(errors), y);
            AssertClose(expected, gp.LogLikelihood(p), 1e-9, $"Γ = {gamma}.");
        }
    }

    [Theory]
    [InlineData("ESS", new[] { 1, 2, 0.77 })]
    [InlineData("SE", new[] { 1, 2.0 })]
    public void Many_visits_to_a_few_places_need_no_dense_matrix(string kernel, double[] p)
    {
        // The visits' means are sufficient, and the scatter of ±1 about them is independent of the process.
        const int Places = 25, Visits = 4000;
        (double[] x, double[] y, _) = Data(Places);
        var data = new Dataset(
            [.. x.SelectMany(at => Enumerable.Repeat(at, Visits))],
            [.. y.SelectMany(mean => Enumerable.Range(0, Visits).Select(i => mean + (i % 2 == 0 ? 1 : -1)))],
            [1]);
        double means = LogDensity(Covariance(kernel, p, x, x) + Diagonal(x.Select(_ => Math.Pow(Visits, -0.5))), y);
        double scatter = -0.5 * Places * (Visits + ((Visits - 1) * Math.Log(Math.Tau)) + Math.Log(Visits));
        AssertClose(means + scatter, Process(data, kernel).LogLikelihood(p), 1e-10);
    }

    [Fact]
    public void A_models_cost_follows_its_solver_its_row_and_its_mean()
    {
        (double[] x, double[] y, double[] errors) = Data(1000);
        ModelLikelihood Of(string kernel, string mean = "zero") =>
            new(ModelSet.Single(new Dataset(x, y, errors), kernel, mean, "errors"));
        double[] costs = [Of("M32").Cost, Of("M32", "keplerian").Cost, Of("RQ").Cost, Of("RQ * Cos + SHO").Cost];
        Assert.Equal(costs.Distinct().Order(), costs);
        Assert.True(10 * Of("RQ").CostOf([1, 30, 1], Tolerance.Exact) < Of("RQ").CostOf([1, 0.1, 1], Tolerance.Exact));
    }
}
