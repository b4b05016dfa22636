using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;

namespace NestGp.Solvers;

/// <summary>The one place that chooses solvers, by the model's structure and the data's size.</summary>
internal static class SolverChoice
{
    /// <summary>Above this many points, a matrix in every lane no longer fits the cache.</summary>
    public const int MostPointsInLanes = 72;

    /// <summary>The solvers to try, in turn. The last is dense, and never steps aside.</summary>
    public static Solver[] For(Model model, bool denseOnly)
    {
        var dense = new DenseSolver(model);
        List<Solver> solvers = model.Data.Count <= MostPointsInLanes ? [new LaneSolver(model, dense), dense] : [dense];
        if (!denseOnly)
        {
            solvers.InsertRange(0, Structured(model, solvers[0].Cost));
        }

        return [.. solvers];
    }

    /// <summary>Refuses a set in which some model needs a dense matrix, if one for each thread does not fit.</summary>
    public static void CheckMemory(ModelSet set, int threads, double budget)
    {
        double count = set.Models[0].Data.Count, doubles = count * (count + Simd.Width) / 2;
        if (8 * doubles * threads <= budget && doubles < Workspace.LargestRequest)
        {
            return;
        }

        string[] tooLarge = [.. set.Models.Where(model => Linear(model) is null).Select(m => m.Kernel.Name).Distinct()];
        if (tooLarge.Length == 0)
        {
            return;
        }

        string[] fitting = [.. set.Kernels.Select(kernel => kernel.Name).Except(tooLarge)];
        int fewer = doubles < Workspace.LargestRequest ? (int)(budget / (8 * doubles)) : 0;
        string advice = fitting.Length > 0
            ? $"Keep the kernels that need no matrix ({string.Join(", ", fitting)})"
            : "Use kernels that need no matrix (E, M32, M52, M72, M92, SHO, Cos, L; with one x and no covariance)";
        advice += fewer > 0 ? $", set threads to {fewer}, or bin the data." : ", or bin the data.";
        throw new InputException(FormattableString.Invariant(
            $"With {count} points, {string.Join(", ", tooLarge)} would need {8e-9 * doubles:F1} GB of memory for each of {threads} threads, which does not fit. {advice}"));
    }

    /// <summary>The solver whose time and memory are proportional to the number of points, if there is one.</summary>
    private static Solver? Linear(Model model) => null;

    private static List<Solver> Structured(Model model, double denseCost)
    {
        List<Solver> solvers = [];
        return solvers;
    }
}
