using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;

namespace NestGp.Solvers.Structured;

/// <summary>
/// A kernel that dies away well within the data's span leaves K banded. This is the dense factorisation without the
/// elements that are negligible, in time N b² and memory N b.
/// </summary>
/// <param name="block">The block.</param>
/// <param name="rival">The solver that takes a row whose band is too wide to pay.</param>
internal sealed class BandedSolver(Block block, Solver rival) : DenseSolver(block)
{
    public override double Cost => rival.Cost;

    public override double PredictionCost => rival.PredictionCost / 2;

    /// <summary>The lag beyond which the kernel is negligible.</summary>
    public static double Reach(Block block, ReadOnlySpan<double> row, double fraction = Accuracy.Negligible) =>
        block.Kernel.Function.Reach(block.KernelArguments(row), fraction);

    /// <summary>Rough seconds for a point with so many neighbours behind it. Its strip adds to them.</summary>
    public static double RowCost(Block block, double neighbours)
    {
        double band = neighbours + (GaussianSum.Strip / 2);
        return RowCost(block, band, band * band / 2);
    }

    /// <summary>For each strip of ascending places, the first place that is within reach of it.</summary>
    public static Span<int> FirstColumns(scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> x, double reach)
    {
        Span<int> firstColumns = scratch.Of<int>((x.Length + GaussianSum.Strip - 1) / GaussianSum.Strip);
        for (int strip = 0, first = 0; strip < firstColumns.Length; strip++)
        {
            while (x[strip * GaussianSum.Strip] - x[first] > reach)
            {
                first++;
            }

            firstColumns[strip] = first;
        }

        return firstColumns;
    }

    /// <summary>Rough seconds for a likelihood with this reach.</summary>
    public static double CostFor(Block block, double reach)
    {
        double[] x = block.Data.Points.X;
        double sum = 0;
        const int Probes = 8;
        for (int probe = 1; probe <= Probes; probe++)
        {
            int row = (int)((x.Length - 1L) * ((2 * probe) - 1) / (2 * Probes));
            int found = Array.BinarySearch(x, 0, row, x[row] - reach);
            sum += RowCost(block, row - (found < 0 ? ~found : found));
        }

        return sum * x.Length / Probes;
    }

    public override double CostOf(ReadOnlySpan<double> row, in Tolerance tolerance) =>
        CostFor(Block, Reach(Block, row, Accuracy.NegligibleFor(Block, row, tolerance)));

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        for (int i = 0, size = sides.SumCount; i * size < sums.Length; i++)
        {
            using var scratch = Workspace.Open();
            Span<double> own = sums.Slice(i * size, size);
            double fraction = Accuracy.NegligibleFor(Block, Row(rows, i), tolerance);
            Span<int> band =
                Band(scratch, Row(rows, i), fraction, rival.CostOf(Row(rows, i), tolerance), out var accuracy);
            own[0] = double.NaN;
            if (!band.IsEmpty && accuracy.IsWorthTrying(tolerance))
            {
                Solve(Row(rows, i), band, sides, tolerance, own);
                double value = sides.LogDensity(own);
                accuracy.Judge(own, value, tolerance, accuracy.BandError(fraction, value));
            }
        }
    }

    protected override bool TryFactor(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        scoped Span<double> residuals,
        out PanelMatrix factor)
    {
        factor = default;
        Span<int> band = Band(scratch, row, Accuracy.Negligible, rival.PredictionCost, out Accuracy accuracy);
        return !band.IsEmpty && accuracy.IsWellConditioned
            && Factor(scratch, row, residuals, band, out factor).IsOpen;
    }

    /// <summary>The first column that each strip needs; empty if that saves too little.</summary>
    private Span<int> Band(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        double fraction,
        double rivalCost,
        out Accuracy accuracy)
    {
        accuracy = default;
        double[] x = Block.Data.Points.X;
        double reach = Reach(Block, row, fraction);
        if (!(reach < x[^1] - x[0]) || CostFor(Block, reach) > 0.9 * rivalCost)
        {
            return default;
        }

        // Both solvers round the elements that they share alike.
        accuracy = Accuracy.OfStationary(
            Block, row, Observations.Variances(row, scratch.Doubles(x.Length))) with
        { Growth = 0.25 };
        return FirstColumns(scratch, x, reach);
    }
}
