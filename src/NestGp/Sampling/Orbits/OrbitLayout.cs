namespace NestGp.Sampling;

/// <summary>
/// The parts of a model that have only its first few orbits. A part's coordinates are those that belong to no orbit,
/// and then each orbit's, so they are the same in every model that differs only in its number of orbits.
/// </summary>
internal sealed class OrbitLayout
{
    private readonly Evaluator _whole;
    private readonly int[][] _members;
    private readonly double[] _unused;
    private readonly Evaluator?[] _parts;

    public OrbitLayout(Evaluator whole)
    {
        (_whole, _members) = (whole, whole.Model.Orbits!);
        int[] ofOrbits = [.. _members.SelectMany(member => member)];
        Order = [.. Enumerable.Range(0, whole.Model.Dimensions).Except(ofOrbits), .. ofOrbits];
        Period = whole.Model.Combs.First(comb => comb.Dimension == _members[0][0]);
        _parts = new Evaluator[Orbits + 1];

        // An orbit that is left out is circular, as small as its prior allows, and so slow that a level absorbs it.
        _unused = [.. Order.Select(_ => 0.5)];
        Array.ForEach(_members, member => _unused[member[0]] = 1 - 1e-9);
    }

    public int Orbits => _members.Length;

    /// <summary>The number of an orbit's coordinates.</summary>
    public int Width => _members[0].Length;

    /// <summary>The model's coordinate for each place of the part with all orbits.</summary>
    public int[] Order { get; }

    /// <summary>The cells of an orbit's period.</summary>
    public Comb Period { get; }

    /// <summary>The number of combs that belong to no orbit. In a part they come first.</summary>
    public int OtherCombs => _whole.Model.Combs.Count - Orbits;

    /// <summary>The place of an orbit's first coordinate, which is also the dimension of the part before it.</summary>
    public int Start(int orbit) => Order.Length - ((Orbits - orbit) * Width);

    /// <summary>The places of an orbit's coordinates beyond its period, size and phase. At ½ it is circular.</summary>
    public int[] Shape(int orbit) => [.. Enumerable.Range(Start(orbit) + 3, Width - 3)];

    public int Cell(double period) => Math.Max(Discrete.Pick(Period.Edges, period) - 1, 0);

    public Evaluator Part(int orbits) => _parts[orbits] ??= _whole.Part(Order[..Start(orbits)], _unused);

    /// <summary>The model's comb for each comb of a part.</summary>
    public int ModelComb(int comb) =>
        _whole.Model.Combs.Index().OrderBy(each => Array.IndexOf(Order, each.Item.Dimension)).ElementAt(comb).Index;

    /// <summary>A point of a part as one of the model, with one of its orbits left out if one is named.</summary>
    public double[] InModel(double[] point, int without = -1)
    {
        double[] whole = [.. _unused];
        for (int place = 0; place < point.Length; place++)
        {
            bool left = without >= 0 && place >= Start(without) && place < Start(without + 1);
            whole[Order[place]] = left ? whole[Order[place]] : point[place];
        }

        return whole;
    }

    /// <summary>
    /// The region of a part that has a root's cells along the other combs, and each orbit in its window.
    /// </summary>
    /// <param name="root">A region of the part without orbits.</param>
    /// <param name="windows">One for each orbit of the part.</param>
    /// <param name="guided">Whether the cells are stretched where the posterior is.</param>
    public Region Region(Exploration root, Window[] windows, bool guided = false)
    {
        Region region = Part(windows.Length).Model.Whole;
        for (int comb = 0; comb < OtherCombs + windows.Length; comb++)
        {
            Window? window = comb < OtherCombs ? null : windows[comb - OtherCombs];
            region = window is null
                ? region.With(comb, guided ? root.Guide : root.Region, comb)
                : guided ? window.Guide(region, comb, [.. Enumerable.Range(Start(comb - OtherCombs), Width)])
                : region.With(comb, window.Cells);
        }

        return region;
    }
}
