using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// All the work on one region: nested runs explore it, then importance sampling sharpens its evidence and checks it.
/// Draws that taught the proposal are not used in the estimate. If the weights have a heavy tail, or the two methods
/// disagree, both start again with more live points; if that does not help, the nested value stands.
/// </summary>
internal sealed class RegionRun(Evaluator evaluator, Region region, int floor, RandomStream random)
{
    private const int MostRetries = 2;
    private const int MostPilots = 12;
    private const double CheapSeconds = 0.2, DearSeconds = 5;

    /// <summary>
    /// Pilots go on for this share of the calls that exploring took. Each reaches further along the thin arms of a
    /// hard posterior, which no statistic of the earlier draws reveals.
    /// </summary>
    private const double PilotShare = 0.12;

    /// <summary>A posterior is not hard if a proposal gives weights with less relative variance than this.</summary>
    private const double EasySpread = 1.2;

    /// <summary>Nested sampling alone may multiply its live points by this in pursuit of the precision.</summary>
    private const int MostGrowth = 8;

    private readonly List<NestedRun> _runs = [];
    private readonly List<WeightedDraws> _pilots = [];
    private RandomStream _random = random;
    private NestedRecord? _record;
    private WeightedDraws? _draws;
    private bool _drawsPassed;
    private double _lastLogMean = double.NegativeInfinity;
    private double _spreadBeforeRefit;
    private double _pilotAllowance;
    private int _pilotsDrawn;
    private Doubts _doubts;
    private int _failures;
    private int _searches;
    private int _mostLivePoints;

    public Region Region => region;

    /// <summary>The same cells as the region, stretched where a scan found the posterior to be.</summary>
    public Region Guide { get => field ?? region; set; }

    public NestedRecord Record => _record ?? new NestedRecord(_runs.SelectMany(run => run.Points));

    public IEnumerable<InsertionRanks> Ranks => _runs.Select(run => run.Ranks);

    /// <summary>The importance draws, if they are the estimate.</summary>
    public WeightedDraws? Draws => _drawsPassed ? _draws : null;

    /// <summary>The greatest log likelihood that is known to occur in the region, from outside its runs.</summary>
    public double KnownBest { get; set; } = double.NegativeInfinity;

    public Doubts Doubts => _doubts | (MissedPeak ? Doubts.MissedPeak : Doubts.None);

    public double LogEvidence => Draws?.Sums.LogMean ?? Record.LogEvidence;

    /// <summary>The square root of the calls that it takes to reach a given variance, up to a common factor.</summary>
    public double Difficulty => Math.Sqrt(Math.Max(Draws?.Sums.Spread ?? 1, 0.05));

    public double Variance => Draws?.Sums.Variance ?? Record.Variance;

    public bool IsExplored => _runs.Count > 0;

    private int LivePoints => _runs.Sum(run => run.Size);

    /// <summary>What the model's calls have cost so far, by formula.</summary>
    private double Seconds => evaluator.Calls * evaluator.Model.Cost;

    private bool IsExact => region.Dimensions == 0 || Record.Variance == 0;

    /// <summary>A run stops somewhat short of its peak, and more so in more dimensions.</summary>
    private bool MissedPeak => Record.Points[^1].LogLikelihood < KnownBest - 3 - (region.Dimensions / 2.0);

    /// <summary>Adds a nested run. Like all steps here, it yields the calls of each batch before making them.</summary>
    public IEnumerable<int> Explore(double livePoints)
    {
        var run = new NestedRun(evaluator, region, (int)Math.Max(livePoints, floor), NextStream());
        _runs.Add(run);
        _record = null;
        long before = evaluator.Calls;
        foreach (int calls in run.Steps())
        {
            yield return calls;
        }

        _record = Record;
        _pilotAllowance += PilotShare * (evaluator.Calls - before);
    }

    /// <summary>The nested points that lie in a part of the region, in that part's coordinates.</summary>
    public IEnumerable<NestedPoint> PointsIn(Region part) =>
        from point in Record.Points
        let cube = region.InCube(point.Position)
        where part.Contains(cube)
        select point with { Position = part.InRegion(cube) };

    /// <summary>
    /// The points of a larger region that lie in this one are a nested run themselves. They are taken if they never
    /// grew few, or if calls are dear and they died out because this region has next to none of the evidence.
    /// </summary>
    public void Inherit(RegionRun whole)
    {
        NestedPoint[] points = [.. whole.PointsIn(region)];
        if (2 * points.Count(point => double.IsNegativeInfinity(point.BirthContour)) < floor)
        {
            return;
        }

        var record = new NestedRecord(points);
        double lastContour = whole.Record.Points.TakeLast(whole.LivePoints).First().LogLikelihood;
        int size = points.Count(point => point.LogLikelihood >= lastContour);
        bool populous = 2 * size >= floor && record.LiveCounts.SkipLast(size).All(count => 4 * count >= floor);
        if (populous || (Seconds > DearSeconds && points[^1].LogLikelihood < whole.Record.LogEvidence - 10))
        {
            _runs.Add(new NestedRun(evaluator, region, size, NextStream()) { Dead = [.. points] });
            _record = record;
        }
    }

    /// <summary>Does what the goal still asks for, which may be nothing.</summary>
    public IEnumerable<int> Improve(Goal goal)
    {
        while (NextStage(goal) is { } stage)
        {
            foreach (int calls in stage)
            {
                yield return calls;
            }
        }
    }

    /// <summary>A guess at the calls that the goal still asks for.</summary>
    public double CallsLeft(Goal goal) =>
        IsExact ? 0 : Math.Max(1.2 * goal.Draws(Draws?.Sums.Spread ?? 1) - (Draws?.Sums.Count ?? -2000), 0);

    private RandomStream NextStream() => new(_random.NextBits());

    private bool Matters(Goal goal) =>
        Math.Max(Record.LogEvidence + (3 * Math.Sqrt(Record.Variance)), _lastLogMean) > goal.NegligibleLogEvidence;

    private IEnumerable<int>? NextStage(Goal goal)
    {
        if (MissedPeak && _searches < MostRetries && KnownBest > goal.NegligibleLogEvidence)
        {
            _searches++;
            return StartAgain();
        }

        if (LivePoints < 0.75 * goal.LivePoints)
        {
            return Explore(goal.LivePoints - LivePoints);
        }

        // A posterior that is pressed against rejected points is ragged with rounding, and no effort smooths it.
        bool ragged = evaluator.Rejected > evaluator.Calls / 2;
        if (IsExact || (_failures > 0 && Draws is null && (ragged || !Matters(goal))))
        {
            return null;
        }

        if (_failures > MostRetries && Draws is null)
        {
            _mostLivePoints = _mostLivePoints > 0 ? _mostLivePoints : MostGrowth * LivePoints;
            double shortfall = Math.Max(Record.Variance / goal.Variance, goal.Samples / Record.EffectiveSize);
            double wanted = Math.Min(1.2 * shortfall * LivePoints, _mostLivePoints);
            return shortfall > 1 && wanted > LivePoints ? Explore(wanted - LivePoints) : null;
        }

        if (Draws is not { } draws)
        {
            return _failures == 0 ? Sharpen(goal) : Retry(goal);
        }

        double needed = Needed(goal, draws);
        bool refitPays = _pilotsDrawn < MostPilots && draws.Sums.Spread < 0.95 * _spreadBeforeRefit;
        return needed <= draws.Sums.Count ? null
            : needed > 8 * draws.Sums.Count && refitPays ? Sharpen(goal)
            : DrawAndJudge(Math.Min(1.1 * needed, 8 * draws.Sums.Count));
    }

    private double Needed(Goal goal, WeightedDraws draws) =>
        Math.Min(goal.Draws(draws.Sums.Spread), Matters(goal) ? double.PositiveInfinity : 4 * goal.LeastDraws);

    /// <summary>Replaces runs that have missed something by a larger one.</summary>
    private IEnumerable<int> StartAgain()
    {
        foreach (int calls in Explore(3 * LivePoints))
        {
            yield return calls;
        }

        _runs.RemoveRange(0, _runs.Count - 1);
        (_record, _drawsPassed) = (new NestedRecord(_runs[0].Points), false);
    }

    private IEnumerable<int> Retry(Goal goal)
    {
        _pilotsDrawn = 0;
        return (_doubts == Doubts.MethodsDisagree ? StartAgain() : Explore(LivePoints)).Concat(Sharpen(goal));
    }

    /// <summary>Refits the proposal to pilot draws for as long as that pays, then draws from it afresh.</summary>
    private IEnumerable<int> Sharpen(Goal goal)
    {
        double[][] positions = Array.ConvertAll(Record.Points, point => ToProbit(point.Position));
        double size = Math.Max(goal.LeastDraws / 2, 64 * region.Dimensions), best = double.PositiveInfinity, needed;
        WeightedDraws? pilot = _draws;
        _spreadBeforeRefit = Draws?.Sums.Spread ?? double.PositiveInfinity;
        int stalls = 0;
        double Spare() => best > EasySpread && Matters(goal) ? _pilotAllowance : 0;
        do
        {
            Learn(pilot);
            pilot = NewDraws(positions);
            foreach (int calls in pilot.DrawUpTo(size))
            {
                yield return calls;
            }

            double spread = pilot.Sums.Spread;
            (_lastLogMean, _pilotsDrawn) = (pilot.Sums.LogMean, _pilotsDrawn + 1);
            (stalls, best) = (spread < 0.85 * best ? 0 : stalls + 1, Math.Min(best, spread));
            needed = Needed(goal, pilot);
            _pilotAllowance -= size;
            size = Math.Min(Math.Max(2 * size, Math.Max(needed / 32, Spare() / 10)), 16384);
        }
        while (_pilotsDrawn < MostPilots && (Spare() > size || (needed > 2 * size && stalls < (best < 3 ? 1 : 3))));

        Learn(pilot);
        (_draws, _drawsPassed) = (NewDraws(positions), false);
        foreach (int calls in DrawAndJudge(Math.Min(goal.Draws(0), Math.Max(needed / 2, goal.LeastDraws))))
        {
            yield return calls;
        }
    }

    private void Learn(WeightedDraws? pilot)
    {
        _pilots.AddRange(pilot is null ? [] : [pilot]);
        _pilots.RemoveRange(0, Math.Max(_pilots.Count - 3, 0));
    }

    private WeightedDraws NewDraws(double[][] positions)
    {
        var pool = new SamplePool(Guide, Record, positions, _pilots);
        StudentMixture proposal = Proposal.Fit(pool, Record, positions, NextStream(), evaluator.Team);
        return new WeightedDraws(evaluator, Guide, proposal, Record.LogEvidence, NextStream());
    }

    private double[] ToProbit(double[] position) =>
        Array.ConvertAll(Guide.InRegion(region.InCube(position)), Probit.FromCube);

    private IEnumerable<int> DrawAndJudge(double total)
    {
        WeightedDraws draws = _draws!;
        foreach (int calls in draws.DrawUpTo(total))
        {
            yield return calls;
        }

        // A steep tail is harmless while even its greatest weight is a small part of the sum.
        WeightSums sums = draws.Sums;
        bool heavy = sums.EffectiveSize < 25
            || (sums.Sum < 30 && ParetoTail.Shape(draws.LogWeights) > ParetoTail.Limit);
        double excess = (sums.LogMean - Record.LogEvidence) / Math.Sqrt(sums.Variance + Record.Variance);
        _lastLogMean = sums.LogMean;
        _doubts = heavy ? Doubts.HeavyTail : Math.Abs(excess) > 5 ? Doubts.MethodsDisagree : Doubts.None;
        _failures += _doubts == Doubts.None ? 0 : 1;

        // An unbiased mean of positive weights is rarely far too high, while live points that lag in a funnel are too
        // low. Starting again then mends only the chain, so it is done where it is cheap or the gap is wide.
        double wideGap = Seconds > DearSeconds ? 6 : Seconds > CheapSeconds ? 3 : 0;
        bool settled = _failures > MostRetries || sums.LogMean - Record.LogEvidence < wideGap;
        _drawsPassed = _doubts == Doubts.None || (!heavy && excess > 0 && settled);
    }
}

/// <summary>The checks that a region's evidence failed. The numbers are stored in saved runs.</summary>
[Flags]
internal enum Doubts
{
    None = 0,
    HeavyTail = 1,
    MethodsDisagree = 2,
    MissedPeak = 4,
}
