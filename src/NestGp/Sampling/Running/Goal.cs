namespace NestGp.Sampling;

/// <summary>What the run as a whole needs of one region.</summary>
/// <param name="Variance">The greatest variance of its log evidence.</param>
/// <param name="Samples">The least effective number of posterior samples.</param>
/// <param name="LeastDraws">The fewest importance draws whose scatter is worth quoting.</param>
/// <param name="LivePoints">The live points that the joint chain would take from it.</param>
/// <param name="OwnLivePoints">Those that its model's own chain would; 0 if the draws only serve a search.</param>
/// <param name="NegligibleLogEvidence">Below this it changes no conclusion, and gets a bounded effort.</param>
internal sealed record Goal(
    double Variance,
    double Samples,
    int LeastDraws,
    double LivePoints,
    double OwnLivePoints,
    double NegligibleLogEvidence)
{
    /// <summary>A sample is not worth more draws than this, unless they can be afforded.</summary>
    private const double MostPerSample = 30;

    /// <summary>The draws that may be spent on its samples, however hard it is.</summary>
    public double Affordable { get; init; }

    /// <summary>Its share of the whole evidence.</summary>
    public double Share { get; init; }

    /// <summary>Whether other models are still to be explored, so that a first estimate will do.</summary>
    public bool IsEarly { get; init; }

    /// <summary>The draws that meet the goal, if one weight has the given relative variance.</summary>
    public double Draws(double spread)
    {
        double forSamples = Math.Min(Samples * (1 + spread), Math.Max(Samples * MostPerSample, Affordable));
        return Math.Max(Math.Max(spread / Variance, forSamples), LeastDraws);
    }
}
