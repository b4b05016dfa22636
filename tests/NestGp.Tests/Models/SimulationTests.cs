using MathNet.Numerics.Statistics;

namespace NestGp.Tests.Models;

public class SimulationTests
{
    [Fact]
    public void Simulated_data_have_the_models_mean_and_covariance_in_the_callers_order()
    {
        const int Sets = 4000;
        double[] x = [3, 0, 1], errors = [0.5, 1, 2];
        double[] Draw(int seed) =>
            Inference.Simulate(x, "E(2, 1.5)", "linear(1, 3, 0)", "jitter(1)", errors, new() { Seed = (ulong)seed }).Y;
        double[][] sets = [.. Enumerable.Range(0, Sets).Select(Draw)];
        double Expected(int i, int j) =>
            (4 * Math.Exp(-Math.Abs(x[i] - x[j]) / 1.5)) + (i == j ? (errors[i] * errors[i]) + 1 : 0);
        for (int i = 0; i < 3; i++)
        {
            Assert.Equal(1 + (3 * x[i]), sets.Average(y => y[i]), 4 * Math.Sqrt(Expected(i, i) / Sets));
            for (int j = 0; j <= i; j++)
            {
                double tolerance = 4 * Math.Sqrt(2 * Expected(i, i) * Expected(j, j) / Sets);
                Assert.Equal(Expected(i, j), sets.Select(y => y[i]).Covariance(sets.Select(y => y[j])), tolerance);
            }
        }
    }

    [Fact]
    public void An_argument_with_a_prior_is_drawn_and_reported()
    {
        var draws = Enumerable.Range(0, 200)
            .Select(seed => new SimulationOptions { Seed = (ulong)seed })
            .Select(options => Inference.Simulate([0, 1], mean: "constant(uniform(2, 4))", options: options))
            .ToArray();
        Assert.All(
            draws,
            draw => Assert.Equal([draw.Parameters["constant_level"], draw.Parameters["constant_level"]], draw.Y));
        Assert.Equal(1 / Math.Sqrt(3), draws.Select(draw => draw.Y[0]).StandardDeviation(), 0.08);
    }

    [Fact]
    public void The_recorded_seed_gives_the_same_data_again()
    {
        Simulation first = Inference.Simulate(Sample.X, "SE", "transit", "white");
        Assert.Equal(
            first.Y, Inference.Simulate(Sample.X, "SE", "transit", "white", options: new() { Seed = first.Seed }).Y);
        Assert.Equal(1, first.Parameters["transit_baseline"]);
    }
}
