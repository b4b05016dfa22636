using NestGp.Likelihood;
using NestGp.Numerics;
using NestGp.Solvers;

namespace NestGp.Tests.Solvers;

internal static class SolverExtensions
{
    /// <summary>Each row's ln L by this solver alone, or NaN where it steps aside.</summary>
    public static void LogLikelihood(
        this Solver solver, ReadOnlySpan<double> rows, Span<double> result, double contour) =>
        solver.LogLikelihood(rows, result, new Tolerance(contour));

    public static void LogLikelihood(
        this Solver solver, ReadOnlySpan<double> rows, Span<double> result, Tolerance tolerance)
    {
        var side = new ResidualSide(solver.Observations);
        double[] sums = new double[2 * result.Length];
        solver.Solve(rows, side, tolerance, sums);
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = double.IsNaN(sums[2 * i]) ? double.NaN : side.LogLikelihood(sums[2 * i], sums[(2 * i) + 1]);
        }
    }
}
