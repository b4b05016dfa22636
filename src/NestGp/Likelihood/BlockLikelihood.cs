using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;

namespace NestGp.Likelihood;

/// <summary>
/// One block of a model, by the best solver that will take each row. It is safe to share between threads. Its
/// methods take rows θ of the model's free parameters.
/// </summary>
internal sealed partial class BlockLikelihood(Model model, int index, bool denseOnly)
{
    private const int RowsAtOnce = 64;

    /// <summary>The rows that <see cref="Cost"/> averages over. It must be prime.</summary>
    private const int CostProbes = 13;

    /// <summary>
    /// The solvers' formulas are for vectors of eight lanes. The usual four take about twice as long.
    /// </summary>
    private const double SecondsPerUnit = 2;

    private readonly Solver[] _solvers = SolverChoice.For(model.Blocks[index], denseOnly);
    private readonly ResidualSide _residuals = new(Observations.Of(model.Blocks[index]));
    private double _cost;

    public Block Block { get; } = model.Blocks[index];

    /// <summary>Rough seconds for one exact likelihood, from formulas: the mean over some rows of the prior.</summary>
    public double Cost => _cost > 0 ? _cost : _cost = MeanCost();

    /// <summary>Likewise, for a row that every other solver leaves to the dense one.</summary>
    public double WorstCost => Math.Max(Cost, SecondsPerUnit * _solvers[^1].Cost);

    /// <summary>Likewise, for a prediction at one place.</summary>
    public double PredictionCost => _solvers.Min(solver => solver.PredictionCost) + (HasOutliers ? 4 * Cost : 0);

    /// <summary>Rough seconds for the likelihood of one row, from formulas.</summary>
    public double CostOf(ReadOnlySpan<double> theta, in Tolerance tolerance)
    {
        using var scratch = Workspace.Open();
        double mean = _residuals.Observations.FixedPart is null ? Block.Mean.Function.Cost * Block.Data.Count : 0;
        double solving = Solver.Cheapest(_solvers, Row(scratch, theta), HasOutliers ? default : tolerance);
        return mean + (SecondsPerUnit * (HasOutliers ? Outliers.CostBeside(solving) : solving));
    }

    /// <summary>
    /// The log likelihood of each row: −∞ outside the domain or for a singular covariance, never NaN.
    /// </summary>
    /// <param name="theta">The rows.</param>
    /// <param name="result">Receives one value for each.</param>
    /// <param name="tolerance">How exact the values must be.</param>
    public void LogLikelihood(ReadOnlySpan<double> theta, Span<double> result, in Tolerance tolerance)
    {
        if (HasOutliers)
        {
            SumOverSubsets(theta, result, tolerance);
            return;
        }

        using var scratch = Workspace.Open();
        Span<double> sums = scratch.Doubles(2L * result.Length);
        Solve(theta, _residuals, tolerance, sums, unbounded: []);
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = _residuals.LogLikelihood(sums[2 * i], sums[(2 * i) + 1]);
        }
    }

    /// <summary>Each row's sums, from the first solver that takes it.</summary>
    /// <param name="theta">The rows.</param>
    /// <param name="sides">The right-hand sides.</param>
    /// <param name="tolerance">How exact their density must be.</param>
    /// <param name="sums">Receives the sums. ln det K is +∞ if K is singular or the row outside the domain.</param>
    /// <param name="unbounded">The columns of theta that need not lie in their domain.</param>
    public void Solve(
        ReadOnlySpan<double> theta,
        RightSides sides,
        in Tolerance tolerance,
        Span<double> sums,
        ReadOnlySpan<int> unbounded)
    {
        using var scratch = Workspace.Open();
        int free = model.Free.Count, width = Block.ArgumentCount, size = sides.SumCount, total = sums.Length / size;
        Span<double> arguments = scratch.Doubles(RowsAtOnce * width), values = scratch.Doubles(RowsAtOnce * size);
        Span<int> pending = scratch.Of<int>(RowsAtOnce);
        sums.Fill(double.PositiveInfinity);
        for (int start = 0; start < total; start += RowsAtOnce)
        {
            int rows = Math.Min(RowsAtOnce, total - start), count = 0;
            model.Expand(index, theta.Slice(start * free, rows * free), arguments[..(rows * width)]);
            for (int i = 0; i < rows; i++)
            {
                if (InDomain(theta.Slice((start + i) * free, free), unbounded))
                {
                    MoveRow(arguments, width, i, count);
                    pending[count++] = start + i;
                }
            }

            for (int next = 0; count > 0; next++)
            {
                _solvers[next].Solve(arguments[..(count * width)], sides, tolerance, values[..(count * size)]);
                (rows, count) = (count, 0);
                for (int i = 0; i < rows; i++)
                {
                    if (double.IsNaN(values[i * size]))
                    {
                        MoveRow(arguments, width, i, count);
                        pending[count++] = pending[i];
                        continue;
                    }

                    for (int k = 0; k < size; k++)
                    {
                        sums[(pending[i] * size) + k] = values[(i * size) + k];
                    }
                }
            }
        }
    }

    /// <summary>Solves for many further right-hand sides with one row's factor. False if K is singular.</summary>
    public bool TrySolve(ReadOnlySpan<double> theta, in ExtraColumns columns)
    {
        using var scratch = Workspace.Open();
        ReadOnlySpan<double> row = Row(scratch, theta);
        foreach (Solver solver in Predictors)
        {
            if (solver.TrySolve(row, columns))
            {
                return true;
            }
        }

        return false;
    }

    private double MeanCost()
    {
        // A Latin square: each coordinate takes each of its values once, in an order of its own.
        double[] theta = new double[model.Free.Count];
        double total = 0;
        for (int i = 0; i < CostProbes; i++)
        {
            for (int j = 0; j < theta.Length; j++)
            {
                theta[j] = ((((i * (1 + (5 * j % (CostProbes - 1)))) + j) % CostProbes) + 0.5) / CostProbes;
            }

            model.PriorTransform(theta, theta);
            total += CostOf(theta, Tolerance.Exact);
        }

        return total / CostProbes;
    }

    private bool InDomain(ReadOnlySpan<double> theta, ReadOnlySpan<int> unbounded)
    {
        if (model.InDomain(theta))
        {
            return true;
        }

        for (int i = 0; i < theta.Length; i++)
        {
            if (!model.Free[i].Domain.Contains(theta[i]) && !unbounded.Contains(i))
            {
                return false;
            }
        }

        return true;
    }

    private static void MoveRow(Span<double> rows, int width, int from, int to)
    {
        if (from != to)
        {
            rows.Slice(from * width, width).CopyTo(rows[(to * width)..]);
        }
    }
}
