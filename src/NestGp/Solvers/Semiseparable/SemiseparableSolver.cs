using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;
using NestGp.Solvers.Structured;

namespace NestGp.Solvers.Semiseparable;

/// <summary>
/// A monotone kernel links the points before any edge to those after it through a few dozen features, whatever its
/// length. That gives its factor in time and memory proportional to the number of points.
/// </summary>
internal sealed class SemiseparableSolver(Block block, Blocks blocks) : FactorSolver<SemiseparableFactor>(block)
{
    public override double Cost => blocks.Cost;

    public override double PredictionCost => 1.2 * Cost;

    /// <summary>Null unless the kernel is monotone. The noise must be independent.</summary>
    public static SemiseparableSolver? TryCreate(Block block) =>
        Blocks.TryCreate(block.Kernel.Function, block.Data.Points.X) is { } blocks ? new(block, blocks) : null;

    public override double CostOf(ReadOnlySpan<double> row, in Tolerance tolerance) =>
        blocks.CostFor(Math.Clamp(
            Count * Accuracy.NegligibleFor(Block, row, tolerance),
            SemiseparableFactor.FinestTolerance,
            SemiseparableFactor.CoarsestTolerance));

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        for (int i = 0, size = sides.SumCount; i * size < sums.Length; i++)
        {
            // A bad fit can make the features that slack allows too few. All of them cost less than the next solver.
            Span<double> own = sums.Slice(i * size, size);
            SolveRow(Row(rows, i), sides, tolerance, exact: false, own);
            if (double.IsNaN(own[0]) && tolerance.Absolute > 0)
            {
                SolveRow(Row(rows, i), sides, tolerance, exact: true, own);
            }
        }
    }

    protected override bool TryFactor(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        scoped Span<double> residuals,
        out SemiseparableFactor factor)
    {
        factor = new SemiseparableFactor(scratch, blocks, Block, row, exact: true, Tolerance.Exact);
        var running = new RunningSums(Count);
        return factor.TryFactor(residuals, default, ref running)
            && running.First.IsOpen
            && factor.Accuracy.IsWellConditioned;
    }

    private void SolveRow(
        ReadOnlySpan<double> row, RightSides sides, in Tolerance tolerance, bool exact, Span<double> sums)
    {
        using var scratch = Workspace.Open();
        var factor = new SemiseparableFactor(scratch, blocks, Block, row, exact, tolerance);
        var running = new RunningSums(scratch, sides, tolerance);
        sums[0] = double.NaN;
        if (factor.TryFactor(sides.Take(scratch, row, out Panels others), others, ref running))
        {
            running.CopyTo(sums);
            factor.Accuracy.Judge(sums, sides.LogDensity(sums), tolerance);
        }
    }
}
