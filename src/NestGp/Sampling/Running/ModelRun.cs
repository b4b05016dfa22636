using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>One model's part of a run: it explores the model, and divides it into regions along its combs.</summary>
internal sealed class ModelRun
{
    /// <summary>The draws from the prior that give a model something to report under any limit.</summary>
    public const int FirstDraws = 2;

    private const int ScansForEachFurtherComb = 6;

    /// <summary>A region this far in ln Z below the model's best is not scanned again.</summary>
    private const double NegligibleGap = 12;

    private readonly List<Climber> _summits = [];
    private readonly Starts _starts;
    private readonly SamplerOptions _options;
    private readonly RandomStream _firstStream;
    private RandomStream _random;
    private OrbitSearch? _orbits;

    public ModelRun(Evaluator evaluator, SamplerOptions options, RandomStream random)
    {
        (Evaluator, Model, _options, _random) = (evaluator, evaluator.Model, options, random);
        _firstStream = random.Fork(0);
        Effort = new Effort(Model, options);
        _starts = new Starts(Model, Effort);
    }

    public MarginalModel Model { get; }

    public Effort Effort { get; }

    public Evaluator Evaluator { get; }

    /// <summary>
    /// The models that are explored before it and give it its starts. Without any, it is explored globally.
    /// </summary>
    public IReadOnlyList<ModelRun> Donors { get; set; } = [];

    /// <summary>Its prior probability among the models that are weighed together.</summary>
    public double PriorShare { get; init; } = 1;

    public List<RegionRun> Regions { get; } = [];

    /// <summary>The first draws, as a nested run that ended at once.</summary>
    public NestedRecord? First { get; private set; }

    /// <summary>Whether it has nothing to report yet.</summary>
    public bool IsBlank => First is null && Regions.TrueForAll(region => region.Samples.Points.Length == 0);

    public bool IsExplored { get; private set; }

    /// <summary>Whether a scan left contending peaks unclimbed.</summary>
    public bool LeftPeaks { get; private set; }

    /// <summary>ln(Π Z).</summary>
    public double LogWeightedEvidence => Model.LogWeight + LogSum.Of(Regions.Select(Term));

    /// <summary>A guess at the time that exploring and a first estimate take.</summary>
    public double ExpectedSeconds =>
        (Model.Orbits is not null ? 8 * Effort.TemperingSeconds
            : Donors.Count == 0 && !Effort.IsTemperedFromPrior ? Effort.NestedSeconds
            : 2 * Effort.TemperingSeconds)
        + (Inherited().Count < Model.Combs.Count ? 3 * Effort.SweepSeconds : 0)
        + (Model.Dimensions == 0 ? 0 : 2000 * Effort.PointSeconds);

    private Region Whole => Model.Whole;

    private double BestTerm => Regions.Select(Term).DefaultIfEmpty(double.NegativeInfinity).Max();

    /// <param name="contour">A draw that cannot reach this may get any value below it.</param>
    public IEnumerable<int> DrawFirst(double contour)
    {
        (int d, int count) = (Model.Dimensions, Model.Dimensions == 0 ? 1 : FirstDraws);
        yield return count;
        RandomStream stream = _firstStream;
        double[] cube = [.. Enumerable.Range(0, count * d).Select(_ => stream.NextUniform())];
        Evaluations values = Evaluator.LogLikelihoods(cube, count, stream.NextBits(), new Tolerance(contour));
        First = new NestedRecord(values.LogLikelihoods.Select((value, i) =>
            new NestedPoint(cube[(i * d)..((i + 1) * d)], value, double.NegativeInfinity)
            {
                Completion = values.Completion(i),
            }));
    }

    /// <summary>Explores the model, and gives each narrow peak of its combs a region of its own.</summary>
    /// <param name="logRivals">ln Σ Π Z over the models that were finished before it began.</param>
    public IEnumerable<int> Explore(double logRivals) =>
        Model.Orbits is null
            ? ExploreCombs()
            : ExploreOrbits(logRivals + Math.Log(Allocation.RuledOut) - Model.LogWeight);

    /// <summary>
    /// A donor has fewer orbits and is otherwise the same, so the search goes on from where it ended.
    /// </summary>
    private IEnumerable<int> ExploreOrbits(double ruledOut)
    {
        var search = new OrbitSearch(Evaluator, _options, ruledOut, NextStream());
        if (Donors is [{ _orbits: { } fewer }])
        {
            search.Continue(fewer);
        }
        else
        {
            var root = new ModelRun(search.Layout.Part(0), _options, NextStream()) { Donors = Donors, PriorShare = 0 };
            foreach (int calls in root.ExploreCombs())
            {
                yield return calls;
            }

            search.Begin(root.Regions);
        }

        var regions = new OrbitRegions(Evaluator, search, Effort, NextStream());
        foreach (int calls in search.Steps().Concat(regions.Steps()))
        {
            yield return calls;
        }

        foreach (int calls in Add(regions.Explorations.Select(
            each => new RegionRun(Evaluator, each.Search, Effort, NextStream()) { KnownBest = each.KnownBest })))
        {
            yield return calls;
        }

        (_orbits, IsExplored) = (search, true);
    }

    private IEnumerable<int> Add(IEnumerable<RegionRun> runs)
    {
        foreach (RegionRun run in runs)
        {
            double rival = BestTerm;
            Regions.Add(run);
            foreach (int calls in run.Explore(rival))
            {
                yield return calls;
            }
        }
    }

    private IEnumerable<int> ExploreCombs()
    {
        Evaluator.KnownLevel = LogSum.Of(Donors.SelectMany(donor => donor.Regions.Select(Term)));
        Findings[] told = [.. Donors.Select(donor => new Findings(donor.Modes(), Origins(donor)))];
        told = Effort.Combines ? [told[0].Joined(told.Skip(1), NextStream())] : told;
        foreach (int calls in Add(FirstRegions(told)))
        {
            yield return calls;
        }

        int[] combs = [.. Enumerable.Range(0, Model.Combs.Count)];

        // The donors of a combination have scanned its combs. Only peaks of any but the first are not its own already.
        combs = Effort.Combines && Donors.Skip(1).All(donor => donor.Regions.Count == 1) ? [] : combs;
        List<(RegionRun Run, int Comb)> waiting = [.. Regions.SelectMany(run => combs.Select(comb => (run, comb)))];
        for (int scans = 1 + (ScansForEachFurtherComb * (combs.Length - 1)); scans > 0 && waiting.Count > 0;)
        {
            (RegionRun run, int comb) = waiting.MaxBy(next => Term(next.Run));
            waiting.Remove((run, comb));
            double[]? earlier = Inherited().Any(pair => pair.Own == comb) ? run.Scores.GetValueOrDefault(comb) : null;
            if (!IsWorthScanning(run, comb, earlier is not null))
            {
                continue;
            }

            scans--;
            List<RegionRun> parts = [];
            foreach (int calls in Scan(run, comb, earlier, told, parts))
            {
                yield return calls;
            }

            // Only now do the parts replace the whole, so a run that is cut short never counts a cell twice.
            if (parts.Count > 0)
            {
                Regions.Remove(run);
                Regions.AddRange(parts);
                int[] pending =
                    [.. waiting.Where(next => next.Run == run).Select(next => next.Comb)
                        .Except(run.Region.Rivals(comb))];
                waiting.RemoveAll(next => next.Run == run);
                waiting.AddRange(pending.Select(other => (parts[^1], other)));
                waiting.AddRange(
                    parts.SkipLast(1).SelectMany(peak => combs.Where(c => c != comb).Select(other => (peak, other))));
            }
        }

        IsExplored = true;
    }

    private static double Term(RegionRun run) => run.LogMass + run.LogEvidence;

    /// <summary>Every mode of every region, by falling evidence.</summary>
    private List<WeightedPoints> Modes() =>
        [.. Regions.SelectMany(ModesOf).OrderByDescending(mode => mode.LogEvidence)];

    private static IEnumerable<WeightedPoints> ModesOf(RegionRun run) =>
        run.Exploration.LesserModes.Prepend(run.Samples)
        .Where(mode => double.IsFinite(mode.LogEvidence))
        .Select(mode => mode with { LogEvidence = mode.LogEvidence + run.LogMass });

    /// <summary>
    /// A kernel that is nothing like this one tells of the signal alone, since its noise covers its misfit.
    /// </summary>
    private int[] Origins(ModelRun donor)
    {
        int[] origins = Sharing.Origins(Model, donor.Model);
        if (Effort.Combines)
        {
            return [.. origins.Select(
                (origin, i) => origin >= 0 && donor.Model.Coordinates[origin] == Model.Coordinates[i] ? origin : -1)];
        }

        bool alike = donor == Donors[0]
            || origins.Where((origin, i) => origin >= 0 && Model.Coordinates[i].Part == Describes.Process).Any();
        return [.. origins.Select((origin, i) => alike || Model.Coordinates[i].Part == Describes.Signal ? origin : -1)];
    }

    /// <summary>The combs along which it takes over its first donor's regions: all of the donor's, or none.</summary>
    private List<(int Own, int Donors)> Inherited()
    {
        if (Donors is not [var donor, ..])
        {
            return [];
        }

        static string Name(MarginalModel model, Comb comb) => model.Coordinates[comb.Dimension].Name;
        List<Comb> own = [.. Model.Combs];
        List<(int Own, int Donors)> pairs = [.. donor.Model.Combs.Select((comb, index) => (own.FindIndex(
            each => Name(Model, each) == Name(donor.Model, comb) && each.Edges.Length == comb.Edges.Length), index))];

        // A region that counts labellings holds only among the same interchangeable terms.
        bool symmetric = Model.SymmetricCombs.Length + donor.Model.SymmetricCombs.Length > 0;
        bool same = pairs.Count == own.Count && pairs.TrueForAll(pair => pair.Own == pair.Donors)
            && Model.SymmetricCombs.SelectMany(g => g).SequenceEqual(donor.Model.SymmetricCombs.SelectMany(g => g));
        return pairs.TrueForAll(pair => pair.Own >= 0) && (same || !symmetric) ? pairs : [];
    }

    private IEnumerable<RegionRun> FirstRegions(Findings[] told)
    {
        if (Donors.Count == 0)
        {
            return Whole.AtCorners().Select(region => NewRun(SearchFromPrior(region), []));
        }

        List<(int Own, int Donors)> pairs = Inherited();
        if (pairs.Count == 0)
        {
            return Whole.AtCorners()
                .Select(region => NewRun(Search(region, region, _starts.From(region, told, thorough: true)), []));
        }

        Region Copy(Region region) => pairs.Aggregate(Whole, (copy, pair) => copy.With(pair.Own, region, pair.Donors));
        RegionRun widest = Donors[0].Regions.MaxBy(run => run.LogMass)!;
        return Donors[0].Regions.OrderByDescending(Term).SelectMany(
            run => Copy(run.Region).AtCorners().Zip(Copy(run.Exploration.Guide).AtCorners(), (region, guide) => NewRun(
                Search(region, guide, _starts.From(region, told, run == widest || region.IsInCorner)),
                pairs.Where(pair => run.Scores.ContainsKey(pair.Donors))
                    .ToDictionary(pair => pair.Own, pair => run.Scores[pair.Donors]))));
    }

    private Exploration SearchFromPrior(Region region)
    {
        if (Effort.IsTemperedFromPrior)
        {
            return new HintedExploration(Evaluator, region, _starts.FromPrior, Effort, NextStream());
        }

        // A run that can be the model's chain as it stands starts with the live points that this needs.
        bool isChain = Model.Combs.Count == 0 && Model.CompletionLength == 0;
        int size = (int)Math.Max(Effort.Floor, isChain ? PriorShare * Effort.LivePoints : 0);
        return new NestedExploration(Evaluator, region, size, NextStream()) { IsRough = Effort.IsRough };
    }

    /// <summary>
    /// The widest region is scanned along a new comb however improbable it is so far, since that is where a kernel's
    /// period may take the place of a signal's. So is a corner, where a period is all that it may have to show.
    /// </summary>
    private bool IsWorthScanning(RegionRun run, int comb, bool scannedBefore) =>
        run.Region.Cells(comb).Count >= CombScan.LeastCells && double.IsFinite(run.LogEvidence)
        && (Term(run) > BestTerm - NegligibleGap
            || (!scannedBefore && (run.Region.IsInCorner || run == Regions.MaxBy(other => other.LogMass))));

    /// <summary>Gives a part for each peak and then one for the rest; or none, if the run can stay as it is.</summary>
    private IEnumerable<int> Scan(RegionRun run, int comb, double[]? earlier, Findings[] told, List<RegionRun> parts)
    {
        var scan = new CombScan(Evaluator, run.Region, run.Exploration.Samples, comb, earlier, NextStream());
        foreach (int calls in scan.Steps())
        {
            yield return calls;
        }

        _summits.AddRange(scan.Climbers.Values);
        LeftPeaks |= scan.RanOutOfClimbers && Term(run) > BestTerm - NegligibleGap;
        var division = new CombDivision(Model.Combs[comb], run.Region.Cells(comb), scan);
        Region guide = run.Exploration.Guide;
        Region restGuide = guide.WithRest(comb, division.Rest, earlier is null ? division.Guide : guide.Shares(comb));
        run.Scores[comb] = earlier ?? division.Scores;
        run.KnownBest = KnownBest(run.Region);
        if (division.Peaks.Count == 0 && (earlier is not null || run.Exploration is NestedExploration))
        {
            run.Exploration.Guide = earlier is null ? restGuide : guide;
            yield break;
        }

        Region rest = run.Region.WithRest(comb, division.Rest);
        Findings own = new([.. ModesOf(run)], [.. Enumerable.Range(0, Model.Dimensions)]);
        List<Start> restStarts = _starts.From(rest, [own, .. told], thorough: division.Peaks.Count > 0);
        restStarts.AddRange(_starts.AtHighest(rest, scan.Climbers.Values, run.Samples, NextStream()));
        IEnumerable<Exploration> searches = division.Peaks.Select((peak, i) =>
        {
            int[] others = run.Region.Rivals(comb).Length == 0
                ? []
                : [.. run.Region.Cells(comb).Except(division.Peaks.Take(i).SelectMany(before => before.Cells))];
            Region region = run.Region.WithPeak(comb, peak.Cells, others);
            List<Start> starts = _starts.AtSummit(region, peak.Summit, run.Samples, NextStream());
            return Search(region, guide.WithPeak(comb, peak.Cells, others), starts);
        });
        double rival = Regions.Where(other => other != run).Select(Term).DefaultIfEmpty(double.NegativeInfinity).Max();
        foreach (Exploration search in searches.Append(Search(rest, restGuide, restStarts)))
        {
            RegionRun part = NewRun(search, new(run.Scores));
            foreach (int calls in part.Explore(rival))
            {
                yield return calls;
            }

            parts.Add(part);
            rival = Math.Max(rival, Term(part));
        }
    }

    private RandomStream NextStream() => new(_random.NextBits());

    private double KnownBest(Region region) => _summits.Where(summit => region.Contains(summit.Point))
        .Select(summit => summit.LogLikelihood).DefaultIfEmpty(double.NegativeInfinity).Max();

    private Exploration Search(Region region, Region guide, List<Start> starts) => Effort.IsCheapToNest
        ? new NestedExploration(Evaluator, region, Effort.Floor, NextStream()) { Guide = guide }
        : new HintedExploration(Evaluator, region, starts, Effort, NextStream()) { Guide = guide };

    private RegionRun NewRun(Exploration exploration, Dictionary<int, double[]> scores) =>
        new(Evaluator, exploration, Effort, NextStream())
        {
            KnownBest = KnownBest(exploration.Region),
            Scores = scores,
        };
}
