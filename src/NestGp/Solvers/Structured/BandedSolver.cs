using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;

namespace NestGp.Solvers.Structured;

/// <summary>
/// A kernel that dies away well within the data's span leaves K banded. This is the dense factorisation without the
/// elements below <see cref="Accuracy.Negligible"/>, in time N b² and memory N b.
/// </summary>
/// <param name="block">The block.</param>
/// <param name="rival">The solver that takes a row whose band is too wide to pay.</param>
internal sealed class BandedSolver(Block block, Solver rival) : DenseSolver(block)
{
    public override double Cost => rival.Cost / 2;

    public override double PredictionCost => rival.PredictionCost / 2;

    /// <summary>The lag beyond which the kernel is negligible.</summary>
    public static double Reach(Block block, ReadOnlySpan<double> row) =>
        block.Kernel.Function.Reach(block.KernelArguments(row), Accuracy.Negligible);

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
            double band = row - (found < 0 ? ~found : found) + (GaussianSum.Strip / 2);
            sum += RowCost(block, band, band * band / 2);
        }

        return sum * x.Length / Probes;
    }

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        for (int i = 0, size = sides.SumCount; i * size < sums.Length; i++)
        {
            using var scratch = Workspace.Open();
            Span<double> own = sums.Slice(i * size, size);
            Span<int> band = Band(scratch, Row(rows, i), rival.Cost, out Accuracy accuracy);
            own[0] = double.NaN;
            if (!band.IsEmpty && accuracy.IsWorthTrying(tolerance))
            {
                Solve(Row(rows, i), band, sides, tolerance, own);
                accuracy.Judge(own, sides.LogDensity(own), tolerance);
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
        Span<int> band = Band(scratch, row, rival.PredictionCost, out Accuracy accuracy);
        return !band.IsEmpty && accuracy.IsWellConditioned
            && Factor(scratch, row, residuals, band, out factor).IsOpen;
    }

    /// <summary>The first column that each strip needs; empty if that saves too little.</summary>
    private Span<int> Band(
        scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> row, double rivalCost, out Accuracy accuracy)
    {
        accuracy = default;
        double[] x = Block.Data.Points.X;
        double reach = Reach(Block, row);
        if (!(reach < x[^1] - x[0]) || CostFor(Block, reach) > 0.9 * rivalCost)
        {
            return default;
        }

        // Both solvers round the elements that they share alike.
        accuracy = Accuracy.OfStationary(
            Block, row, Observations.Variances(row, scratch.Doubles(x.Length))) with
        { Growth = 0.25 };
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
}
