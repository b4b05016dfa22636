namespace NestGp.Sampling;

/// <summary>
/// A part of a model's cube, stretched to be a unit cube itself: along each comb it keeps some of the cells. A
/// narrow peak in a region of its own has its own live points, and cannot die out.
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

    public static Region Whole(SamplerModel model) => new(
        model.Dimensions,
        [.. model.Combs.Select(comb => new Axis(comb, [.. Enumerable.Range(0, comb.Edges.Length - 1)], null))]);

    public IReadOnlyList<int> Cells(int comb) => _axes[comb].Cells;

    public bool Contains(double[] cube) => _axes.All(axis => axis.Place(cube[axis.Comb.Dimension]) >= 0);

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

    private sealed class Axis
    {
        private readonly double[] _ends;

        public Axis(Comb comb, int[] cells, double[]? shares)
        {
            (Comb, Cells) = (comb, cells);
            Length = cells.Sum(comb.Width);
            _ends = Discrete.Cumulative(cells.Select(cell => shares?[cell] ?? comb.Width(cell)));
        }

        public Comb Comb { get; }

        public int[] Cells { get; }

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
