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

    public override void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour)
    {
        for (int i = 0; i < result.Length; i++)
        {
            using var scratch = Workspace.Open();
            ReadOnlySpan<double> row = arguments.Slice(i * Block.ArgumentCount, Block.ArgumentCount);
            var factor = new SemiseparableFactor(scratch, blocks, Block, row, exact: false, contour);
            result[i] = factor.TryFactor(Residuals(scratch, row), contour, out GaussianSum sum)
                ? factor.Accuracy.Judge(sum.LogDensity[0], contour)
                : double.NaN;
        }
    }

    protected override bool TryFactor(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        scoped Span<double> residuals,
        out SemiseparableFactor factor)
    {
        factor = new SemiseparableFactor(scratch, blocks, Block, row, exact: true, double.NegativeInfinity);
        return factor.TryFactor(residuals, double.NegativeInfinity, out GaussianSum sum)
            && sum.IsOpen && factor.Accuracy.IsWellConditioned;
    }
}
