namespace NestGp.Sampling;

/// <summary>Shares the effort among the regions of some models, by what each adds to the error of their evidence.</summary>
internal static class Allocation
{
    /// <summary>A region with less posterior probability than this changes no conclusion.</summary>
    private const double Negligible = 1e-3;

    /// <summary>The effective number of posterior samples to aim for: 2,000, and fewer at a loose precision.</summary>
    public static double Samples(double precision) => Math.Clamp(5 / (precision * precision), 200, 2000);

    /// <summary>
    /// The variance of lnZ is Σ pᵣ² sᵣ²/nᵣ for regions with probability pᵣ, difficulty sᵣ and nᵣ draws. It is met
    /// with the fewest draws when nᵣ ∝ pᵣ sᵣ (Neyman), which gives each region its own variance to reach.
    /// </summary>
    public static Dictionary<RegionRun, Goal> Goals(IEnumerable<ModelRun> models, SamplerOptions options)
    {
        (RegionRun Run, double LogPrior)[] regions = [.. models.SelectMany(model => model.Regions.Select(
            run => (run, Math.Log(model.Evaluator.Model.Weight) + run.Region.LogMass)))];
        double[] terms = Array.ConvertAll(regions, region => region.LogPrior + region.Run.LogEvidence);
        double[] shares = LogSum.Shares(terms);
        double logTotal = LogSum.Of(terms), samples = Samples(options.Precision);
        double difficulty = regions.Select((region, i) => shares[i] * region.Run.Difficulty).Sum();

        // The margin lets shares drift between rounds without calling for another.
        double variance = 0.9 * options.Precision * options.Precision;
        return regions.Select((region, i) => (region.Run, new Goal(
            Variance: shares[i] > 0 ? variance * region.Run.Difficulty / (shares[i] * difficulty) : double.PositiveInfinity,
            Samples: samples * Math.Max(shares[i], 0.1),
            LeastDraws: (int)Math.Max(samples / 2, 256),
            LivePoints: shares[i] * (options.LivePoints ?? SamplerOptions.DefaultLivePoints),
            NegligibleLogEvidence: logTotal - region.LogPrior + Math.Log(Math.Min(Negligible, options.Precision / 10)))))
            .ToDictionary();
    }
}
