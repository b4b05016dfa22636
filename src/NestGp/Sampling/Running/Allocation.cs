namespace NestGp.Sampling;

/// <summary>
/// Shares the effort among the regions of some models, by what each adds to the error of their evidence.
/// </summary>
internal static class Allocation
{
    /// <summary>A region with less posterior probability than this changes no conclusion.</summary>
    private const double Negligible = 1e-3;

    /// <summary>
    /// Where a call takes less time than this, four times the posterior samples cost next to nothing.
    /// </summary>
    private const double CheapSeconds = 2e-6;

    /// <summary>
    /// The variance of lnZ is Σ pᵣ² sᵣ²/nᵣ for regions with probability pᵣ, difficulty sᵣ and nᵣ draws. It is met
    /// with the fewest draws when nᵣ ∝ pᵣ sᵣ (Neyman), which gives each region its own variance to reach.
    /// </summary>
    public static Dictionary<RegionRun, Goal> Goals(IEnumerable<ModelRun> models, SamplerOptions options)
    {
        (ModelRun Owner, RegionRun Run, double LogPrior)[] regions =
            [.. models.SelectMany(owner => owner.Regions.Select(
            run => (owner, run, Math.Log(owner.Evaluator.Model.Weight) + run.Region.LogMass)))];
        double[] terms = Array.ConvertAll(regions, region => region.LogPrior + region.Run.LogEvidence);
        double[] shares = LogSum.Shares(terms);
        double difficulty = regions.Select((region, i) => shares[i] * region.Run.Difficulty).Sum();
        double negligible = LogSum.Of(terms) + Math.Log(Math.Min(Negligible, options.Precision / 10));

        // The margin lets shares drift between rounds without calling for another.
        double variance = 0.9 * options.Precision * options.Precision;

        // The posterior's effective size is 2,000, and less at a loose precision.
        double samples = Math.Clamp(5 / (options.Precision * options.Precision), 200, 2000);
        return regions.Select((region, i) => (region.Run, new Goal(
            Variance: shares[i] > 0
                ? variance * region.Run.Difficulty / (shares[i] * difficulty) : double.PositiveInfinity,
            Samples: samples * Math.Max(shares[i] * (region.Owner.Evaluator.Model.Cost < CheapSeconds ? 4 : 1), 0.1),
            LeastDraws: (int)Math.Max(samples / 2, 256),
            LivePoints: shares[i] * region.Owner.LivePoints,
            NegligibleLogEvidence: negligible - region.LogPrior))).ToDictionary();
    }
}
