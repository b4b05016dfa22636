using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Divides a model's prior so that each mode of its orbits has a region of its own. A region has some orbits in
/// windows, and the others anywhere that is left. A division at a window makes two: some further orbit lies in it, or
/// none does (<see cref="Region.WithPeak"/>). So the regions cover the prior once, with every labelling counted.
/// </summary>
internal sealed class OrbitRegions(Evaluator evaluator, OrbitSearch search, Effort effort, RandomStream random)
{
    /// <summary>A mode this far in ln Z below the best stays within a larger region.</summary>
    private const double Gap = 9;

    /// <summary>A region this far below is drawn from only once.</summary>
    private const double NegligibleGap = 14;

    private readonly OrbitLayout _layout = search.Layout;
    private readonly List<Leaf> _leaves = [];
    private RandomStream _random = random;

    /// <summary>
    /// One for each region, the most promising first, with a ln L that its posterior is known to reach, or −∞. They are
    /// complete when the steps have been taken.
    /// </summary>
    public List<(Exploration Search, double KnownBest)> Explorations { get; } = [];

    public IEnumerable<int> Steps()
    {
        foreach (Configuration root in search.Levels[0])
        {
            _leaves.Add(new Leaf(InModel(root.Root.Region), root.Root, [], root, []));
        }

        List<Configuration> modes = [.. search.Levels.Skip(1).SelectMany(level => level)];
        double best = search.Levels.SelectMany(level => level).Max(Weight);

        // The modes that a good one grew from come first, so that its labels are theirs.
        modes.RemoveAll(mode => !modes.Exists(grown => Weight(grown) > best - Gap && Extends(grown, mode)));
        modes.ForEach(Insert);
        foreach (Leaf leaf in _leaves.OrderByDescending(
            leaf => leaf.IsExplored ? Weight(leaf.Mode) : double.NegativeInfinity))
        {
            bool matters =
                leaf.IsExplored && Weight(leaf.Mode) > best - NegligibleGap && double.IsFinite(leaf.Mode.LogEvidence);
            OrbitSpectrum? spectrum = null;
            foreach (int calls in matters && leaf.Windows.Length < _layout.Orbits
                ? search.Spectrum(leaf.Mode, out spectrum)
                : [])
            {
                yield return calls;
            }

            double[] heights = [.. matters && leaf.Windows.Length == _layout.Orbits
                ? leaf.Mode.Samples.Typical(16, 1).Select(point => point.LogLikelihood)
                : []];
            Explorations.Add((Explore(leaf, spectrum, matters), heights.DefaultIfEmpty(double.NegativeInfinity).Max()));
        }
    }

    /// <summary>
    /// A mode's rough evidence in this model: n!/(n − k)! labellings, and the other orbits half unseen.
    /// </summary>
    private double Weight(Configuration mode) => mode.LogEvidence
        + Enumerable.Range(0, mode.Windows.Length).Sum(k => Math.Log(2.0 * (_layout.Orbits - k)));

    private int[] Cells(Configuration mode) =>
        [.. mode.Windows.Select((_, orbit) => _layout.Cell(mode.Best.Position[_layout.Start(orbit)]))];

    private bool Extends(Configuration grown, Configuration mode) =>
        grown.Root == mode.Root
            && Array.TrueForAll(Cells(mode), cell => grown.Windows.Any(window => window.Contains(cell)));

    private Region InModel(Region root) => Enumerable.Range(0, _layout.OtherCombs)
        .Aggregate(evaluator.Model.Whole, (region, comb) => region.With(_layout.ModelComb(comb), root, comb));

    private int CombOf(int orbit) => _layout.ModelComb(_layout.OtherCombs + orbit);

    /// <summary>Divides the region that a mode lies in at each of the mode's windows that it lacks.</summary>
    private void Insert(Configuration mode)
    {
        int[] cells = Cells(mode);
        foreach (Leaf start in _leaves.Where(leaf => leaf.Root == mode.Root && leaf.Windows.Length <= cells.Length))
        {
            List<int> labels = [], left = [.. Enumerable.Range(0, cells.Length)];
            foreach (Window window in start.Windows)
            {
                labels.Add(left.FirstOrDefault(orbit => window.Contains(cells[orbit]), -1));
                left.Remove(labels[^1]);
            }

            if (labels.Contains(-1)
                || left.Exists(orbit => !start.Region.Cells(CombOf(labels.Count)).Contains(cells[orbit])))
            {
                continue;
            }

            Leaf leaf = start;
            foreach (int orbit in left)
            {
                int comb = CombOf(labels.Count);
                IReadOnlyList<int> allowed = leaf.Region.Cells(comb);
                Window window = mode.Windows[orbit] with { Cells = [.. allowed.Where(mode.Windows[orbit].Contains)] };
                int[] rest = [.. allowed.Where(cell => !window.Contains(cell))];
                _leaves.Remove(leaf);
                _leaves.AddRange(rest.Length == 0 ? [] : [leaf with { Region = leaf.Region.WithRest(comb, rest) }]);
                labels.Add(orbit);
                leaf = new Leaf(leaf.Region.WithPeak(comb, window.Cells, allowed), mode.Root, [.. leaf.Windows, window],
                    mode, [.. labels]);
                _leaves.Add(leaf);
            }

            bool isBetter = !leaf.IsExplored || mode.LogEvidence > leaf.Mode.LogEvidence;
            _leaves[_leaves.IndexOf(leaf)] = isBetter ? leaf with { Mode = mode, Labels = [.. labels] } : leaf;
            return;
        }
    }

    private Exploration Explore(Leaf leaf, OrbitSpectrum? spectrum, bool matters)
    {
        Region guide = Enumerable.Range(0, _layout.OtherCombs)
            .Aggregate(leaf.Region, (region, comb) => region.With(_layout.ModelComb(comb), leaf.Root.Guide, comb));
        foreach ((int orbit, Window window) in leaf.Windows.Index())
        {
            guide = window.Guide(guide, CombOf(orbit), _layout.Order.AsSpan(_layout.Start(orbit)));
        }

        (int others, int core) = (_layout.Start(0), _layout.Start(leaf.Windows.Length));
        int[] origins = [.. Enumerable.Range(0, core).Select(place => place < others
            ? place
            : _layout.Start(leaf.Labels[(place - others) / _layout.Width]) + ((place - others) % _layout.Width))];
        var stream = new RandomStream(_random.NextBits());
        if (leaf.Windows.Length == _layout.Orbits)
        {
            int[] places = [.. origins.Select((_, i) => origins[Array.IndexOf(_layout.Order, i)])];
            Hint hint = Hint.From(leaf.Mode.Samples, places);
            List<Start> starts = [new Start(hint.Within(leaf.Region, 0) ?? hint)];
            return new HintedExploration(evaluator, leaf.Region, starts, effort, stream) { Guide = guide };
        }

        Region coreGuide = _layout.Region(leaf.Root, leaf.Windows, guided: true);
        StudentComponent[] start = core == 0
            ? []
            : (Hint.From(leaf.Mode.Samples, origins).Within(coreGuide, 0) ?? Hint.Prior)
                .Components(coreGuide, stream.Fork(1), evaluator.Team);
        int size = matters ? 4 * effort.RoundSize : Allocation.FewestDraws;
        return new UnseenOrbits(evaluator, leaf.Region, _layout, start, spectrum, size, stream) { Guide = guide };
    }

    /// <summary>A region, with the mode that tells most of it.</summary>
    /// <param name="Region">The region.</param>
    /// <param name="Root">The region of the model without orbits that it lies in.</param>
    /// <param name="Windows">The cells of each of its first orbits.</param>
    /// <param name="Mode">The mode, which may have more orbits than the region has windows.</param>
    /// <param name="Labels">For each window, the mode's orbit.</param>
    private sealed record Leaf(Region Region, Exploration Root, Window[] Windows, Configuration Mode, int[] Labels)
    {
        /// <summary>False for a region that exists only on the way to a mode of more orbits.</summary>
        public bool IsExplored => Mode.Windows.Length == Windows.Length;
    }
}
