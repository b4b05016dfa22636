using MathNet.Numerics;
using NestGp.Calibration;
using NestGp.Sampling;
using NestGp.Tests.Results;

namespace NestGp.Tests.Sampling;

/// <summary>Terms that can be swapped are reported in order, and their evidence counts every labelling.</summary>
public class InterchangeableTests
{
    private static readonly Sinusoids _two = new(5, (2, 2.3), (1.5, 5.9));

    [Theory]
    [InlineData("rivals")]
    [InlineData("orbits")]
    public void Each_model_of_sinusoids_has_the_evidence_of_quadrature(string name)
    {
        Problem problem = Problems.All[name]();
        SamplerResult result = NestedSampler.Run(problem.Models, new() { Seed = 1 });
        Assert.All(
            result.Models.Zip(problem.LogEvidences), model => Expect.Near(model.Second, model.First.LogEvidence));
    }

    [Theory]
    [InlineData("none", $"{Sinusoids.Orbit} + {Sinusoids.Orbit}", "keplerian")]
    [InlineData("Cos(2, loguniform(1, 10)) + Cos(2, loguniform(1, 10))", "zero", "Cos")]
    public void Two_periods_come_in_order_with_the_evidence_of_both_labellings(string kernel, string mean, string name)
    {
        FitResult result =
            Inference.Fit(_two.Data, new() { Kernels = [kernel], Means = [mean], Noises = ["errors"], Seed = 1 });
        Expect.Near(_two.LogEvidence(Sinusoids.OfOrbit, Sinusoids.OfOrbit), result.LogEvidence);
        Assert.Equal(2.3, result.Parameter($"{name}_period").Mean, 0.05);
        Assert.Equal(5.9, result.Parameter($"{name}2_period").Mean, 0.2);
        Assert.Equal(
            result.LogEvidence.Value, result.ChainLogEvidence!.Value.Value, 4 * result.ChainLogEvidence.Value.Error);
    }

    [Fact]
    public void Narrowing_one_of_two_like_terms_gives_the_quadrature_under_the_new_priors()
    {
        const string Wide = "M32(1, loguniform(0.1, 30))", Narrow = "loguniform(0.5, 30)";
        var process = new GaussianProcess(_two.Data, $"M32(1, {Narrow}) + {Wide}", "zero", "errors");
        double[] nodes = Generate.LinearSpaced(100, 0.005, 0.995);
        double[][] grid = [.. from a in nodes from b in nodes select process.PriorTransform([a, b])];
        double[] logs = Array.ConvertAll(grid, theta => process.LogLikelihood(theta) - Math.Log(grid.Length));
        FitResult result = Inference
            .Fit(_two.Data, new() { Kernels = [$"{Wide} + {Wide}"], Means = ["zero"], Noises = ["errors"], Seed = 1 })
            .Reweight(new Dictionary<string, Prior> { ["M32_length"] = Narrow });
        Expect.Near(LogSum.Of(logs), result.LogEvidence);
        foreach ((int column, string name) in new[] { (0, "M32_length"), (1, "M322_length") })
        {
            double mean = LogSum.Shares(logs).Zip(grid, (weight, theta) => weight * theta[column]).Sum();
            Assert.Equal(mean, result.Parameter(name).Mean, 0.15 * result.Parameter(name).Std);
        }
    }

    [Fact]
    public void Two_lengths_come_in_order_with_the_evidence_of_the_whole_square()
    {
        const string Kernel = "M32(1, loguniform(0.1, 30)) + M32(1, loguniform(0.1, 30))";
        var process = new GaussianProcess(_two.Data, Kernel, "zero", "errors");
        double[] nodes = Generate.LinearSpaced(100, 0.005, 0.995);
        double truth = LogSum.Of(
            from a in nodes
            from b in nodes
            select process.LogLikelihood(process.PriorTransform([a, b])) - Math.Log(100 * 100));
        FitResult result =
            Inference.Fit(_two.Data, new() { Kernels = [Kernel], Means = ["zero"], Noises = ["errors"], Seed = 1 });
        Expect.Near(truth, result.LogEvidence);
        SampleTable samples = result.Samples(200);
        Assert.All(samples.Column("M32_length").Zip(samples.Column("M322_length")),
            pair => Assert.True(pair.First <= pair.Second));
    }
}
