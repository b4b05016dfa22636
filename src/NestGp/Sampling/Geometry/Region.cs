namespace NestGp.Sampling;

/// <summary>
/// A part of a model's cube, stretched to be a unit cube itself: along each comb it keeps some of the cells. A
/// narrow peak in a region of its own is explored by itself, and cannot be lost.
/// </summary>
internal sealed class Region
{
    private readonly Axis[] _axes;

    private readonly int[][] _symmetric;
    private readonly Twist[] _twists;

    private Region(int dimensions, Axis[] axes, int[][] symmetric, Twist[] twists)
    {
        (Dimensions, _axes, _symmetric, _twists) = (dimensions, axes, symmetric, twists);
        LogMass = axes.Sum(axis => Math.Log(axis.Length * (1 + (axis.Label?.Rivals.Length ?? 0))));
    }

    public int Dimensions { get; }

    /// <summary>The logarithm of its share of the model's prior.</summary>
    public double LogMass { get; }

    /// <param name="dimensions">The model's.</param>
    /// <param name="combs">Its combs.</param>
    /// <param name="symmetric">The groups of them that belong to interchangeable terms.</param>
    public static Region Whole(int dimensions, IEnumerable<Comb> combs, int[][]? symmetric = null) => new(
        dimensions,
        [.. combs.Select(comb => new Axis(comb, [.. Enumerable.Range(0, comb.Edges.Length - 1)], null))],
        symmetric ?? [],
        []);

    public IReadOnlyList<int> Cells(int comb) => _axes[comb].Cells;

    /// <summary>How much of the axis each cell of a comb takes; null for its width.</summary>
    public double[]? Shares(int comb) => _axes[comb].Shares;

    /// <summary>A coordinate that is NaN is unknown, and counts as inside.</summary>
    public bool Contains(double[] cube) => Array.TrueForAll(
        _axes, axis => cube[axis.Comb.Dimension] is var value && (double.IsNaN(value) || axis.Place(value) >= 0));

    /// <summary>Whether one of its coordinates means the same as one of another region's.</summary>
    public bool HasCoordinate(int dimension, Region other, int otherDimension) =>
        Turns(dimension) == other.Turns(otherDimension) && (Stretch(dimension), other.Stretch(otherDimension)) switch
        {
            (null, null) => true,
            ({ } a, { } b) => a.Shares == b.Shares && a.Comb.Edges.Length == b.Comb.Edges.Length
                && a.Cells.AsSpan().SequenceEqual(b.Cells),
            _ => false,
        };

    /// <summary>Whether it lies in a corner. See <see cref="Comb.IsCorner"/>.</summary>
    public bool IsInCorner => Array.Exists(_axes, axis => axis is { Comb.IsCorner: true, Cells: [0] });

    /// <summary>The region in parts, such that each of its corners is apart from what lies beyond it.</summary>
    public IEnumerable<Region> AtCorners()
    {
        Region inner = this;
        foreach ((int comb, _) in _axes.Index().Where(each => each.Item is { Comb.IsCorner: true, Cells: [0, 1] }))
        {
            yield return inner.With(comb, [1]);
            inner = inner.With(comb, [0]);
        }

        yield return inner;
    }

    /// <summary>The same region of a cube that has further coordinates after these.</summary>
    public Region InDimensions(int dimensions) => new(dimensions, _axes, _symmetric, _twists);

    /// <summary>The region with the cells and stretch that another has along a comb with the same cells.</summary>
    public Region With(int comb, Region other, int otherComb) =>
        With(comb, other._axes[otherComb].Cells, other._axes[otherComb].Shares, other._axes[otherComb].Label);

    /// <summary>The same cells in coordinates that are also turned.</summary>
    public Region With(Twist twist) => new(Dimensions, _axes, _symmetric, [.. _twists, twist]);

    /// <summary>The other combs that are still interchangeable with one here.</summary>
    public int[] Rivals(int comb) => _axes[comb].Label is null
        ? [.. Array.Find(
            _symmetric, group => group.Contains(comb))?.Where(c => c != comb && _axes[c].Label is null) ?? []]
        : [];

    /// <summary>
    /// The part in which a period, and each that is interchangeable with it, lies in the given cells.
    /// </summary>
    public Region WithRest(int comb, IReadOnlyList<int> cells, double[]? shares = null) =>
        Rivals(comb).Append(comb).Aggregate(this, (region, each) => region.With(each, cells, shares));

    /// <summary>
    /// The part in which a period, or any that is interchangeable with it, lies in a peak. Of m such periods only the
    /// first is put there, and the mass is multiplied by m. Where c of them lie in the peak, that counts the point c
    /// times, so the c labellings divide its density among them, by <see cref="Claim"/>.
    /// </summary>
    /// <param name="comb">The period's comb.</param>
    /// <param name="peak">The peak's cells.</param>
    /// <param name="others">
    /// The cells left to the others: all but those of the peaks that were split off before.
    /// </param>
    public Region WithPeak(int comb, int[] peak, IReadOnlyList<int> others)
    {
        int[] rivals = Rivals(comb);
        Label? label =
            rivals.Length > 0 ? new Label(rivals, new Axis(_axes[comb].Comb, peak, null)) : _axes[comb].Label;
        return rivals.Aggregate(this, (region, each) => region.With(each, others, Shares(each)))
            .With(comb, peak, null, label);
    }

    /// <summary>The region with other cells along one comb.</summary>
    /// <param name="comb">The comb's place in the model's list.</param>
    /// <param name="cells">The cells to keep, ascending.</param>
    /// <param name="shares">How much of the axis each cell of the comb takes; null for its width.</param>
    public Region With(int comb, IEnumerable<int> cells, double[]? shares = null) =>
        With(comb, cells, shares, _axes[comb].Label);

    /// <summary>
    /// Maps a point to the model's cube, in place. Returns the log density of the region's prior there.
    /// </summary>
    public double ToCube(Span<double> point)
    {
        double density = 1;
        foreach (Axis axis in _axes)
        {
            density *= axis.ToCube(ref point[axis.Comb.Dimension]);
        }

        double logDensity = 0;
        foreach (Twist twist in _twists)
        {
            logDensity += twist.Apply(point, 1);
        }

        return _axes.Length == 0 ? 0 : logDensity + Math.Log(density * LabelShare(point));
    }

    /// <summary>The share of a point of the cube that this labelling has. See <see cref="WithPeak"/>.</summary>
    public double LabelShare(ReadOnlySpan<double> cube)
    {
        double share = 1;
        foreach (Axis axis in _axes)
        {
            double others = 0;
            foreach (int rival in axis.Label?.Rivals ?? [])
            {
                Comb other = _axes[rival].Comb;
                others += axis.Label!.Peak.Place(cube[other.Dimension]) >= 0 ? Claim(other, cube) : 0;
            }

            share /= others > 0 ? 1 + (others / Claim(axis.Comb, cube)) : 1;
        }

        return share;
    }

    /// <summary>Whether some value of the model's cube lies within it along both of two coordinates.</summary>
    public bool Overlaps(int first, int second) =>
        (Array.Find(_axes, axis => axis.Comb.Dimension == first),
            Array.Find(_axes, own => own.Comb.Dimension == second))
            is not ({ } a, { } b) || !a.Comb.Edges.SequenceEqual(b.Comb.Edges) || a.Cells.Intersect(b.Cells).Any();

    /// <summary>Whether nothing tells two interchangeable periods apart in it, neither having a peak.</summary>
    public bool IsSymmetric(int first, int second) => Array.FindIndex(_axes, axis => axis.Comb.Dimension == first)
        is >= 0 and var comb && Rivals(comb).Any(rival => _axes[rival].Comb.Dimension == second);

    /// <summary>A copy of the point, in the model's cube.</summary>
    public double[] InCube(double[] point)
    {
        double[] copy = [.. point];
        ToCube(copy);
        return copy;
    }

    /// <summary>The inverse of <see cref="InCube"/>.</summary>
    public double[] InRegion(double[] cube)
    {
        double[] point = [.. cube];
        Array.ForEach(_twists, twist => twist.Apply(point, -1));
        foreach (Axis axis in _axes)
        {
            axis.FromCube(ref point[axis.Comb.Dimension]);
        }

        return point;
    }

    /// <summary>
    /// A term's claim to be the one that is labelled, among those in one peak. Any positive function would be exact.
    /// The largest orbit takes nearly all, so that a region has no second mode in which two orbits have changed places.
    /// </summary>
    private static double Claim(Comb comb, ReadOnlySpan<double> point)
    {
        const double Steepness = 8;
        double square = 0.01;
        foreach (int i in comb.Plane)
        {
            square += Math.Pow(Probit.FromCube(point[i]), 2);
        }

        return Math.Pow(square, Steepness);
    }

    private Region With(int comb, IEnumerable<int> cells, double[]? shares, Label? label)
    {
        Axis[] axes = [.. _axes];
        axes[comb] = new Axis(axes[comb].Comb, [.. cells], shares) { Label = label };
        return new Region(Dimensions, axes, _symmetric, _twists);
    }

    private double[]? Turns(int dimension) =>
        Array.Find(_twists, twist => twist.X == dimension || twist.Y == dimension)?.Angles;

    /// <summary>The axis that makes a coordinate differ from the cube's own, if any.</summary>
    private Axis? Stretch(int dimension) => Array.Find(_axes, axis =>
        axis.Comb.Dimension == dimension
            && (axis.Shares is not null || axis.Cells.Length < axis.Comb.Edges.Length - 1));

    /// <summary>Marks a period that was chosen from among interchangeable ones to lie in a peak.</summary>
    private sealed record Label(int[] Rivals, Axis Peak);

    private sealed class Axis
    {
        private readonly double[] _ends;

        public Axis(Comb comb, int[] cells, double[]? shares)
        {
            (Comb, Cells, Shares) = (comb, cells, shares);
            Length = cells.Sum(comb.Width);
            _ends = Discrete.Cumulative(cells.Select(cell => shares?[cell] ?? comb.Width(cell)));
        }

        public Comb Comb { get; }

        public int[] Cells { get; }

        public double[]? Shares { get; }

        public Label? Label { get; init; }

        public double Length { get; }

        /// <summary>The place among the cells of a coordinate of the cube, as a binary search gives it.</summary>
        public int Place(double coordinate) => Array.BinarySearch(Cells, Discrete.Pick(Comb.Edges, coordinate) - 1);

        public double ToCube(ref double coordinate)
        {
            int i = Discrete.Pick(_ends, coordinate);
            double start = i == 0 ? 0 : _ends[i - 1], slope = Comb.Width(Cells[i]) / (_ends[i] - start);
            coordinate = Math.Clamp(Comb.Edges[Cells[i]] + ((coordinate - start) * slope), 1e-100, 1 - 1e-16);
            return slope / Length;
        }

        public void FromCube(ref double coordinate)
        {
            int i = Place(coordinate);
            i = i >= 0 ? i : Math.Max(~i - 1, 0);
            double start = i == 0 ? 0 : _ends[i - 1];
            double within = Math.Clamp((coordinate - Comb.Edges[Cells[i]]) / Comb.Width(Cells[i]), 0, 1);
            coordinate = start + (within * (_ends[i] - start));
        }
    }
}
