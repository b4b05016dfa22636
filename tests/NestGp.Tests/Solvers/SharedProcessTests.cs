using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Tests.Solvers;

/// <summary>
/// The quick solvers of a shared process against the dense one, which the Python tests hold to numpy.
/// </summary>
public class SharedProcessTests
{
    public static TheoryData<string, string, bool> Cases => new()
    {
        { "M52", "follows(derivative=free)", true },
        { "Rotation", "follows(derivative=free, delay=free)", false },
        { "QP", "follows(derivative=free)", true },
        { "SE", "follows(delay=free)", true },
        { "SE", "follows", true },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Levels_slopes_and_an_orbit_are_integrated_as_by_the_dense_solver(string kernel, string how, bool same)
    {
        Model model = Three(kernel, how, same, error: 0.3);
        var random = new RandomStream(2);
        double[] cube = [.. Enumerable.Range(0, 9 * model.Free.Count).Select(_ => 0.2 + (0.6 * random.NextUniform()))];
        (double[] weights, double[] dense, double[] values) = (new double[9], new double[9], new double[9]);
        var likelihood = new ModelLikelihood(model);
        Assert.Equal(7, likelihood.Integrated.Length);
        new ModelLikelihood(model, denseOnly: true).DrawLinear([.. cube], values, dense, Tolerance.Exact);
        likelihood.DrawLinear(cube, values, weights, Tolerance.Exact);
        AssertClose(dense, weights, 2e-8);

        model.PriorTransform(cube, cube);
        new ModelLikelihood(model, denseOnly: true).LogLikelihood(cube, dense);
        AssertClose(dense, values, 2e-8);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_likelihood_allocates_nothing(string kernel, string how, bool same)
    {
        Model model = Three(kernel, how, same, error: 0.3);
        double[] theta = [.. Enumerable.Repeat(0.6, 5 * model.Free.Count)], values = new double[5];
        model.PriorTransform(theta, theta);
        foreach (bool denseOnly in (bool[])[false, true])
        {
            var likelihood = new ModelLikelihood(model, denseOnly);
            likelihood.LogLikelihood(theta, values);
            likelihood.LogLikelihood(theta, values);
            long before = GC.GetAllocatedBytesForCurrentThread();
            likelihood.LogLikelihood(theta, values);
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        }
    }

    [Fact]
    public void A_process_far_above_the_noise_keeps_its_digits()
    {
        // Two series at one time measure G with unit noise: their difference has the variance 2, and their mean
        // A² + ½.
        const double Gain = 3e5;
        Series At(double y) => new(new Dataset([0], [y], [1])) { Means = ["zero"], Responses = [$"follows({Gain})"] };
        var process = new GaussianProcess(new Dictionary<string, Series> { ["a"] = At(1), ["b"] = At(4) }, "M32(1, 1)");
        double variance = (Gain * Gain) + 0.5;
        double expected = -0.5 * ((9 / 2.0) + (2.5 * 2.5 / variance) + Math.Log(2 * variance * Math.Tau * Math.Tau));
        Assert.Equal(expected, process.LogLikelihood([]), 1e-9);
    }

    private static void AssertClose(double[] expected, double[] found, double share) =>
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First, pair.Second, share * Math.Abs(pair.First)));

    private static Model Three(string kernel, string response, bool sameTimes, double error)
    {
        var random = new RandomStream(1);
        double[] Times() => [.. Enumerable.Range(0, 50).Select(_ => 30 * random.NextUniform())];
        double[] common = Times();
        Series One(Mean mean, string how)
        {
            double[] x = sameTimes ? common : Times();
            var data = new Dataset(x, [.. x.Select(t => Math.Sin(t) + (error * random.NextNormal()))], [error]);
            return new Series(data) { Means = [mean], Noises = ["jitter"], Responses = [how] };
        }

        Dictionary<string, Series> series = new()
        {
            ["a"] = One("linear", "follows"),
            ["b"] = One("linear + keplerian(7, 0, uniform(0, 3), 0)", response),
            ["c"] = One("linear", response),
        };
        return ModelSet.ResolveSeries(series, [kernel]).Only();
    }
}
