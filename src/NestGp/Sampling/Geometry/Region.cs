namespace NestGp.Sampling;

/// <summary>
/// A part of a model's cube, stretched to be a unit cube itself: along each comb it keeps some of the cells. A
/// narrow peak in a region of its own is explored by itself, and cannot be lost.
/// </summary>
internal sealed class Region
{
    private readonly Axis[] _axes;

    private Region(int dimensions, Axis[] axes)
    {
        (Dimensions, _axes) = (dimensions, axes);
        LogMass = axes.Sum(axis => Math.Log(axis.Length));
    }

    public int Dimensions { get; }

    /// <summary>The logarithm of its share of the model's prior.</summary>
    public double LogMass { get; }

    public static Region Whole(int dimensions, IEnumerable<Comb> combs) => new(
        dimensions,
        [.. combs.Select(comb => new Axis(comb, [.. Enumerable.Range(0, comb.Edges.Length - 1)], null))]);

    public IReadOnlyList<int> Cells(int comb) => _axes[comb].Cells;

    /// <summary>How much of the axis each cell of a comb takes; null for its width.</summary>
    public double[]? Shares(int comb) => _axes[comb].Shares;

    /// <summary>A coordinate that is NaN is unknown, and counts as inside.</summary>
    public bool Contains(double[] cube) => Array.TrueForAll(
        _axes, axis => cube[axis.Comb.Dimension] is var value && (double.IsNaN(value) || axis.Place(value) >= 0));

    /// <summary>Whether one of its coordinates means the same as one of another region's.</summary>
    public bool HasCoordinate(int dimension, Region other, int otherDimension) =>
        (Stretch(dimension), other.Stretch(otherDimension)) switch
        {
            (null, null) => true,
            ({ } a, { } b) => a.Shares == b.Shares && a.Comb.Edges.Length == b.Comb.Edges.Length
                && a.Cells.AsSpan().SequenceEqual(b.Cells),
            _ => false,
        };

    /// <summary>The same region of a cube that has further coordinates after these.</summary>
    public Region InDimensions(int dimensions) => new(dimensions, _axes);

    /// <summary>The region with the cells and stretch that another has along a comb with the same cells.</summary>
    public Region With(int comb, Region other, int otherComb) =>
        With(comb, other._axes[otherComb].Cells, other._axes[otherComb].Shares);

    /// <summary>The region with other cells along one comb.</summary>
    /// <param name="comb">The comb's place in the model's list.</param>
    /// <param name="cells">The cells to keep, ascending.</param>
    /// <param name="shares">How much of the axis each cell of the comb takes; null for its width.</param>
    public Region With(int comb, IEnumerable<int> cells, double[]? shares = null)
    {
        Axis[] axes = [.. _axes];
        axes[comb] = new Axis(axes[comb].Comb, [.. cells], shares);
        return new Region(Dimensions, axes);
    }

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

        return _axes.Length == 0 ? 0 : Math.Log(density);
    }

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
        foreach (Axis axis in _axes)
        {
            axis.FromCube(ref point[axis.Comb.Dimension]);
        }

        return point;
    }

    /// <summary>The axis that makes a coordinate differ from the cube's own, if any.</summary>
    private Axis? Stretch(int dimension) => Array.Find(_axes, axis =>
        axis.Comb.Dimension == dimension
            && (axis.Shares is not null || axis.Cells.Length < axis.Comb.Edges.Length - 1));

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

        public double Length { get; }

        /// <summary>The place among the cells of a coordinate of the cube, as a binary search gives it.</summary>
        public int Place(double coordinate) => Array.BinarySearch(Cells, Discrete.Pick(Comb.Edges, coordinate) - 1);

        public double ToCube(ref double coordinate)
        {
            int i = Discrete.Pick(_ends, coordinate);
            double start = i == 0 ? 0 : _ends[i - 1], slope = Comb.Width(Cells[i]) / (_ends[i] - start);
            coordinate = Math.Clamp(Comb.Edges[Cells[i]] + ((coordinate - start) * slope), 1e-16, 1 - 1e-16);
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
