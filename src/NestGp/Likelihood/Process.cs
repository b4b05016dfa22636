using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;

namespace NestGp.Likelihood;

/// <summary>
/// A model on its data. Its blocks are independent given the parameters, so its ln L is the sum of theirs. It is
/// safe to share between threads.
/// </summary>
internal sealed class Process(Model model, bool denseOnly = false)
{
    private readonly BlockProcess[] _blocks = [.. model.Blocks.Select((_, b) => new BlockProcess(model, b, denseOnly))];

    public Model Model => model;

    /// <summary>One for each of the model's blocks. Predictions and draws belong to a block.</summary>
    public IReadOnlyList<BlockProcess> Blocks => _blocks;

    /// <summary>Rough seconds for one likelihood, from a formula.</summary>
    public double Cost => field > 0 ? field : field = _blocks.Sum(block => block.Cost);

    /// <summary>Refuses at once a fit that memory cannot hold, and names the kernels that it could.</summary>
    public static void CheckMemory(ModelSet set, int threads)
    {
        foreach (var series in set.Models.SelectMany(model => model.Blocks).GroupBy(block => block.Data))
        {
            SolverChoice.CheckMemory([.. series], threads, Workspace.Budget);
        }
    }

    /// <summary>
    /// The log likelihood of each row: −∞ outside the domain or for a singular covariance, never NaN.
    /// </summary>
    /// <param name="theta">Rows of the free parameters.</param>
    /// <param name="result">Receives one value for each.</param>
    /// <param name="contour">A row that cannot reach this may get any finite value below it.</param>
    public void LogLikelihood(ReadOnlySpan<double> theta, Span<double> result, double contour = double.NegativeInfinity)
    {
        if (_blocks is [var only])
        {
            only.LogLikelihood(theta, result, contour);
            return;
        }

        // The contour bounds the sum, so no single block may stop early at it.
        using var scratch = Workspace.Open();
        Span<double> term = scratch.Doubles(result.Length);
        result.Clear();
        foreach (BlockProcess block in _blocks)
        {
            block.LogLikelihood(theta, term);
            for (int i = 0; i < result.Length; i++)
            {
                result[i] += term[i];
            }
        }
    }
}
