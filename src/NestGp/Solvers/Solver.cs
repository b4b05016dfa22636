using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>
/// One way to do a model's linear algebra. It gives the dense answer or steps aside, and is safe to share between
/// threads. A row holds all of the model's arguments, fixed and free, and lies in their domain. Predictions are those
/// of the latent process with a zero mean, given the residuals y − m(x): the likelihood layer adds the rest.
/// </summary>
internal abstract class Solver(Block block)
{
    /// <summary>Rough seconds for one likelihood, or at most so many where that depends on the row.</summary>
    public abstract double Cost { get; }

    /// <summary>Rough seconds for a prediction at one place.</summary>
    public virtual double PredictionCost => 4 * Cost;

    /// <summary>
    /// Rough seconds for each further place: its covariances with all the data, and one solve with their factor.
    /// </summary>
    public virtual double PlaceCost => (4e-9 * block.Data.Count) + (3 * PredictionCost / block.Data.Count);

    public Observations Observations { get; } = Observations.Of(block);

    protected Block Block => block;

    /// <summary>The least of some solvers' costs for one row.</summary>
    public static double Cheapest(Solver[] solvers, ReadOnlySpan<double> row, in Tolerance tolerance)
    {
        double least = double.PositiveInfinity;
        foreach (Solver solver in solvers)
        {
            least = double.MinNumber(least, solver.CostOf(row, tolerance));
        }

        return least;
    }

    /// <summary>Rough seconds for this row, if the solver were to take it.</summary>
    public virtual double CostOf(ReadOnlySpan<double> row, in Tolerance tolerance) => Cost;

    /// <summary>ln det K and RᵀK⁻¹R for each row. A row's sums do not depend on the other rows.</summary>
    /// <param name="rows">The rows of arguments.</param>
    /// <param name="sides">Gives R, and the density by which the tolerance is judged.</param>
    /// <param name="tolerance">What that density may be off by. A row that stops early gets its sums so far.</param>
    /// <param name="sums">Receives each row's sums. The first is +∞ for a singular K, and NaN to step aside.</param>
    public abstract void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums);

    /// <summary>Solves for many further right-hand sides with one row's factor.</summary>
    public virtual bool TrySolve(ReadOnlySpan<double> row, in ExtraColumns columns) => false;

    /// <summary>The outputs' means and variances, and their covariance unless that span is empty.</summary>
    public virtual bool TryPredict(
        ReadOnlySpan<double> row,
        Points at,
        Target target,
        Span<double> mean,
        Span<double> variance,
        Span<double> covariance) => false;

    /// <summary>Joint draws of the outputs, one after another.</summary>
    public virtual bool TryDraw(
        ReadOnlySpan<double> row, Points at, Target target, ref RandomStream random, Span<double> draws) => false;

    /// <summary>One draw at the data's points, not conditioned on the data.</summary>
    public virtual bool TryDrawPrior(ReadOnlySpan<double> row, ref RandomStream random, Span<double> latent) => false;

    /// <summary>yᵢ − E[yᵢ | the other observations], and its variance.</summary>
    public virtual bool TryLeaveOneOut(ReadOnlySpan<double> row, Span<double> residual, Span<double> variance) => false;

    /// <summary>K⁻¹, from a factor that is written out.</summary>
    public virtual bool TryInvert(
        scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> row, out Inverses.DenseInverse inverse)
    {
        inverse = default;
        return false;
    }

    protected ReadOnlySpan<double> Row(ReadOnlySpan<double> rows, int index) =>
        rows.Slice(index * block.ArgumentCount, block.ArgumentCount);
}
