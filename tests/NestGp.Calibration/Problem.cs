using NestGp.Fitting;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Sampling;

namespace NestGp.Calibration;

/// <summary>Models whose evidences are known without sampling.</summary>
internal sealed record Problem(IReadOnlyList<SamplerModel> Models, double[] LogEvidences)
{
    public double LogEvidence => LogSum.Of(Terms) - Math.Log(Models.Sum(model => model.Weight));

    private double[] Terms => [.. Models.Zip(LogEvidences, (model, value) => value + Math.Log(model.Weight))];

    private int Leader => Array.IndexOf(Terms, Terms.Max());

    public static Problem OfProcesses(Dataset data, FitOptions models, double[] logEvidences) => new(
        [.. ModelSet.Resolve(data, models.Kernels, models.Means, models.Noises).Models
            .Select(SamplerModels.ToSamplerModel)],
        logEvidences);

    /// <summary>Runs the sampler once for each seed, and scores each run in units of its own errors.</summary>
    public Trial[] Try(int firstSeed, int seeds, double precision, int? threads = null)
    {
        var trials = new Trial[seeds];
        using var team = new Team(threads);
        team.For(seeds, i =>
        {
            SamplerResult result = NestedSampler.Run(
                Models, new SamplerOptions { Seed = (ulong)(firstSeed + i), Precision = precision, Threads = 1 });
            ModelPosterior leader = result.Models[Leader];
            trials[i] = new Trial(
                Score(result.LogEvidence, LogEvidence),
                Score(result.Probabilities[Leader], LogSum.Shares(Terms)[Leader]),
                Score(leader.NestedLogEvidence, LogEvidences[Leader]),
                result.LogEvidence.Error,
                result.LikelihoodCalls,
                result.Warnings);
        });
        return trials;
    }

    private static double Score(Estimate estimate, double truth) => (estimate.Value - truth) / estimate.Error;
}

/// <summary>One run. The first three numbers are (estimate − truth)/quoted error.</summary>
/// <param name="Evidence">For lnZ.</param>
/// <param name="Probability">For the leading model's probability.</param>
/// <param name="Nested">For the leading model's lnZ by nested sampling alone.</param>
/// <param name="Error">The quoted error of lnZ.</param>
/// <param name="Calls">The likelihood calls.</param>
/// <param name="Warnings">The run's warnings.</param>
internal sealed record Trial(
    double Evidence, double Probability, double Nested, double Error, long Calls, IReadOnlyList<string> Warnings);
