using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// All the work on one region after it has been explored: importance sampling measures its evidence and checks it, and
/// further draws supply its chain. Draws that taught the proposal are not used in the estimate. If the weights have a
/// heavy tail, or fall short of what exploring found, the search or the proposal is improved and they are drawn again.
/// </summary>
internal sealed partial class RegionRun(
    Evaluator evaluator, Exploration exploration, Effort effort, RandomStream random)
{
    private const int MostRetries = 2;

    /// <summary>
    /// Pilots go on for this share of the calls of a nested run. Each reaches further along the thin arms of a hard
    /// posterior, which no statistic of the earlier draws reveals.
    /// </summary>
    private const double PilotShare = 0.12;

    /// <summary>After tempering, which sees less of those arms, they go on for this long.</summary>
    private const double PilotSeconds = 0.03;

    /// <summary>A posterior is not hard if a proposal gives weights with less relative variance than this.</summary>
    private const double EasySpread = 1.2;

    /// <summary>
    /// The scatter of weights with a heavy tail is mostly unseen: their error is taken as twice what shows.
    /// </summary>
    private const double HeavyTailFactor = 4;

    /// <summary>Draws with a heavy tail are doubled until they have taken this long, by formula.</summary>
    private const double PatientSeconds = 10;

    /// <summary>No precision is pursued for longer than this while the tail stays heavy.</summary>
    private const double HopelessSeconds = 60;

    /// <summary>Nested sampling alone may multiply its live points by this in pursuit of the precision.</summary>
    private const int MostGrowth = 8;

    /// <summary>
    /// Live points lag in a funnel, and come out low by up to this much in ln Z. Importance sampling that finds more
    /// than that beyond them has come upon a mode that they lost.
    /// </summary>
    private const double FunnelLag = 6;

    private readonly List<WeightedDraws> _pilots = [];
    private readonly RandomStream _chainStream = random.Fork(0);
    private RandomStream _random = random;
    private WeightedDraws? _draws;
    private WeightedPoints? _samples;
    private bool _drawsAreEarly;
    private double _lastLogMean = double.NegativeInfinity;
    private double _spreadBeforeRefit;
    private double _pilotAllowance;
    private int _pilotsDrawn;
    private FailedChecks _failed;
    private int _failures;
    private int _searches;
    private int _mostLivePoints;

    public Exploration Exploration => exploration;

    public Region Region => exploration.Region;

    public double LogMass => Region.LogMass;

    /// <summary>For each comb that has been scanned here or in a larger region, the score of each cell.</summary>
    public Dictionary<int, double[]> Scores { get; init; } = [];

    /// <summary>The importance draws, if they are the estimate.</summary>
    public WeightedDraws? Draws { get; private set; }

    /// <summary>The greatest log likelihood that is known to occur in the region, from a scan.</summary>
    public double KnownBest { get; set; } = double.NegativeInfinity;

    public FailedChecks Failed => _failed | (MissedPeak ? FailedChecks.MissedPeak : FailedChecks.None);

    public double LogEvidence => Draws?.Sums.LogMean ?? exploration.Samples.LogEvidence;

    /// <summary>The variance of that.</summary>
    public double Variance => Draws is { } draws
        ? draws.Sums.Variance * (_failed == FailedChecks.HeavyTail ? HeavyTailFactor : 1)
        : exploration.Variance;

    /// <summary>The square root of the calls that it takes to reach a given variance, up to a common factor.</summary>
    public double Difficulty => Math.Sqrt(Math.Max(Draws?.Sums.Spread ?? 1, 0.05));

    /// <summary>The best samples that there are.</summary>
    public WeightedPoints Samples => Draws is { } draws ? _samples ??= draws.Samples() : exploration.Samples;

    /// <summary>The samples that tell most of the posterior's shape.</summary>
    public WeightedPoints Shape =>
        exploration.Walked is { } walked ? walked with { LogEvidence = LogEvidence } : Samples;

    /// <summary>
    /// The nested runs that explored the region, if they can be its chain: they must be of the declared model, and
    /// agree with the evidence.
    /// </summary>
    public NestedExploration? OwnChain => Nested is { } nested && evaluator.Model.CompletionLength == 0
        && (Draws is null || Math.Abs(Excess(Draws.Sums)) < 3.5) ? nested : null;

    private RegionChain Path => field ??= new(evaluator.Declared, Region, effort.BulkLivePoints, _chainStream);

    private NestedExploration? Nested => exploration as NestedExploration;

    private bool IsHard => _pilots.Count > 0 && _pilots[^1].Sums.Spread > EasySpread;

    private bool IsExact => Region.Dimensions == 0 || exploration.Variance == 0
        || double.IsNegativeInfinity(exploration.Samples.LogEvidence);

    /// <summary>A search stops somewhat short of its peak, and more so in more dimensions.</summary>
    private bool MissedPeak => KnownBest > double.NegativeInfinity
        && Math.Max(exploration.Samples.Best.LogLikelihood, BestDrawn) < KnownBest - 3 - (Region.Dimensions / 2.0);

    private double BestDrawn => Draws is { } draws
        ? Enumerable.Range(0, draws.KeptCount).Max(draws.LogLikelihood)
        : double.NegativeInfinity;

    /// <summary>Like all steps here, it yields the calls of each batch before making them.</summary>
    /// <param name="rival">The greatest evidence of the model's other regions, with their prior masses.</param>
    public IEnumerable<int> Explore(double rival) => Exploring(exploration.Steps(rival - LogMass));

    /// <summary>Does what the goal still asks for, which may be nothing.</summary>
    public IEnumerable<int> Improve(Goal goal)
    {
        while ((NextStage(goal) ?? ExtendChain(goal)) is { } stage)
        {
            foreach (int calls in stage)
            {
                yield return calls;
            }
        }
    }

    /// <summary>Only improves the samples, by one round of pilots: enough to measure a covariance.</summary>
    public IEnumerable<int> Survey() => Sharpen(
        new Goal(double.PositiveInfinity, 100 + (Region.Dimensions * Region.Dimensions), 1024, 0, 0,
            double.PositiveInfinity));

    /// <summary>A guess at the calls that the goal still asks for.</summary>
    public double CallsLeft(Goal goal) =>
        IsExact ? 0 : Math.Max(1.2 * goal.Draws(Draws?.Sums.Spread ?? 1) - (Draws?.Sums.Count ?? -2000), 0);

    /// <summary>The region's chain, as points of the declared model in the sampler's order.</summary>
    public IEnumerable<NestedPoint> Chain() => OwnChain is { } nested
        ? nested.Record.Points.Select(point => point with { Position = Region.InCube(point.Position) })
        : Path.Points(Samples);

    private RandomStream NextStream() => new(_random.NextBits());

    /// <summary>How many errors the draws' evidence lies above that of exploring.</summary>
    private double Excess(WeightSums sums) =>
        (sums.LogMean - exploration.Samples.LogEvidence) / Math.Sqrt(sums.Variance + exploration.Variance);

    private bool Matters(Goal goal) => goal.NegligibleLogEvidence
        < Math.Max(exploration.Samples.LogEvidence + (3 * Math.Sqrt(exploration.Variance)), _lastLogMean);

    private IEnumerable<int> Exploring(IEnumerable<int> steps)
    {
        long before = evaluator.Ledger.Calls;
        foreach (int calls in steps)
        {
            yield return calls;
        }

        _pilotAllowance +=
            effort.Combines ? 0
            : Nested is null ? PilotSeconds / effort.PointSeconds
            : PilotShare * (evaluator.Ledger.Calls - before);
    }

    private IEnumerable<int>? ExtendChain(Goal goal)
    {
        int wanted = (int)Math.Max(Math.Max(effort.PathShare * goal.LivePoints, goal.OwnLivePoints), 4);
        return OwnChain is null && Path.LivePoints < 0.75 * wanted ? Path.Draw(Samples, wanted) : null;
    }

    private IEnumerable<int>? NextStage(Goal goal)
    {
        if (_searches < MostRetries && KnownBest > goal.NegligibleLogEvidence && MissedPeak)
        {
            _searches++;
            return StartAgain();
        }

        if (OwnChain is { } chain && chain.LivePoints < 0.75 * goal.LivePoints)
        {
            return Exploring(chain.Add(goal.LivePoints - chain.LivePoints));
        }

        // A posterior that is pressed against rejected points is ragged with rounding, and no effort smooths it.
        bool ragged = evaluator.Ledger.Rejected > evaluator.Ledger.Calls / 2;
        bool givenUp = _failed != FailedChecks.None && (_failures > MostRetries || ragged || !Matters(goal));
        if (IsExact || (givenUp && Draws is null))
        {
            return IsExact || ragged || !Matters(goal) || Nested is not { } nested ? null : GrowNested(nested, goal);
        }

        if (_failed != FailedChecks.None && !givenUp
            && !(goal.IsEarly && _failed == FailedChecks.HeavyTail && Draws is not null))
        {
            return Retry(goal);
        }

        if (Draws is not { } draws)
        {
            return Sharpen(goal);
        }

        if (IsHard && Matters(goal) && (goal.IsEarly || _drawsAreEarly))
        {
            return goal.IsEarly ? null : Sharpen(goal);
        }

        // Where no refit has tamed the tail, more draws may still bury it.
        if (_failed == FailedChecks.HeavyTail && Matters(goal)
            && draws.Sums.Count * effort.PointSeconds < PatientSeconds)
        {
            return DrawAndJudge(2 * draws.Sums.Count, goal);
        }

        // Going on until the scatter looks small stops soonest where no heavy weight has shown, which biases the mean.
        // So hard draws are added to only for the precision, or if their number was far too small.
        double count = draws.Sums.Count;
        double needed = Math.Max(Needed(goal, draws), Matters(goal) ? count * Variance / goal.Variance : 0);
        needed = _failed == FailedChecks.HeavyTail ? Math.Min(needed, HopelessSeconds / effort.PointSeconds) : needed;
        bool enough = needed <= count || (IsHard && needed < 2 * count && Variance <= goal.Variance);
        bool refitPays = _pilotsDrawn < MostPilots && draws.Sums.Spread < 0.95 * _spreadBeforeRefit;
        return enough ? null
            : needed > 8 * count && refitPays ? Sharpen(goal)
            : DrawAndJudge(Math.Min(1.1 * needed, 8 * count), goal);
    }

    /// <summary>Where importance sampling has failed, more live points are the only way to the precision.</summary>
    private IEnumerable<int>? GrowNested(NestedExploration nested, Goal goal)
    {
        _mostLivePoints = _mostLivePoints > 0 ? _mostLivePoints : MostGrowth * nested.LivePoints;
        double shortfall = Math.Max(nested.Variance / goal.Variance, goal.Samples / nested.Record.EffectiveSize);
        double wanted = Math.Min(1.2 * shortfall * nested.LivePoints, _mostLivePoints);
        return shortfall > 1 && wanted > nested.LivePoints ? nested.Add(wanted - nested.LivePoints) : null;
    }

    private double Needed(Goal goal, WeightedDraws draws) =>
        Math.Min(goal.Draws(draws.Sums.Spread), Matters(goal) ? double.PositiveInfinity : 2 * goal.LeastDraws);

    private IEnumerable<int> StartAgain()
    {
        foreach (int calls in Exploring(exploration.StartAgain()))
        {
            yield return calls;
        }

        (Draws, exploration.Walked, _failed, _drawsAreEarly) = (null, null, FailedChecks.None, false);
    }

    private IEnumerable<int> Retry(Goal goal)
    {
        _pilotsDrawn = 0;
        _pilotAllowance = Math.Max(_pilotAllowance, 0) + (Nested is null ? 2 * _failures * _draws!.KeptCount : 0);
        IEnumerable<int> search = _failed == FailedChecks.MethodsDisagree ? StartAgain()
            : Nested is { } nested ? Exploring(nested.Add(nested.LivePoints))
            : [];
        return search.Concat(Sharpen(goal));
    }

    private IEnumerable<int> DrawAndJudge(double total, Goal goal)
    {
        evaluator.Ledger.Begin(Stage.Weighing);
        WeightedDraws draws = _draws!;
        foreach (int calls in draws.DrawUpTo(total))
        {
            yield return calls;
        }

        // A steep tail is harmless while even its greatest weight is a small part of the sum, or of the whole evidence.
        WeightSums sums = draws.Sums;
        bool heavy =
            sums.EffectiveSize < 25
                || (sums.Sum < Math.Min(30, 100 * goal.Share) && ParetoTail.Shape(draws.LogWeights) > ParetoTail.Limit);

        // An unbiased mean of positive weights is rarely far too high, so one that lies above is believed. It calls
        // for a new search only if exploring must have lost a mode.
        double excess = Excess(sums), gap = sums.LogMean - exploration.Samples.LogEvidence;
        bool disagree = excess < -5 || (excess > 5 && gap > (effort.IsCheapToNest ? 0 : FunnelLag));
        _lastLogMean = sums.LogMean;
        _failed = heavy ? FailedChecks.HeavyTail : disagree ? FailedChecks.MethodsDisagree : FailedChecks.None;
        _failures += _failed == FailedChecks.None ? 0 : 1;
        if (_failed == FailedChecks.MethodsDisagree && excess > 0 && _failures > MostRetries && gap < FunnelLag)
        {
            _failed = FailedChecks.None;
        }

        // Tempering has no evidence of its own to fall back on.
        bool stands = _failed == FailedChecks.None || Nested is null || (!heavy && excess > 0);
        (Draws, _samples) = (stands && sums.Sum > 0 ? draws : null, null);
    }
}
