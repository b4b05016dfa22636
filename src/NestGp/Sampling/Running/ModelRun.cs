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
    private RandomStream _random;

    public ModelRun(MarginalModel model, Supervisor supervisor, SamplerOptions options, RandomStream random)
    {
        (Model, Effort, _random) = (model, new Effort(model, options), random);
        Evaluator = new Evaluator(model, supervisor, new Ledger(), _random.NextBits());
        _starts = new Starts(model, Effort);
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

    public bool IsExplored { get; private set; }

    /// <summary>Whether a scan left contending peaks unclimbed.</summary>
    public bool LeftPeaks { get; private set; }

    /// <summary>ln(Π Z).</summary>
    public double LogWeightedEvidence => Model.LogWeight + LogSum.Of(Regions.Select(Term));

    /// <summary>A guess at the time that exploring and a first estimate take.</summary>
    public double ExpectedSeconds => (Donors.Count == 0 ? Effort.NestedSeconds : 2 * Effort.TemperingSeconds)
        + (Inherited().Count < Model.Combs.Count ? 3 * Effort.SweepSeconds : 0)
        + (Model.Dimensions == 0 ? 0 : 2000 * Effort.PointSeconds);

    private Region Whole => Region.Whole(Model.Dimensions, Model.Combs);

    private double BestTerm => Regions.Select(Term).DefaultIfEmpty(double.NegativeInfinity).Max();

    public IEnumerable<int> DrawFirst()
    {
        (int d, int count) = (Model.Dimensions, Model.Dimensions == 0 ? 1 : FirstDraws);
        yield return count;
        double[] cube = [.. Enumerable.Range(0, count * d).Select(_ => _random.NextUniform())];
        Evaluations values = Evaluator.LogLikelihoods(cube, count, 0, Tolerance.Exact);
        First = new NestedRecord(values.LogLikelihoods.Select((value, i) =>
            new NestedPoint(cube[(i * d)..((i + 1) * d)], value, double.NegativeInfinity)
            {
                Completion = values.Completion(i),
            }));
    }

    /// <summary>Explores the model, and gives each narrow peak of its combs a region of its own.</summary>
    public IEnumerable<int> Explore()
    {
        Findings[] told = [.. Donors.Select(donor => new Findings(donor.Modes(), Origins(donor)))];
        foreach (RegionRun run in FirstRegions(told))
        {
            double rival = BestTerm;
            Regions.Add(run);
            foreach (int calls in run.Explore(rival))
            {
                yield return calls;
            }
        }

        int[] combs = [.. Enumerable.Range(0, Model.Combs.Count)];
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
                int[] pending = [.. waiting.Where(next => next.Run == run).Select(next => next.Comb)];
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
        return pairs.TrueForAll(pair => pair.Own >= 0) ? pairs : [];
    }

    private IEnumerable<RegionRun> FirstRegions(Findings[] told)
    {
        if (Donors.Count == 0)
        {
            // A run that can be the model's chain as it stands starts with the live points that this needs.
            bool isChain = Model.Combs.Count == 0 && Model.CompletionLength == 0;
            int size = (int)Math.Max(Effort.Floor, isChain ? PriorShare * Effort.LivePoints : 0);
            return [NewRun(new NestedExploration(Evaluator, Whole, size, NextStream()), [])];
        }

        List<(int Own, int Donors)> pairs = Inherited();
        if (pairs.Count == 0)
        {
            return [NewRun(Search(Whole, Whole, _starts.From(Whole, told, thorough: true)), [])];
        }

        Region Copy(Region region) => pairs.Aggregate(Whole, (copy, pair) => copy.With(pair.Own, region, pair.Donors));
        RegionRun widest = Donors[0].Regions.MaxBy(run => run.LogMass)!;
        return Donors[0].Regions.OrderByDescending(Term).Select(run => NewRun(
            Search(Copy(run.Region), Copy(run.Exploration.Guide), _starts.From(Copy(run.Region), told, run == widest)),
            pairs.Where(pair => run.Scores.ContainsKey(pair.Donors))
                .ToDictionary(pair => pair.Own, pair => run.Scores[pair.Donors])));
    }

    /// <summary>
    /// The widest region is scanned along a new comb however improbable it is so far, since that is where a kernel's
    /// period may take the place of a signal's.
    /// </summary>
    private bool IsWorthScanning(RegionRun run, int comb, bool scannedBefore) =>
        run.Region.Cells(comb).Count >= CombScan.LeastCells && double.IsFinite(run.LogEvidence)
        && (Term(run) > BestTerm - NegligibleGap || (!scannedBefore && run == Regions.MaxBy(other => other.LogMass)));

    /// <summary>Gives a part for each peak and then one for the rest; or none, if the run can stay as it is.</summary>
    private IEnumerable<int> Scan(RegionRun run, int comb, double[]? earlier, Findings[] told, List<RegionRun> parts)
    {
        var scan = new CombScan(Evaluator, run.Exploration, comb, earlier, NextStream());
        foreach (int calls in scan.Steps())
        {
            yield return calls;
        }

        _summits.AddRange(scan.Climbers.Values);
        LeftPeaks |= scan.RanOutOfClimbers && Term(run) > BestTerm - NegligibleGap;
        var division = new CombDivision(Model.Combs[comb], run.Region.Cells(comb), scan);
        Region guide = run.Exploration.Guide;
        Region restGuide = guide.With(comb, division.Rest, earlier is null ? division.Guide : guide.Shares(comb));
        run.Scores[comb] = earlier ?? division.Scores;
        run.KnownBest = KnownBest(run.Region);
        if (division.Peaks.Count == 0 && (earlier is not null || run.Exploration is NestedExploration))
        {
            run.Exploration.Guide = earlier is null ? restGuide : guide;
            yield break;
        }

        Region rest = run.Region.With(comb, division.Rest);
        Findings own = new([.. ModesOf(run)], [.. Enumerable.Range(0, Model.Dimensions)]);
        List<Start> restStarts = _starts.From(rest, [own, .. told], thorough: division.Peaks.Count > 0);
        restStarts.AddRange(_starts.AtHighest(rest, scan.Climbers.Values, run.Samples, NextStream()));
        IEnumerable<Exploration> searches = division.Peaks.Select(peak =>
        {
            Region region = run.Region.With(comb, peak.Cells);
            return Search(
                region, guide.With(comb, peak.Cells), _starts.AtSummit(region, peak.Summit, run.Samples, NextStream()));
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
