using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>Where one tempered search begins.</summary>
/// <param name="Hint">The mode that it looks for.</param>
/// <param name="Fallback">A hint that knows less, for a share of the draws.</param>
internal sealed record Start(Hint Hint, Hint? Fallback = null)
{
    /// <summary>
    /// Whether it looks for new modes in the unknown coordinates, so that no earlier find makes it needless.
    /// </summary>
    public bool Always { get; init; }
}

/// <summary>
/// A search from hints: one <see cref="Tempering"/> for each, unless an earlier one has found its mode. Separate
/// searches keep a mode that is slow to show itself from being crowded out by one that leads early.
/// </summary>
internal sealed class HintedExploration(
    Evaluator evaluator, Region region, IReadOnlyList<Start> starts, Effort effort, RandomStream random)
    : Exploration(evaluator.Model, region)
{
    private const double FallbackShare = 0.25;
    private const double PriorShare = 0.03;
    private const int MostNeighbours = 3;

    /// <summary>
    /// A close start has this share of a proposal, and half of it once the model has so many samples itself.
    /// </summary>
    private const double MostStartShare = 0.75, StartWorth = 3000;

    /// <summary>A mode this far in ln Z below the best may still lead under another kernel.</summary>
    private const double ModeGap = 25;

    /// <summary>
    /// The variance that tempering adds to an evidence, since its proposals were fitted to its own draws.
    /// </summary>
    private const double AdaptationVariance = 0.25;

    private readonly List<Tempering> _searches = [];
    private readonly List<(Tempering Search, WeightedPoints Samples)> _modes = [];
    private RandomStream _random = random;
    private WeightedPoints? _samples;
    private List<(Tempering Search, WeightedPoints Samples)>? _distinct;
    private int _size = effort.RoundSize;

    public override WeightedPoints Samples => _samples ?? Joined(_searches);

    public override double Variance => AdaptationVariance + (1 / Math.Max(Samples.EffectiveSize, 1));

    public override IEnumerable<WeightedPoints> LesserModes => DistinctModes().Skip(1).Select(mode => mode.Samples);

    public override IEnumerable<int> Steps(double rival)
    {
        List<Start> neighbours = [];
        foreach (int calls in Search(starts, rival).Concat(ScanNeedles(neighbours, rival))
            .Concat(Search(neighbours, rival)))
        {
            yield return calls;
        }

        _samples = Joined(_searches);
    }

    public override IEnumerable<int> StartAgain()
    {
        _size *= 3;
        _modes.Clear();
        return Steps(double.NegativeInfinity);
    }

    public override IProposal Propose(IReadOnlyList<WeightedDraws> pilots, RandomStream stream, Team team) =>
        Proposal.Fit(Pool(pilots), Path(KnownSize(pilots)), evaluator.Model.Sets, stream, team);

    /// <summary>Adds a start for each peak that <see cref="NeedleScan"/> finds beside the best mode.</summary>
    private IEnumerable<int> ScanNeedles(List<Start> neighbours, double rival)
    {
        WeightedPoints? best = _modes.Select(mode => mode.Samples).MaxBy(mode => mode.LogEvidence);
        int[] same = [.. Enumerable.Range(0, Region.Dimensions)];
        foreach (Comb comb in best?.LogEvidence > rival - CombScan.ContendingGap ? evaluator.Model.Combs : [])
        {
            if (NeedleScan.StepAlong(comb, best!) is > 0 and double step)
            {
                evaluator.Ledger.Begin(Stage.Scan);
                yield return NeedleScan.Calls;
                neighbours.AddRange(
                    NeedleScan.Neighbours(evaluator, Region, best!, comb.Dimension, step, _random.NextBits())
                    .Take(MostNeighbours).Select(moved => Hint.From(moved, same).Within(Region, 0)).OfType<Hint>()
                    .Select(hint => new Start(hint)));
            }
        }
    }

    private IEnumerable<int> Search(IReadOnlyList<Start> some, double rival)
    {
        foreach (Start start in some)
        {
            evaluator.Ledger.Begin(Stage.Tempering);
            if (!start.Always && _modes.Any(mode => start.Hint.IsCoveredBy(mode.Samples, Guide)))
            {
                continue;
            }

            var search = new Tempering(evaluator, Guide, Mixture(start), _size, Fork());
            _searches.Add(search);
            (_samples, _distinct) = (null, null);
            int unknown = Region.Dimensions - start.Hint.Known.Length;
            foreach (int calls in search.Steps(rival, _size * Math.Clamp(unknown, 1, 3), IsKnown))
            {
                yield return calls;
            }

            WeightedPoints found = Joined([search]);
            _modes.AddRange(search.Arrived ? [(search, found)] : []);
            rival = Math.Max(rival, found.LogEvidence);
        }
    }

    /// <summary>
    /// The start of each distinct mode, and two of its rounds. A start that was close carries the shape of a posterior
    /// that many more samples have measured, so it gets a large share.
    /// </summary>
    private StudentComponent[] Path(double ownSamples)
    {
        static IEnumerable<StudentComponent> Scaled(StudentMixture mixture, double share) => mixture.Components.Select(
            part => part with { Share = share * part.Share / mixture.Components.Sum(other => other.Share) });
        static IEnumerable<StudentComponent> Main(StudentMixture round, double share) =>
            [round.Components.MaxBy(part => part.Share) with { Share = share }];
        List<StudentComponent> path = [];
        Tempering[] searches = [.. DistinctModes().Select(mode => mode.Search).Take(3)];
        foreach ((int rank, Tempering search) in (searches.Length > 0 ? searches : [.. _searches.Take(1)]).Index())
        {
            double share = Math.Min(3 * Closeness(search), MostStartShare) * StartWorth / (StartWorth + ownSamples);
            path.AddRange(rank > 0 ? [] : Scaled(search.Start, Math.Max(share, 0.05)));
            path.AddRange(Main(search.Proposals[search.Proposals.Count / 2], 0.015));
            path.AddRange(Main(search.Proposals[^1], 0.015));
        }

        return [.. path];
    }

    /// <summary>
    /// The share of the start's draws that counted, if the few heaviest are left to the other components.
    /// </summary>
    private static double Closeness(Tempering search)
    {
        double[] logWeights = [.. search.FirstLogWeights.Order()];
        logWeights.AsSpan(^(1 + (logWeights.Length / 50))).Fill(logWeights[^(1 + (logWeights.Length / 50))]);
        return search.Proposals.Count <= 4 ? WeightSums.Of(logWeights).EffectiveSize / logWeights.Length : 0;
    }

    private static WeightedPoints Joined(IEnumerable<Tempering> searches) =>
        searches.SelectMany(search => search.LastRounds).ToList() is [_, ..] rounds
            ? new DrawPool(rounds).Samples()
            : WeightedPoints.None;

    private bool IsKnown(WeightedPoints samples) => _modes.Count > 0 && samples.Typical(16, 1) is var typical
        && _modes.Any(mode => Hint.ShareWithin(typical, mode.Samples, Guide) > 0.7);

    private RandomStream Fork() => new(_random.NextBits());

    private StudentMixture Mixture(Start start)
    {
        IEnumerable<StudentComponent> Part(Hint hint, double share) =>
            hint.Components(Guide, Fork(), evaluator.Team).Select(part => part with { Share = share * part.Share });
        double fallbackShare = start.Fallback is null ? 0 : FallbackShare;
        return new StudentMixture(
        [
            .. Part(start.Hint, 1 - fallbackShare - PriorShare),
            .. start.Fallback is null ? [] : Part(start.Fallback, fallbackShare),
            .. Part(Hint.Prior, PriorShare),
        ]);
    }

    /// <summary>The modes by falling evidence, without those that repeat a better one.</summary>
    private List<(Tempering Search, WeightedPoints Samples)> DistinctModes()
    {
        if (_distinct is not null)
        {
            return _distinct;
        }

        int[] same = [.. Enumerable.Range(0, Region.Dimensions)];
        List<(Tempering Search, WeightedPoints Samples)> distinct = [];
        foreach (var mode in _modes.OrderByDescending(mode => mode.Samples.LogEvidence))
        {
            if (distinct.Count == 0 || (mode.Samples.LogEvidence > distinct[0].Samples.LogEvidence - ModeGap
                && !distinct.Any(better => Hint.From(mode.Samples, same).IsCoveredBy(better.Samples, Guide))))
            {
                distinct.Add(mode);
            }
        }

        return _distinct = distinct;
    }
}
