using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// The search for the posterior of one region. It gives rough samples of every mode, from which a proposal is made.
/// Like all work here, a step yields the calls of each batch before making them.
/// </summary>
internal abstract class Exploration(Region region)
{
    public Region Region => region;

    /// <summary>The same cells as the region, stretched where a scan found the posterior to be.</summary>
    public Region Guide { get => field ?? region; set; }

    /// <summary>What has been found so far, at any moment.</summary>
    public abstract WeightedPoints Samples { get; }

    /// <summary>The variance of the log evidence of <see cref="Samples"/>.</summary>
    public abstract double Variance { get; }

    /// <summary>Modes of less evidence than the main one, which may be the main one of another model.</summary>
    public virtual IEnumerable<WeightedPoints> LesserModes => [];

    /// <param name="rival">An evidence that the model has elsewhere, as a mean over this region.</param>
    public abstract IEnumerable<int> Steps(double rival);

    /// <summary>Replaces a search that has missed something by a larger one.</summary>
    public abstract IEnumerable<int> StartAgain();

    /// <summary>A distribution to draw from, fitted to what it found and to any draws since.</summary>
    public abstract IProposal Propose(IReadOnlyList<WeightedDraws> pilots, RandomStream stream, Team team);
}
