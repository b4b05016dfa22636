using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;

namespace NestGp.Solvers.Semiseparable;

/// <summary>
/// The covariance across an edge, of a point u ahead of it with one v behind it, as k(u + v) ≈ φ(u) · ψ(v). Gaussian
/// elimination with complete pivoting on the probes finds distances aᵢ ahead and bⱼ behind, and [k(aᵢ + bⱼ)] = L U.
/// Then φ(u) = U⁻ᵀ [k(u + bⱼ)] and ψ(v) = L⁻¹ [k(aᵢ + v)]. Features past the rank are zero.
/// </summary>
internal readonly ref struct Features
{
    private const int HighestRank = 64;

    private readonly CovarianceFunction _kernel;
    private readonly ReadOnlySpan<double> _arguments, _ahead, _behind;
    private readonly PanelMatrix _lower, _upper;

    /// <param name="scratch">Where the features live.</param>
    /// <param name="blocks">The kernel and its probes.</param>
    /// <param name="arguments">The kernel's arguments.</param>
    /// <param name="variance">k(0).</param>
    /// <param name="tolerance">The share of k(0) that may be left out.</param>
    public Features(
        scoped in Workspace.Scope scratch,
        Blocks blocks,
        ReadOnlySpan<double> arguments,
        double variance,
        double tolerance)
    {
        _kernel = blocks.Kernel;
        _arguments = arguments;
        int rows = blocks.ProbesFor(_kernel.Reach(arguments, tolerance / 10));
        int columns = Math.Min(rows, blocks.ProbesBehind), height = Simd.RoundUp(rows, Simd.Width);
        Span<double> left = scratch.Doubles(HighestRank * height), right = scratch.Doubles(HighestRank * columns);
        Span<(int Row, int Column)> pivots = scratch.Of<(int, int)>(HighestRank);
        int rank = Eliminate(blocks.Probes.AsSpan(0, rows), columns, tolerance * variance, pivots, left, right);
        if (rank == HighestRank)
        {
            return;
        }

        Span<double> ahead = scratch.Doubles(rank), behind = scratch.Doubles(rank);
        Count = Simd.RoundUp(Math.Max(rank, 1), Simd.Width);
        _lower = new PanelMatrix(scratch, Count);
        _upper = new PanelMatrix(scratch, Count);
        for (int i = 0; i < Count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                _lower[i, j] = i < rank ? left[(j * height) + pivots[i].Row] : 0;
                _upper[i, j] = i < rank ? right[(j * columns) + pivots[i].Column] : 0;
            }

            // A factor's diagonal holds −1/Lᵢᵢ.
            (_lower[i, i], _upper[i, i]) = (-1, i < rank ? -1 / right[(i * columns) + pivots[i].Column] : -1);
            if (i < rank)
            {
                (ahead[i], behind[i]) = (blocks.Probes[pivots[i].Row], blocks.Probes[pivots[i].Column]);
            }
        }

        _ahead = ahead;
        _behind = behind;
    }

    /// <summary>The rank, rounded up to whole vectors; zero if the tolerance cannot be met.</summary>
    public int Count { get; }

    /// <summary>Each row of the result becomes φ of a point, or zero past the last one.</summary>
    public void Ahead(ReadOnlySpan<double> x, double edge, Panels result) => Fill(x, edge, _behind, _upper, result);

    /// <summary>Likewise ψ.</summary>
    public void Behind(ReadOnlySpan<double> x, double edge, Panels result) => Fill(x, edge, _ahead, _lower, result);

    /// <summary>The A for which ψ(v + step) ≈ A ψ(v), which is L⁻¹ [k(aᵢ + step + bⱼ)] U⁻¹.</summary>
    public void Shift(double step, Panels result)
    {
        using var scratch = Workspace.Open();
        var moved = new Panels(scratch, Count, Count);
        Behind(_behind, -step, moved);
        result.SetTranspose(moved);
        PanelCholesky.Solve(_upper, result);
    }

    /// <summary>column −= weight × pivots, and the largest size that is left in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Subtract(ReadOnlySpan<Vector<double>> pivots, double weight, Span<Vector<double>> column)
    {
        Vector<double> largest = default, factor = new(-weight);
        pivots = pivots[..column.Length];
        for (int i = 0; i < column.Length; i++)
        {
            column[i] = Simd.MulAdd(pivots[i], factor, column[i]);
            largest = Vector.MaxNative(largest, Vector.Abs(column[i]));
        }

        double size = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            size = double.MaxNative(size, largest[lane]);
        }

        return size;
    }

    /// <summary>Returns the rank, with a column of L and a row of U for each pivot, over all the probes.</summary>
    private int Eliminate(
        ReadOnlySpan<double> probes,
        int columns,
        double negligible,
        Span<(int Row, int Column)> pivots,
        Span<double> left,
        Span<double> right)
    {
        using var scratch = Workspace.Open();
        int height = Simd.RoundUp(probes.Length, Simd.Width);
        Span<double> rest = scratch.Doubles(height * columns);
        for (int j = 0; j < columns; j++)
        {
            Span<double> lags = rest.Slice(j * height, height);
            TensorPrimitives.Add(probes, probes[j], lags);
            lags[probes.Length..].Fill(lags[probes.Length - 1]);
        }

        _kernel.AtLags(_arguments, rest, rest);
        (int rank, int column, double largest) = (0, 0, rest[0]);
        for (; rank < HighestRank && largest > negligible; rank++)
        {
            Span<double> own = rest.Slice(column * height, height), lower = left.Slice(rank * height, height);
            int row = 0;
            while (row < height - 1 && Math.Abs(own[row]) < largest)
            {
                row++;
            }

            TensorPrimitives.Divide(own, own[row], lower);
            (pivots[rank], largest) = ((row, column), 0);
            for (int j = 0; j < columns; j++)
            {
                double upper = right[(rank * columns) + j] = rest[(j * height) + row];
                double size = Subtract(lower.AsVectors(), upper, rest.Slice(j * height, height).AsVectors());
                (column, largest) = size > largest ? (j, size) : (column, largest);
            }
        }

        return rank;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(
        ReadOnlySpan<double> x, double edge, ReadOnlySpan<double> others, in PanelMatrix factor, Panels result)
    {
        int used = Simd.VectorsFor(x.Length);
        for (int panel = 0; panel < used; panel++)
        {
            Vector<double> distance = Vector.Abs(Simd.Load(x[(panel * Simd.Width)..]) - new Vector<double>(edge));
            Span<Vector<double>> lags = result[panel];
            for (int j = 0; j < others.Length; j++)
            {
                lags[j] = distance + new Vector<double>(others[j]);
            }

            lags[others.Length..].Clear();
        }

        Span<double> values = result.Elements[..(used * Count * Simd.Width)];
        _kernel.AtLags(_arguments, values, values);
        for (int panel = 0; panel < result.Count; panel++)
        {
            int rows = Math.Clamp(x.Length - (panel * Simd.Width), 0, Simd.Width);
            result[panel][(rows == 0 ? 0 : others.Length)..].Clear();
            for (int j = 0; rows < Simd.Width && j < others.Length; j++)
            {
                result[panel][j] &= Vector.LessThan<double>(Vector<double>.Indices, new(rows));
            }
        }

        PanelCholesky.Solve(factor, result);
    }
}
