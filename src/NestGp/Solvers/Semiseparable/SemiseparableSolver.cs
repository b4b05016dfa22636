using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;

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

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        for (int i = 0, size = sides.SumCount; i * size < sums.Length; i++)
        {
            using var scratch = Workspace.Open();
            Span<double> own = sums.Slice(i * size, size);
            var factor = new SemiseparableFactor(scratch, blocks, Block, Row(rows, i), exact: false, tolerance);
            var running = new RunningSums(scratch, sides, tolerance);
            own[0] = double.NaN;
            if (factor.TryFactor(sides.Take(scratch, Row(rows, i), out Panels others), others, ref running))
            {
                running.CopyTo(own);
                factor.Accuracy.Judge(own, sides.LogDensity(own), tolerance);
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
}
