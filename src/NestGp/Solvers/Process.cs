using NestGp.Models;
using NestGp.Numerics;
using NestGp.Sampling;

namespace NestGp.Solvers;

/// <summary>
/// A model on its data, by the best solver that will take each row. It is safe to share between threads. Its
/// methods take rows θ of the free parameters.
/// </summary>
internal sealed partial class Process(Model model, bool denseOnly = false)
{
    private const int RowsAtOnce = 64;

    private readonly Solver[] _solvers = SolverChoice.For(model, denseOnly);
    private double _cost;

    public Model Model => model;

    /// <summary>Rough seconds for one likelihood, from a formula.</summary>
    public double Cost => _cost > 0 ? _cost : _cost = _solvers.Min(solver => solver.Cost);

    /// <summary>Likewise, for a prediction at one place.</summary>
    public double PredictionCost => _solvers.Min(solver => solver.PredictionCost);

    /// <summary>Refuses at once a fit that memory cannot hold, and names the kernels that it could.</summary>
    public static void CheckMemory(ModelSet set, int threads) =>
        SolverChoice.CheckMemory(set, threads, Workspace.Budget);

    /// <summary>
    /// The log likelihood of each row: −∞ outside the domain or for a singular covariance, never NaN.
    /// </summary>
    /// <param name="theta">The rows.</param>
    /// <param name="result">Receives one value for each.</param>
    /// <param name="contour">A row that cannot reach this may get any finite value below it.</param>
    public void LogLikelihood(ReadOnlySpan<double> theta, Span<double> result, double contour = double.NegativeInfinity)
    {
        using var scratch = Workspace.Open();
        int free = model.Free.Count, width = model.ArgumentCount;
        Span<double> arguments = scratch.Doubles(RowsAtOnce * width), values = scratch.Doubles(RowsAtOnce);
        Span<int> pending = scratch.Of<int>(RowsAtOnce);
        for (int start = 0; start < result.Length; start += RowsAtOnce)
        {
            int rows = Math.Min(RowsAtOnce, result.Length - start), count = 0;
            model.Expand(theta.Slice(start * free, rows * free), arguments[..(rows * width)]);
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

    /// <summary>The model as the sampler sees it: a likelihood over the unit cube.</summary>
    public SamplerModel ToSamplerModel(double weight) => new(model.Free.Count, CubeLikelihood, weight)
    {
        Name = model.Name,
        Combs = model.Combs,
        Cost = Cost,
    };

    private static void MoveRow(Span<double> rows, int width, int from, int to)
    {
        if (from != to)
        {
            rows.Slice(from * width, width).CopyTo(rows[(to * width)..]);
        }
    }

    private void CubeLikelihood(ReadOnlySpan<double> cube, Span<double> result, double contour)
    {
        using var scratch = Workspace.Open();
        Span<double> theta = scratch.Doubles(cube.Length);
        model.PriorTransform(cube, theta);
        LogLikelihood(theta, result, contour);
    }
}
