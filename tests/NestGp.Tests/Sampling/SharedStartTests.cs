using MathNet.Numerics;
using NestGp.Calibration;
using NestGp.Fitting;
using NestGp.Sampling;
using NestGp.Tests.Results;
using NestGp.Tests.Runs;

namespace NestGp.Tests.Sampling;

/// <summary>Models that start from what others found, and the chains that are made from their draws.</summary>
public class SharedStartTests
{
    private static readonly Lazy<Dataset> _transit = new(() =>
    {
        double[] t = Generate.LinearSpaced(60, -0.2, 0.2);
        Mean truth = "transit(3, 0, 0.12, 0.3, 0.1, 0.3, 0.3, 1)";
        return new Dataset(
            t, [.. Inference.Simulate(t, "M32(5e-4, 0.05)", truth, "white(0.001)", [], new() { Seed = 1 }).Y], [0.001]);
    });

    private static readonly FitOptions _options = new()
    {
        Kernels = ["E", "M52", "SE"],
        Means = ["transit(period=3, q1=0.3, q2=0.3, impact=0.3)"],
        Noises = ["errors"],
        Seed = 1,
    };

    private static readonly Lazy<FitResult> _fit = new(() => Inference.Fit(_transit.Value, _options));

    [Fact]
    public void Each_of_nine_kernels_beside_a_transit_has_the_evidence_of_quadrature()
    {
        Problem problem = TransitProblem.NineKernels();
        IReadOnlyList<StageCost> costs = [];
        SamplerResult result =
            NestedSampler.Run(problem.Models, new() { Seed = 1, Profile = stages => costs = stages });
        Assert.All(
            result.Models.Zip(problem.LogEvidences), model => Expect.Near(model.Second, model.First.LogEvidence));
        Assert.Empty(result.Warnings);
        Assert.InRange(costs.Count(cost => cost.Stage == Stage.Tempering && cost.Calls > 0), 6, 8);
    }

    [Fact]
    public void The_chain_of_a_transit_gives_the_reported_evidence_and_information()
    {
        FitResult result = _fit.Value;
        SampleTable chain = result.Chain();
        double[] weights = Recount.Weights(chain.LogLikelihoods, chain.BirthContours!, out double logEvidence);
        double mean =
            weights.Zip(chain.LogLikelihoods, (w, l) => w * l).Sum(), error = result.ChainLogEvidence!.Value.Error;
        double dimensionality = 2 * weights.Zip(chain.LogLikelihoods, (w, l) => w * (l - mean) * (l - mean)).Sum();
        Assert.InRange(error, 0.05, 1);
        Assert.Equal(result.LogEvidence.Value, logEvidence, error);
        Assert.Equal(result.KlDivergence.Value, mean - logEvidence, error);

        // The variance of n samples of ln L, whose kurtosis is about 5, has a relative error of 2/√n.
        double relative = 2 * Math.Sqrt(weights.Sum(weight => weight * weight));
        Assert.Equal(result.Dimensionality.Value, dimensionality, 4 * relative * dimensionality);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_samples_and_the_chain_hold_the_likelihood_of_the_declared_model()
    {
        FitResult result = _fit.Value.Given(kernel: "M52");
        var process =
            new GaussianProcess(_transit.Value, result.Options.Kernels![0], result.Options.Means![0], "errors");
        foreach (SampleTable table in new[] { result.Samples(50), result.Chain() })
        {
            double[][] columns = [.. process.ParameterNames.Select(table.Column)];
            Assert.All(Enumerable.Range(0, 50).Select(i => i * table.Count / 50), row => Assert.Equal(
                process.LogLikelihood([.. columns.Select(column => column[row])]),
                table.LogLikelihoods[row],
                1e-6 * Math.Abs(table.LogLikelihoods[row])));
        }
    }

    [Fact]
    public void Neither_threads_nor_a_limit_that_a_later_call_lifts_change_a_digit()
    {
        using var folder = new Folder();
        FitOptions options = _options with { Threads = 3, Output = folder.Root };
        Assert.False(
            Inference.Fit(_transit.Value, options with { MaxCalls = _fit.Value.LikelihoodCalls * 4 / 5 }).Converged);
        Assert.Equal(_fit.Value.ToJson(), Inference.Fit(_transit.Value, options).ToJson());
    }

    [Fact]
    public void A_model_that_is_fitted_apart_from_its_donors_has_the_digits_of_the_two_step_fit()
    {
        FitOptions options = _options with { Method = FitMethod.TwoStep, Precision = 0.2 };
        (byte[] plan, int models, _) = SplitFit.Plan(_transit.Value, options);
        byte[][] parts = [.. Enumerable.Range(0, models).Select(model => SplitFit.FitPart(plan, model, 1))];
        Assert.Equal(Inference.Fit(_transit.Value, options).ToJson(), SplitFit.Assemble(plan, parts, options).ToJson());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void No_alias_of_two_distant_transits_is_lost(ulong seed)
    {
        double[] night = Generate.LinearSpaced(40, -0.4, 0.4), t = [.. night, .. night.Select(time => time + 700)];
        const string Shape = "t0=0, duration=0.2, impact=0.3, radius_ratio=0.1, q1=0.3, q2=0.3, baseline=1";
        double[] y =
            [.. Inference.Simulate(t, null, $"transit(350, {Shape})", "white(0.001)", [], new() { Seed = 3 }).Y];
        var data = new Dataset(t, y, [0.001]);
        Mean mean = $"transit(loguniform(20.5, 400), {Shape})";

        // The second transit is the nth after the first, for n from 2 to 34, and is timed to well within 0.03 d.
        var process = new GaussianProcess(data, "none", mean, "errors");
        double[] times = Generate.LinearSpaced(601, 699.97, 700.03);
        double truth = LogSum.Of(
            from n in Enumerable.Range(2, 33)
            from time in times
            select process.LogLikelihood([time / n]) + Math.Log(1e-4 / (time * Math.Log(400 / 20.5))));
        FitResult result =
            Inference.Fit(data, new() { Kernels = ["none"], Means = [mean], Noises = ["errors"], Seed = seed });
        Expect.Near(truth, result.LogEvidence);
        SampleTable samples = result.Samples(3300);
        Assert.Equal(33, samples.Column("transit_period").DistinctBy(period => Math.Round(700 / period)).Count());
    }
}
