using NestGp.Results;
using NestGp.Sampling;

namespace NestGp;

// The posterior as tables of points.
public sealed partial class FitResult
{
    /// <summary>
    /// ln Z from <see cref="Chain"/> alone, as anesthetic finds it, with that run's own and larger error. Null after
    /// reweighting to other priors, which leaves no chain.
    /// </summary>
    public Estimate? ChainLogEvidence => _chainLogEvidence.Value;

    internal bool HasChain => Joint.Members.All(member => member == Run.Members[member.Index]);

    /// <summary>Samples of the posterior. A parameter is NaN in the rows whose model does not use it.</summary>
    /// <param name="count">How many rows of equal weight to draw. Without it the samples are weighted.</param>
    /// <exception cref="InputException">The count is not positive.</exception>
    public SampleTable Samples(int? count = null)
    {
        if (count is < 1 or > 10_000_000)
        {
            throw new InputException($"count must be from 1 to 10000000, not {count}.");
        }

        return count is { } rows
            ? Tabulate(Resampling.Equal(Joint, rows, Random(Purpose.Samples)))
            : WeightedSamples(4 * Math.Max(EffectiveSampleSize, 1000));
    }

    /// <summary>
    /// One nested-sampling run over all models, as anesthetic takes it: dead points in ascending ln L with their
    /// birth contours. The parameters that a row's model does not use are drawn from their priors.
    /// </summary>
    /// <param name="model">An index into <see cref="Models"/>, for that model's own run and parameters.</param>
    /// <exception cref="InputException">
    /// There is no such model, or the result was reweighted to other priors.
    /// </exception>
    public SampleTable Chain(int? model = null)
    {
        if (!HasChain)
        {
            throw new InputException(
                "A result that was reweighted to other priors has no nested-sampling chain. Use its samples.");
        }

        if (model < 0 || model >= Joint.Members.Count)
        {
            throw new InputException($"model must be from 0 to {Joint.Members.Count - 1}, not {model}.");
        }

        JointPosterior joint = model is not { } index ? Joint : Joint.Where(member => member == Joint.Members[index])
            ?? throw new InputException($"{Joint.Members[index].Name} has no chain: every point was rejected.");
        IReadOnlyList<ChainPoint> points = Replay(joint).Points;
        var table = new SampleTable(
            Selection.Axes, model is null ? FreeParameters : joint.Members[0].Free, points.Count)
        {
            BirthContours = [.. points.Select(point => point.BirthContour)],
        };
        foreach (ChainPoint point in points)
        {
            table.Add(joint.Members[point.Model], point.Position.Span, point.LogLikelihood);
        }

        return table.DrawUnused(Random(Purpose.UnusedParameters));
    }

    /// <summary>
    /// At most about so many weighted samples. The lightest, which would fill most rows, are thinned.
    /// </summary>
    internal SampleTable WeightedSamples(double count) =>
        Tabulate(Resampling.Weighted(Joint, Math.Min(count, 1e9), Random(Purpose.Samples)));

    private SampleTable Tabulate(Pick[] picks)
    {
        double total = picks.Sum(pick => pick.Weight);
        var table = new SampleTable(Selection.Axes, FreeParameters, picks.Length)
        {
            Weights = [.. picks.Select(p => p.Weight / total)],
        };
        foreach ((int m, int sample, _) in picks)
        {
            Member member = Joint.Members[m];
            table.Add(member, member.Theta(sample), member.Posterior.LogLikelihoods.Span[sample]);
        }

        return table;
    }

    private NestedChain Replay(JointPosterior joint) => NestedChain.Replay(
        [.. joint.Members.Select(member => member.Posterior)],
        joint.LogPriors,
        Run.Setup.Options.LivePoints,
        Random(Purpose.Chain));
}
