using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// The search for the posterior of one region. It gives rough samples of every mode, from which a proposal is made.
/// Like all work here, a step yields the calls of each batch before making them.
/// </summary>
internal abstract class Exploration(MarginalModel model, Region region)
{
    public Region Region => region;

    /// <summary>The same cells as the region, stretched where a scan found the posterior to be.</summary>
    public Region Guide { get => field ?? region; set; }

    /// <summary>What has been found so far, at any moment.</summary>
    public abstract WeightedPoints Samples { get; }

    /// <summary>
    /// Many more samples, if <see cref="Walkers"/> have drawn them. They say nothing of the evidence.
    /// </summary>
    public WeightedPoints? Walked { get; set; }

    /// <summary>The variance of the log evidence of <see cref="Samples"/>.</summary>
    public abstract double Variance { get; }

    /// <summary>Modes of less evidence than the main one, which may be the main one of another model.</summary>
    public virtual IEnumerable<WeightedPoints> LesserModes => [];

    /// <param name="rival">An evidence that the model has elsewhere, as a mean over this region.</param>
    public abstract IEnumerable<int> Steps(double rival);

    /// <summary>Replaces a search that has missed something by a larger one.</summary>
    public abstract IEnumerable<int> StartAgain();

    /// <summary>All samples that tell of the posterior's shape.</summary>
    public SamplePool Pool(IReadOnlyList<WeightedDraws> pilots) =>
        new(Guide, Walked ?? Samples, pilots, mostShare: Walked is null ? 0.5 : 0.9, model.Exchanges);

    /// <summary>A distribution for each set of coordinates by itself.</summary>
    public virtual IEnumerable<(int[] Set, IProposal Factor)> Factors(
        List<(double[] Position, double Weight)> samples, int[][] sets, RandomStream stream, Team team) =>
        Dependence.Join(sets, samples).Select((set, i) =>
            (set, (IProposal)Proposal.Smooth(set.Length, Proposal.Along(samples, set), [], stream.Fork(i), team)));

    /// <summary>A distribution to draw from, fitted to what it found and to any draws since.</summary>
    public abstract IProposal Propose(IReadOnlyList<WeightedDraws> pilots, RandomStream stream, Team team);

    /// <summary>The effective number of samples that a proposal rests on.</summary>
    protected double KnownSize(IReadOnlyList<WeightedDraws> pilots) =>
        (Walked ?? Samples).EffectiveSize + pilots.Sum(pilot => pilot.EffectiveSize);
}
