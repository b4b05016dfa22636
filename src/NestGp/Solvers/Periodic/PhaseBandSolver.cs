using System.Numerics;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Structured;

namespace NestGp.Solvers.Periodic;

/// <summary>
/// A periodic kernel of narrow spikes links only points of nearly the same phase. In order of their distance from phase
/// zero, which folds the circle flat, K is banded, and a point with no neighbour in reach is a row of a diagonal.
/// </summary>
/// <param name="block">The block.</param>
/// <param name="series">Its kernel's series.</param>
/// <param name="rival">The solver that takes a row whose band is too wide to pay.</param>
internal sealed class PhaseBandSolver(Block block, FourierSeries series, Solver rival) : Solver(block)
{
    /// <summary>Rough seconds for the phase of one point, and for sorting it.</summary>
    private const double SortingCost = 1.5e-8;

    public override double Cost => rival.Cost;

    public override double PredictionCost => double.PositiveInfinity;

    private double[] X => Block.Data.Points.X;

    /// <summary>It supposes that the phases are scattered evenly.</summary>
    public override double CostOf(ReadOnlySpan<double> row, in Tolerance tolerance)
    {
        (double frequency, double reach) = Plan(row, Accuracy.NegligibleFor(Block, row, tolerance));
        double neighbours = X.Length * reach / Math.Min(frequency * (X[^1] - X[0]), 0.5);
        return X.Length * (SortingCost + (Math.Min(2 * neighbours, 1) * BandedSolver.RowCost(Block, neighbours)));
    }

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        for (int i = 0, size = sides.SumCount; i * size < sums.Length; i++)
        {
            sums[i * size] = double.NaN;
            if (CostOf(Row(rows, i), tolerance) < rival.Cost)
            {
                SolveRow(Row(rows, i), sides, tolerance, sums.Slice(i * size, size));
            }
        }
    }

    /// <summary>Sorts keys from 0 to ½, most of the way by counting, and writes where each came from.</summary>
    private static void Sort(Span<double> keys, Span<int> order)
    {
        using var scratch = Workspace.Open();
        int count = keys.Length;
        Span<double> unsorted = scratch.Doubles(count);
        Span<int> ends = scratch.Of<int>(count + 2);
        keys.CopyTo(unsorted);
        ends.Clear();
        foreach (double key in unsorted)
        {
            ends[(int)(2 * count * key) + 1]++;
        }

        for (int bin = 1; bin < ends.Length; bin++)
        {
            ends[bin] += ends[bin - 1];
        }

        for (int i = 0; i < count; i++)
        {
            int place = ends[(int)(2 * count * unsorted[i])]++;
            (keys[place], order[place]) = (unsorted[i], i);
        }

        for (int bin = 0, start = 0; bin <= count; start = ends[bin++])
        {
            if (ends[bin] - start > 1)
            {
                keys[start..ends[bin]].Sort(order[start..ends[bin]]);
            }
        }
    }

    /// <summary>The frequency, and the reach in turns with room for the rounding of the phases.</summary>
    private (double Frequency, double Reach) Plan(ReadOnlySpan<double> row, double fraction)
    {
        ReadOnlySpan<double> arguments = Block.KernelArguments(row);
        double span = X[^1] - X[0], frequency = 1 / series.Period(arguments, span, fraction);
        return (frequency, series.PhaseReach(arguments, fraction) + (4 * Simd.Epsilon * span * frequency));
    }

    private void SolveRow(ReadOnlySpan<double> row, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        using var scratch = Workspace.Open();
        double[] x = X;
        int length = Simd.RoundUp(x.Length, Simd.Width);
        Span<double> variances = scratch.Doubles(length), phases = scratch.Doubles(x.Length);
        double fraction = Accuracy.NegligibleFor(Block, row, tolerance), signal = Accuracy.SignalOf(Block, row);
        (double frequency, double reach) = Plan(row, fraction);
        for (int i = 0; i < x.Length; i++)
        {
            double turns = (x[i] - x[0]) * frequency;
            phases[i] = Math.Abs(turns - Math.Round(turns));
        }

        // The points with a neighbour move to the front of the order.
        Span<int> order = scratch.Of<int>(x.Length);
        Sort(phases, order);
        int linked = 0;
        bool behind = false;
        for (int i = 0; i < x.Length; i++)
        {
            bool ahead = i + 1 < x.Length && phases[i + 1] - phases[i] <= reach;
            (phases[linked], order[linked]) = (phases[i], order[i]);
            (linked, behind) = (linked + (ahead | behind ? 1 : 0), ahead);
        }

        Span<int> firstColumns = BandedSolver.FirstColumns(scratch, phases[..linked], reach);
        double cost = 0, noise = Observations.Variances(row, variances);
        for (int strip = 0; strip < firstColumns.Length; strip++)
        {
            cost += GaussianSum.Strip * BandedSolver.RowCost(Block, (strip * GaussianSum.Strip) - firstColumns[strip]);
        }

        // The elements are those of the dense solver, in another order. A diagonal loses no digits at all.
        Accuracy accuracy =
            new Accuracy(x.Length, linked > 0 ? signal : 0, linked > 0 ? noise : noise + signal, Rate: 0, Growth: 1);
        if (cost > rival.Cost || !accuracy.IsWorthTrying(tolerance) || !(accuracy.Noise > GaussianSum.SmallestPivot))
        {
            return;
        }

        Span<double> columns = scratch.Doubles((long)sides.Count * length), band = scratch.Doubles(sums.Length);
        sides.Fill(row, columns);
        SolveBand(row, order[..linked], firstColumns, variances, columns, sides, band);
        foreach (ref double variance in variances[..x.Length])
        {
            variance += signal;
        }

        variances[x.Length..].Fill(1);
        foreach (int point in order[..linked])
        {
            variances[point] = 1;
            for (int at = point; at < columns.Length; at += length)
            {
                columns[at] = 0;
            }
        }

        DiagonalCovariance.Solve(variances, columns, scratch.Doubles(columns.Length), sums);
        Simd.MulAdd(band, 1, sums, sums);
        double value = sides.LogDensity(sums);
        accuracy.Judge(sums, value, tolerance, (accuracy with { Signal = signal }).BandError(fraction, value));
    }

    /// <summary>The sums over some of the points, by the banded factorisation in the order given.</summary>
    private void SolveBand(
        ReadOnlySpan<double> row,
        ReadOnlySpan<int> points,
        ReadOnlySpan<int> firstColumns,
        ReadOnlySpan<double> variances,
        ReadOnlySpan<double> columns,
        RightSides sides,
        Span<double> sums)
    {
        sums.Clear();
        if (points.IsEmpty)
        {
            return;
        }

        using var scratch = Workspace.Open();
        var matrix = new PanelMatrix(scratch, points.Length, firstColumns);
        int length = matrix.PaddedOrder;
        Span<double> x = scratch.Doubles(length), gathered = scratch.Doubles((long)sides.Count * length);
        x[points.Length..].Clear();
        gathered.Clear();
        for (int i = 0; i < points.Length; i++)
        {
            x[i] = X[points[i]];
            for (int side = 0; side < sides.Count; side++)
            {
                gathered[(side * length) + i] = columns[(side * variances.Length) + points[i]];
            }
        }

        for (int index = 0; index < matrix.Panels; index++)
        {
            Span<Vector<double>> panel = matrix[index];
            ReadOnlySpan<double> others = x.Slice(matrix.First(index), panel.Length);
            Vector<double> own = x.AsVectors()[index];
            for (int j = 0; j < panel.Length; j++)
            {
                panel[j] = Vector.Abs(own - new Vector<double>(others[j]));
            }

            Block.Kernel.Function.AtLags(Block.KernelArguments(row), panel.AsDoubles(), panel.AsDoubles());
        }

        for (int i = 0; i < points.Length; i++)
        {
            matrix[i, i] += variances[points[i]];
        }

        matrix.Pad();
        sums[0] = PanelCholesky.Factor(matrix, gathered, out GaussianSum sum) ? sum.LogDeterminant[0] : double.NaN;
        PanelCholesky.SolveEach(matrix, gathered[length..]);
        Gram.Subtract(gathered, length, sums[1..]);
        foreach (ref double product in sums[1..])
        {
            product = -product;
        }
    }
}
