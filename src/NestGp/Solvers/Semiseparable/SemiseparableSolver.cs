using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;

namespace NestGp.Solvers.Semiseparable;

/// <summary>
/// A monotone kernel links the points before any edge to those after it through a few dozen features, whatever its
/// length. That gives its factor in time and memory proportional to the number of points.
/// </summary>
internal sealed class SemiseparableSolver(Model model, Blocks blocks) : FactorSolver<SemiseparableFactor>(model)
{
    public override double Cost => blocks.Cost;

    public override double PredictionCost => 1.2 * Cost;

    /// <summary>Null unless the kernel is monotone. The noise must be independent.</summary>
    public static SemiseparableSolver? TryCreate(Model model) =>
        Blocks.TryCreate(model.Kernel.Function, model.Data.Points.X) is { } blocks ? new(model, blocks) : null;

    public override void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour)
    {
        for (int i = 0; i < result.Length; i++)
        {
            using var scratch = Workspace.Open();
            ReadOnlySpan<double> row = arguments.Slice(i * Model.ArgumentCount, Model.ArgumentCount);
            var factor = new SemiseparableFactor(scratch, blocks, Model, row, exact: false, contour);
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
        factor = new SemiseparableFactor(scratch, blocks, Model, row, exact: true, double.NegativeInfinity);
        return factor.TryFactor(residuals, double.NegativeInfinity, out GaussianSum sum)
            && sum.IsOpen && factor.Accuracy.IsWellConditioned;
    }
}
