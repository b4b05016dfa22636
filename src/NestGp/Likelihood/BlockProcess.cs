using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;

namespace NestGp.Likelihood;

/// <summary>
/// One block of a model, by the best solver that will take each row. It is safe to share between threads. Its
/// methods take rows θ of the model's free parameters.
/// </summary>
internal sealed partial class BlockProcess(Model model, int index, bool denseOnly)
{
    private const int RowsAtOnce = 64;

    private readonly Solver[] _solvers = SolverChoice.For(model.Blocks[index], denseOnly);
    private double _cost;

    public Block Block { get; } = model.Blocks[index];

    /// <summary>Rough seconds for one likelihood, from a formula.</summary>
    public double Cost => _cost > 0 ? _cost : _cost = _solvers.Min(solver => solver.Cost);

    /// <summary>Likewise, for a prediction at one place.</summary>
    public double PredictionCost => _solvers.Min(solver => solver.PredictionCost);

    /// <summary>
    /// The log likelihood of each row: −∞ outside the domain or for a singular covariance, never NaN.
    /// </summary>
    /// <param name="theta">The rows.</param>
    /// <param name="result">Receives one value for each.</param>
    /// <param name="contour">A row that cannot reach this may get any finite value below it.</param>
    public void LogLikelihood(ReadOnlySpan<double> theta, Span<double> result, double contour = double.NegativeInfinity)
    {
        using var scratch = Workspace.Open();
        int free = model.Free.Count, width = Block.ArgumentCount;
        Span<double> arguments = scratch.Doubles(RowsAtOnce * width), values = scratch.Doubles(RowsAtOnce);
        Span<int> pending = scratch.Of<int>(RowsAtOnce);
        for (int start = 0; start < result.Length; start += RowsAtOnce)
        {
            int rows = Math.Min(RowsAtOnce, result.Length - start), count = 0;
            model.Expand(index, theta.Slice(start * free, rows * free), arguments[..(rows * width)]);
            result.Slice(start, rows).Fill(double.NegativeInfinity);
            for (int i = 0; i < rows; i++)
            {
                if (model.InDomain(theta.Slice((start + i) * free, free)))
                {
                    MoveRow(arguments, width, i, count);
                    pending[count++] = start + i;
                }
            }

            for (int next = 0; count > 0; next++)
            {
                _solvers[next].LogLikelihood(arguments[..(count * width)], values[..count], contour);
                (rows, count) = (count, 0);
                for (int i = 0; i < rows; i++)
                {
                    if (double.IsNaN(values[i]))
                    {
                        MoveRow(arguments, width, i, count);
                        pending[count++] = pending[i];
                    }
                    else
                    {
                        result[pending[i]] = values[i];
                    }
                }
            }
        }
    }

    private static void MoveRow(Span<double> rows, int width, int from, int to)
    {
        if (from != to)
        {
            rows.Slice(from * width, width).CopyTo(rows[(to * width)..]);
        }
    }
}
