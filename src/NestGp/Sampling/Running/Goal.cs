namespace NestGp.Sampling;

/// <summary>What the run as a whole needs of one region.</summary>
/// <param name="Variance">The greatest variance of its log evidence.</param>
/// <param name="Samples">The least effective number of posterior samples.</param>
/// <param name="LeastDraws">The fewest importance draws whose scatter is worth quoting.</param>
/// <param name="LivePoints">The live points that the joint chain would take from it.</param>
/// <param name="OwnLivePoints">Those that its model's own chain would.</param>
/// <param name="NegligibleLogEvidence">Below this it changes no conclusion, and gets a bounded effort.</param>
internal sealed record Goal(
    double Variance,
    double Samples,
    int LeastDraws,
    double LivePoints,
    double OwnLivePoints,
    double NegligibleLogEvidence)
{
    /// <summary>The draws that meet the goal, if one weight has the given relative variance.</summary>
    public double Draws(double spread) =>
        Math.Max(Math.Max(spread / Variance, Samples * Math.Min(1 + spread, 30)), LeastDraws);
}
