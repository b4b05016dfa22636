using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using NestGp.Calibration;
using NestGp.Numerics;
using NestGp.Sampling;

namespace NestGp.Tests.Sampling;

/// <summary>
/// A small calibration. Each bound is four standard errors of the mean or the spread of unit normal scores.
/// </summary>
public class ErrorTests
{
    private const int Seeds = 64;

    [Theory]
    [InlineData("six")]
    [InlineData("eggbox")]
    [InlineData("funnel")]
    [InlineData("plateau")]
    public void Quoted_errors_are_the_scatter_from_seed_to_seed(string name)
    {
        Trial[] trials = Problems.All[name]().Try(1000, Seeds, 0.05);
        AssertUnitNormal(trials.Select(trial => trial.Evidence));
        AssertUnitNormal(trials.Select(trial => trial.Probability));
        Assert.All(trials, trial => Assert.Empty(trial.Warnings));
    }

    [Theory]
    [InlineData(101, 2)]
    [InlineData(102, 2)]
    [InlineData(103, 0.7)]
    public void Every_seed_finds_a_hidden_period(int dataset, double amplitude) => Assert.All(
        HiddenPeriod.Alone(dataset, amplitude).Try(1000, 5, 0.05), trial => Assert.InRange(trial.Evidence, -4, 4));

    [Fact]
    public void Every_seed_finds_a_sharp_pulse_that_beats_against_the_cadence()
    {
        // The needle at the true parameters is a quarter of a cell wide, and at the edge of the prior on Γ.
        double[] x = [.. Enumerable.Range(0, 96).Select(month => month / 12.0)];
        double[] y = [.. Inference.Simulate(x, "ESS(100, 29, 0.9975)", "zero", "white(1)", [], new() { Seed = 1 }).Y];
        double truth = new GaussianProcess(new Dataset(x, y), "ESS", "zero").LogLikelihood([100, 29, 0.9975, 1]);
        Assert.All(Enumerable.Range(1, 3), seed => Assert.InRange(
            Inference.Fit(x, y, [], new() { Kernels = ["ESS"], Means = ["zero"], Seed = (ulong)seed, LivePoints = 100 })
                .MeanLogLikelihood.Value - truth,
            -6,
            6));
    }

    [Fact]
    public void Probabilities_and_intervals_hold_as_often_as_they_claim() => Assert.All(
        Coverage.Run(30, threads: null),
        claim => Assert.InRange(Math.Abs(claim.Held - claim.Expected), 0, 1 + (4 * Math.Sqrt(claim.Variance))));

    [Fact]
    public void Slice_sampling_alone_gives_the_evidence_in_many_dimensions()
    {
        Trial[] trials = AnalyticProblems.LogGamma().Try(1000, 4, 0.05);
        Assert.InRange(trials.Sum(trial => trial.Nested) / 2, -4, 4);
        Assert.InRange(trials.Sum(trial => trial.Evidence) / 2, -4, 4);
    }

    [Fact]
    public void A_posterior_mean_has_its_quoted_error_by_either_method()
    {
        // The second coordinate is normal about 0.5.
        SamplerModel model = AnalyticProblems.Gaussian(2).Models[0];
        ModelPosterior[] sharpened = [.. Enumerable.Range(0, Seeds)
            .Select(seed => NestedSampler.Run([model], new SamplerOptions { Seed = (ulong)seed, LivePoints = 100 })
            .Models[0])];
        AssertUnitNormal(sharpened.Select(Score));
        AssertUnitNormal(sharpened.Select(posterior => Score(new ModelPosterior(
            2,
            [ModelOutcome.FromRecord(MarginalModel.Of(model), posterior.NestedRuns[0].Record, Region.Whole(2, []))],
            [],
                posterior.Diagnostics))));

        static double Score(ModelPosterior posterior)
        {
            double At(int sample) => posterior.Points.Span[(2 * sample) + 1];
            double mean = Enumerable.Range(0, posterior.Count).Sum(i => posterior.Weights.Span[i] * At(i));
            return (mean - 0.5) / new Weighing([posterior], [0]).Error((_, sample) => At(sample) - mean);
        }
    }

    [Fact]
    public void The_nested_error_is_that_of_simulated_volumes()
    {
        NestedRecord record = NestedSampler.Run(AnalyticProblems.Gaussian(4).Models).Models[0].NestedRuns[0].Record;
        var random = new Random(1);
        double Simulate()
        {
            double volume = 1, evidence = 0;
            for (int i = 0; i < record.Points.Length; i++)
            {
                double next = volume * Math.Pow(random.NextDouble(), 1.0 / record.LiveCounts[i]);
                (evidence, volume) = (evidence + ((volume - next) * Math.Exp(record.Points[i].LogLikelihood)), next);
            }

            return Math.Log(evidence);
        }

        Assert.InRange(
            Generate.Map(new int[800], _ => Simulate()).StandardDeviation() / Math.Sqrt(record.Variance), 0.9, 1.1);
    }

    [Fact]
    public void The_replayed_chain_gives_the_evidence_and_the_probabilities()
    {
        // A constant, a broad peak and a narrow one, with evidences 1, 2 and 3 and prior weights 2, 1 and 1.
        static SamplerModel Peak(int d, double width, double evidence) => AnalyticProblems.Model(d, u =>
            Math.Log(evidence) + u.ToArray().Sum(x => MathNet.Numerics.Distributions.Normal.PDFLn(0.5, width, x)));
        SamplerModel[] models = [AnalyticProblems.Model(0, _ => 0), Peak(1, 0.1, 2), Peak(2, 0.02, 3)];
        List<double> scores = [], narrowShares = [];
        for (ulong seed = 0; seed < Seeds; seed++)
        {
            SamplerResult result = NestedSampler.Run(models, new SamplerOptions { Seed = seed });
            NestedChain chain = NestedChain.Replay(
                result.Models, [Math.Log(0.5), Math.Log(0.25), Math.Log(0.25)], null, new RandomStream(seed));
            scores.Add((chain.LogEvidence.Value - Math.Log(7.0 / 4)) / chain.LogEvidence.Error);
            var record = new NestedRecord(
                chain.Points.Select(point => new NestedPoint([], point.LogLikelihood, point.BirthContour)));
            narrowShares.Add(record.Weights.Where((_, i) => chain.Points[i].Model == 2).Sum());
        }

        AssertUnitNormal(scores);
        Assert.InRange((narrowShares.Mean() - (3.0 / 7)) / narrowShares.StandardDeviation() * Math.Sqrt(Seeds), -4, 4);
    }

    [Theory]
    [InlineData(0.2)]
    [InlineData(0.9)]
    public void The_tail_test_recovers_the_shape_of_a_Pareto_distribution(double shape)
    {
        IEnumerable<double> logWeights = Enumerable.Range(0, 10_000).Select(i => -shape * Math.Log((i + 0.5) / 10_000));
        Assert.Equal(shape, ParetoTail.Shape(logWeights), 0.03);
    }

    [Theory]
    [InlineData(100, true)]
    [InlineData(80, false)]
    public void The_insertion_test_notices_points_that_avoid_the_lowest_ranks(int ranksUsed, bool passes)
    {
        var ranks = new InsertionRanks();
        var random = new RandomStream(1);
        for (int i = 0; i < 2000; i++)
        {
            ranks.Add(99 - (i % ranksUsed), 0, 99, ref random);
        }

        Assert.Equal(passes, InsertionRanks.PValue([ranks]) > 1e-4);
    }

    private static void AssertUnitNormal(IEnumerable<double> scores)
    {
        (double mean, double spread) = scores.MeanStandardDeviation();
        Assert.InRange(mean * Math.Sqrt(Seeds), -4, 4);
        Assert.InRange((spread - 1) * Math.Sqrt(2 * Seeds), -4, 4);
    }
}
