using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;

namespace NestGp.Solvers.Structured;

/// <summary>
/// A smooth kernel with a long length or a period has few degrees of freedom over the data: K ≈ G Gᵀ + D, with r
/// columns from a pivoted Cholesky factorisation. With G and the residuals y divided by √D, and L Lᵀ = I + Gᵀ G,
/// z = L⁻¹ Gᵀ y gives χ² = |y|² − |z|² and ln det K = ln det D + 2 ln det L, in time N r².
/// </summary>
/// <param name="model">The model.</param>
/// <param name="rival">The solver that takes a row if this one does not. Its cost limits the rank.</param>
internal sealed class LowRankSolver(Model model, Solver rival) : Solver(model)
{
    private const int PlacesAtOnce = 2048;

    /// <summary>Rough seconds for each point and pair of columns. Pivoting reads G from the second cache.</summary>
    private const double PairCost = 2.5 * DenseSolver.FlopCost;

    public override double Cost => 0.4 * rival.Cost;

    public override double PredictionCost => 0.4 * rival.PredictionCost;

    private int Count => Model.Data.Count;

    private double ColumnCost => Model.Kernel.Function.Cost + 1e-9;

    /// <summary>Whether any useful rank is cheaper than the rival.</summary>
    public bool Pays => RankFor(rival.Cost) >= 16;

    public override void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = LogLikelihood(arguments.Slice(i * Model.ArgumentCount, Model.ArgumentCount), contour);
        }
    }

    public override bool TryPredict(
        ReadOnlySpan<double> row,
        Points at,
        Target target,
        Span<double> mean,
        Span<double> variance,
        Span<double> covariance)
    {
        int chunk = covariance.IsEmpty ? Math.Max(Count, PlacesAtOnce) : at.Count;
        for (int start = 0; start < at.Count; start += chunk)
        {
            using var scratch = Workspace.Open();
            int count = Math.Min(chunk, at.Count - start);
            Points part = count == at.Count ? at : at.Select([.. Enumerable.Range(start, count)]);
            if (!TryCondition(scratch, row, part, target, out Posterior posterior))
            {
                return false;
            }

            posterior.Moments(mean.Slice(start, count), variance.Slice(start, count), covariance);
        }

        return true;
    }

    public override bool TryDraw(
        ReadOnlySpan<double> row, Points at, Target target, ref RandomStream random, Span<double> draws)
    {
        using var scratch = Workspace.Open();
        return TryCondition(scratch, row, at, target, out Posterior posterior) && posterior.Draw(ref random, draws);
    }

    private double LogLikelihood(ReadOnlySpan<double> row, double contour)
    {
        using var scratch = Workspace.Open();
        int maxRank = MaxRank(row, rival.Cost);
        if (maxRank == 0)
        {
            return double.NaN;
        }

        var system = new LowRankSystem(scratch, Model, row, null, maxRank);
        double tolerance = Math.Clamp(1e-9 * system.Accuracy.Noise / (Count * system.Accuracy.Signal), 1e-14, 1e-3);
        if (!system.Accuracy.IsWorthTrying(contour) || !system.TrySolve(scratch, tolerance))
        {
            return double.NaN;
        }

        return system.Accuracy.Judge(system.LogLikelihood, contour, system.Error(tolerance));
    }

    /// <summary>The columns are found for the data and the places together, so that they also extrapolate.</summary>
    private bool TryCondition(
        scoped in Workspace.Scope scratch, ReadOnlySpan<double> row, Points at, Target target, out Posterior posterior)
    {
        posterior = default;
        int maxRank = target.IsPlain ? MaxRank(row, rival.PredictionCost) : 0;
        if (maxRank == 0)
        {
            return false;
        }

        // Away from the data a prediction magnifies what the columns leave out, by more than the likelihood does.
        var system = new LowRankSystem(scratch, Model, row, at, maxRank);
        if (!(system.Accuracy.Signal < 1e5 * system.Accuracy.Noise) || !system.TrySolve(scratch, Posterior.Resolution))
        {
            return false;
        }

        posterior = new Posterior(new Outputs(Model, row, at, target), system.Project(scratch), system.Whitened, true);
        return true;
    }

    private int RankFor(double seconds) =>
        (int)((Math.Sqrt((ColumnCost * ColumnCost) + (4 * PairCost * seconds / Count)) - ColumnCost) / (2 * PairCost));

    /// <summary>The rank at which to give up, or 0 if the kernel is sure to need more.</summary>
    private int MaxRank(ReadOnlySpan<double> row, double rivalCost)
    {
        double reach = Model.Kernel.Function.IsStationary ? BandedSolver.Reach(Model, row) : double.PositiveInfinity;
        if (double.IsPositiveInfinity(reach))
        {
            return RankFor(rivalCost);
        }

        // A kernel that dies away needs over two columns for each length 1/√(−k″(0)/k(0)) that the data cover.
        double[] x = Model.Data.Points.X;
        double covered = 0;
        for (int i = 1; i < x.Length; i++)
        {
            covered += double.MinNative(x[i] - x[i - 1], 4 * reach / 9);
        }

        double least = 4 + (2.2 * covered * Accuracy.OfStationary(Model, row, noise: 1).Rate);
        int rank = RankFor(Math.Min(rivalCost, BandedSolver.CostFor(Model, reach)));
        return least < rank ? rank + (rank / 4) : 0;
    }
}
