using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A mode of a model in which some orbits lie in peaks and the others are left out. Its coordinates are those of the
/// model without any orbit, and then those of each of its own.
/// </summary>
/// <param name="Root">The region of the model without orbits that it lies in.</param>
/// <param name="Windows">The cells of each orbit's period.</param>
/// <param name="Samples">Its posterior.</param>
/// <param name="LogEvidence">With the prior mass of its cells, for one labelling.</param>
internal sealed record Configuration(Exploration Root, Window[] Windows, WeightedPoints Samples, double LogEvidence)
{
    public Visit Best { get; } = Samples.Best;

    /// <summary>Whether two of its orbits share a window.</summary>
    public bool IsShared => Windows.DistinctBy(window => window.Cells).Count() < Windows.Length;
}

/// <summary>
/// Finds the sets of peaks that a model's orbits may lie in. The modes of k orbits are grown from the good ones of
/// k − 1 by a periodogram of what these leave. Then each period of the best is scanned again given the others, since
/// the highest peak of one orbit can be an alias. It only says where to look, so it cannot bias an evidence.
/// </summary>
/// <param name="evaluator">The model.</param>
/// <param name="options">The run's settings.</param>
/// <param name="ruledOut">The log evidence below which other models rule this one out.</param>
/// <param name="random">Its stream.</param>
internal sealed class OrbitSearch(Evaluator evaluator, SamplerOptions options, double ruledOut, RandomStream random)
{
    /// <summary>The most modes that are explored for each number of orbits.</summary>
    private const int Beam = 8;

    /// <summary>The same while the best of them is ruled out by other models.</summary>
    private const int NarrowBeam = 3;

    /// <summary>A mode this far in ln Z below the best of its number of orbits, or of fewer, is not followed.</summary>
    private const double Gap = 7;

    /// <summary>
    /// A lower peak hardly moves the other parameters, and needs no mode of its own: it is drawn beside the background.
    /// </summary>
    private const double UsualLeastGain = 8;

    /// <summary>
    /// Among few rows a lower peak does move them. A gain of this for each row is a quarter of the noise's variance.
    /// </summary>
    private const double GainPerRow = 1.0 / 8;

    /// <summary>
    /// A window is broad if it holds this share of the prior, as that of an orbit longer than the data does.
    /// </summary>
    private const double Broad = 0.05;

    /// <summary>An orbit is eccentric if it is this many standard deviations from a circular one.</summary>
    private const double Eccentric = 2.5;

    private readonly OrbitLayout _layout = new(evaluator);
    private readonly Dictionary<Configuration, OrbitSpectrum> _spectra = new(ReferenceEqualityComparer.Instance);
    private RandomStream _random = random;

    private double LeastGain => Math.Min(UsualLeastGain, GainPerRow * evaluator.Model.OrbitRows);

    /// <summary>The modes of 0, 1, 2, … orbits, each list by falling evidence.</summary>
    public List<List<Configuration>> Levels { get; } = [];

    public OrbitLayout Layout => _layout;

    /// <summary>Takes over what a model with fewer orbits, and otherwise the same, has found.</summary>
    public void Continue(OrbitSearch fewer)
    {
        Levels.AddRange(fewer.Levels);
        foreach ((Configuration mode, OrbitSpectrum spectrum) in fewer._spectra)
        {
            _spectra[mode] = spectrum;
        }
    }

    /// <summary>Begins with the regions of the model without orbits.</summary>
    public void Begin(IEnumerable<RegionRun> roots) => Levels.Add([.. roots
        .Select(run => new Configuration(run.Exploration, [], run.Samples, run.LogMass + run.LogEvidence))
        .OrderByDescending(mode => mode.LogEvidence)]);

    public IEnumerable<int> Steps()
    {
        while (Levels.Count <= _layout.Orbits)
        {
            List<Configuration> level = [];
            foreach (int calls in Grow(level).Concat(Circularise(level)).Concat(Rescan(level))
                .Concat(ScanKernel(level)).Concat(Share(level)))
            {
                yield return calls;
            }

            Levels.Add([.. level.OrderByDescending(mode => mode.LogEvidence)]);
        }
    }

    /// <summary>The periodogram of what a mode leaves. Its steps must have been taken before it is read.</summary>
    public IEnumerable<int> Spectrum(Configuration mode, out OrbitSpectrum spectrum)
    {
        if (_spectra.TryGetValue(mode, out spectrum!))
        {
            return [];
        }

        _spectra[mode] = spectrum = new OrbitSpectrum();
        return spectrum.Steps(evaluator, _layout.Period, _layout.InModel(mode.Best.Position));
    }

    private static bool Holds(Configuration mode, Exploration root, IEnumerable<int> cells) =>
        mode.Root == root && cells.All(cell => mode.Windows.Any(window => window.Contains(cell)));

    private int Width(List<Configuration> level) =>
        level.Exists(mode => mode.LogEvidence > ruledOut) ? Beam : NarrowBeam;

    /// <summary>The greatest evidence of any mode so far.</summary>
    private double BestOf(List<Configuration> level) =>
        level.Concat(Levels.SelectMany(modes => modes)).Max(mode => mode.LogEvidence);

    private RandomStream Fork() => new(_random.NextBits());

    private IEnumerable<int> Grow(List<Configuration> level)
    {
        // A kernel's period may have taken the first signal, so every root is followed however poor it is.
        double best = Levels.SelectMany(modes => modes).Max(mode => mode.LogEvidence);
        bool Leads(Configuration mode) =>
            Levels.Count <= 2 && mode == Levels[^1].First(other => other.Root == mode.Root);
        List<(Configuration Parent, PeakFamily Peak, double Expected)> candidates = [];
        foreach (Configuration parent in Levels[^1]
            .Where(mode => (mode.LogEvidence > best - Gap && (!mode.IsShared || mode == Levels[^1][0])) || Leads(mode))
            .Take(Beam))
        {
            foreach (int calls in double.IsFinite(parent.LogEvidence) ? Spectrum(parent, out _) : [])
            {
                yield return calls;
            }

            candidates.AddRange((_spectra.GetValueOrDefault(parent)?.Families ?? [])
                .Where(peak => peak.Top.Fit.Gain > LeastGain && peak.LogRatio > -Gap / 2)
                .Where(peak => !Holds(parent, parent.Root, [_layout.Cell(peak.Top.Period)]))
                .Select(peak => (parent, peak, parent.LogEvidence + peak.LogRatio)));
        }

        candidates.Sort((a, b) => b.Expected.CompareTo(a.Expected));
        foreach ((Configuration parent, PeakFamily peak, double expected) in candidates)
        {
            bool first = Leads(parent) && !level.Exists(mode => mode.Root == parent.Root);
            if (first || (level.Count < Width(level) && expected > Math.Max(best, candidates[0].Expected) - Gap))
            {
                foreach (int calls in Add(level, parent, parent.Windows.Length, peak))
                {
                    yield return calls;
                }
            }
        }

        // A kernel that has taken the signal leaves no peak, but an orbit there sets its period free: a mode too.
        bool compete = Levels.Count == 1 && Levels[0].Count > 1 && candidates.Count > 0;
        foreach (Configuration root in compete ? Levels[0].Where(mode => mode.LogEvidence > best - Gap).Take(Beam) : [])
        {
            foreach (int calls in Add(level, root, 0, candidates[0].Peak))
            {
                yield return calls;
            }
        }
    }

    /// <summary>
    /// An eccentric orbit can stand for two, the second near a half or a third of its period, and then leaves no peak.
    /// So the best mode is also scanned with such orbits made circular.
    /// </summary>
    private IEnumerable<int> Circularise(List<Configuration> level)
    {
        if (Levels[^1] is not [var parent, ..] || !(parent.LogEvidence > Math.Max(BestOf(level), ruledOut) - Gap))
        {
            yield break;
        }

        Visit[] typical = parent.Samples.Typical(64, 16);
        bool IsOffCentre(int i) => typical.Average(point => point.Position[i]) is var mean && Math.Pow(mean - 0.5, 2)
            > Eccentric * Eccentric * typical.Average(point => Math.Pow(point.Position[i] - mean, 2));
        int[] shapes = [.. parent.Windows.Select((_, orbit) => _layout.Shape(orbit))
            .Where(shape => shape.Any(IsOffCentre)).SelectMany(shape => shape)];
        if (shapes.Length == 0)
        {
            yield break;
        }

        var spectrum = new OrbitSpectrum();
        double[] circular = [.. parent.Best.Position.Select((value, i) => shapes.Contains(i) ? 0.5 : value)];
        foreach (int calls in spectrum.Steps(evaluator, _layout.Period, _layout.InModel(circular)))
        {
            yield return calls;
        }

        foreach (PeakFamily peak in spectrum.Families.Where(
            p => p.Top.Fit.Gain > LeastGain && !Holds(parent, parent.Root, [_layout.Cell(p.Top.Period)])).Take(3))
        {
            foreach (int calls in Add(level, parent, parent.Windows.Length, peak, forgotten: shapes))
            {
                yield return calls;
            }
        }
    }

    /// <summary>
    /// Each orbit of the best mode but the newest is taken out in turn, and the periodogram asked for another.
    /// </summary>
    private IEnumerable<int> Rescan(List<Configuration> level)
    {
        Configuration? best = level.MaxBy(mode => mode.LogEvidence);
        for (int orbit = 0; best is not null && orbit < best.Windows.Length - 1; orbit++)
        {
            var spectrum = new OrbitSpectrum();
            foreach (int calls in spectrum.Steps(evaluator, _layout.Period, _layout.InModel(best.Best.Position, orbit)))
            {
                yield return calls;
            }

            // The gain of a strong orbit is only roughly known while the others stay as they are.
            bool IsTaken(PeakFamily peak) => Holds(best, best.Root, [_layout.Cell(peak.Top.Period)]);
            PeakFamily? own =
                spectrum.Families.Find(peak => best.Windows[orbit].Contains(_layout.Cell(peak.Top.Period)));
            double least = own is null ? 0 : own.LogRatio - Gap - (0.1 * own.Top.Fit.Gain);
            foreach (PeakFamily peak in spectrum.Families.Where(
                p => p.Top.Fit.Gain > LeastGain && p.LogRatio > least && !IsTaken(p)).Take(2))
            {
                foreach (int calls in Add(level, best, orbit, peak))
                {
                    yield return calls;
                }
            }
        }
    }

    /// <summary>
    /// Two orbits in a broad window can share its signal in many ways, which no periodogram shows. So they are explored
    /// together.
    /// </summary>
    private IEnumerable<int> Share(List<Configuration> level)
    {
        if (Levels[^1] is not [{ IsShared: false } parent, ..]
            || !(parent.LogEvidence > Math.Max(BestOf(level) - (Gap / 2), ruledOut))
            || Array.Find(parent.Windows, window => window.Cells.Sum(_layout.Period.Width) > Broad) is not { } broad)
        {
            yield break;
        }

        (int known, int d) = (_layout.Start(parent.Windows.Length), _layout.Start(parent.Windows.Length + 1));
        Hint hint = Hint.From(parent.Samples, [.. Enumerable.Range(0, d).Select(i => i < known ? i : -1)]);
        foreach (int calls in Explore(level, parent.Root, [.. parent.Windows, new(broad.Cells, null)], [new(hint)]))
        {
            yield return calls;
        }
    }

    /// <summary>
    /// A kernel's period may show a peak only once the orbits are taken out, so the best mode is scanned along it.
    /// </summary>
    private IEnumerable<int> ScanKernel(List<Configuration> level)
    {
        for (int comb = 0; comb < _layout.OtherCombs && level.MaxBy(mode => mode.LogEvidence) is { } best; comb++)
        {
            (Evaluator part, Region region) =
                (_layout.Part(best.Windows.Length), _layout.Region(best.Root, best.Windows));
            if (region.Cells(comb).Count < CombScan.LeastCells)
            {
                continue;
            }

            var scan = new CombScan(part, region, best.Samples, comb, null, Fork());
            foreach (int calls in scan.Steps())
            {
                yield return calls;
            }

            List<Start> starts = new Starts(part.Model, new Effort(part.Model, options))
                .AtHighest(region, scan.Climbers.Values, best.Samples, Fork());
            if (starts.Count > 0)
            {
                level.Remove(best);
                starts.Insert(0, new Start(Hint.From(best.Samples, [.. Enumerable.Range(0, region.Dimensions)])));
                foreach (int calls in Explore(level, best.Root, best.Windows, starts))
                {
                    yield return calls;
                }
            }
        }
    }

    /// <summary>
    /// Explores a mode with one orbit moved to a peak, or with one more, unless that is known already.
    /// </summary>
    private IEnumerable<int> Add(
        List<Configuration> level, Configuration parent, int orbit, PeakFamily peak, int[]? forgotten = null)
    {
        Window[] windows = [.. parent.Windows.Take(orbit), peak.Window, .. parent.Windows.Skip(orbit + 1)];
        int[] cells = [.. windows.Select(
            (_, i) => _layout.Cell(i == orbit ? peak.Top.Period : parent.Best.Position[_layout.Start(i)]))];
        if (level.Exists(mode => Holds(mode, parent.Root, cells)))
        {
            return [];
        }

        (int d, int first, int width) = (_layout.Start(windows.Length), _layout.Start(orbit), _layout.Width);
        bool IsNew(int i) => i >= first && i < first + width;
        Whitening[] shapes = Array.ConvertAll(peak.Fringes, each => each.Shape(width, Probit.FromCube, widening: 1.5));
        double[] shares = Discrete.Cumulative(LogSum.Shares(peak.Fringes.Select(fringe => fringe.LogRatio)));
        RandomStream stream = Fork();
        double[] Scatter()
        {
            double[] z = new double[width];
            shapes[Discrete.Pick(shares, stream.NextUniform())].Colour([.. z.Select(_ => stream.NextNormal())], 1, z);
            return [.. Enumerable.Range(0, d).Select(i => IsNew(i) ? Probit.ToCube(z[i - first]) : double.NaN)];
        }

        Hint others = Hint.From(
            parent.Samples,
                [.. Enumerable.Range(0, d).Select(i => IsNew(i) || forgotten?.Contains(i) == true ? -1 : i)]);
        Hint all = others.Around(Scatter, Math.Max(60 * d, 2 * d * d));
        Hint hint = all.Within(_layout.Region(parent.Root, windows), 0) ?? all;
        return Explore(level, parent.Root, windows, [new Start(hint, hint.Forget(i => i < _layout.Start(0)))]);
    }

    private IEnumerable<int> Explore(List<Configuration> level, Exploration root, Window[] windows, List<Start> starts)
    {
        Evaluator part = _layout.Part(windows.Length);
        var effort = new Effort(part.Model, options);
        var search = new HintedExploration(part, _layout.Region(root, windows), starts, effort, Fork())
        {
            Guide = _layout.Region(root, windows, guided: true),
        };
        var run = new RegionRun(part, search, effort, Fork());
        double rival = BestOf(level);
        foreach (int calls in run.Explore(rival))
        {
            yield return calls;
        }

        // A mode that contends is sampled well enough to give its shape to the modes that grow from it.
        bool contends = run.LogMass + run.LogEvidence > Math.Max(rival - (Gap / 2), ruledOut);
        foreach (int calls in contends ? run.Survey() : [])
        {
            yield return calls;
        }

        level.Add(new Configuration(root, windows, run.Shape, run.LogMass + run.LogEvidence));
    }
}
