using System.Numerics;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>
/// The k right-hand sides R that a solver is asked about, for any row of arguments; the first is the residual y − m.
/// The answer for a row is its <i>sums</i>: ln det K, and then the lower triangle of RᵀK⁻¹R by rows. What density they
/// make is the business of the likelihood, which implements this.
/// </summary>
/// <param name="observations">Gives each point's residual and noise variance.</param>
/// <param name="count">k.</param>
internal abstract class RightSides(Observations observations, int count)
{
    public Observations Observations => observations;

    public int Count => count;

    /// <summary>The number of sums for one row.</summary>
    public int SumCount { get; } = 1 + Triangle(count);

    /// <summary>
    /// The sides after the first, where the mean is linear in all that is free and they never change.
    /// </summary>
    public double[][] Constant { get; protected init; } = [];

    /// <summary>The number of elements in the first rows of a lower triangle with its diagonal.</summary>
    public static int Triangle(int rows) => rows * (rows + 1) / 2;

    /// <summary>Writes the sides one after another, each padded with zeros to a k-th of the span.</summary>
    public abstract void Fill(ReadOnlySpan<double> row, Span<double> sides);

    /// <summary>
    /// The log density that is compared with the contour, for the sums in each lane. It must not rise when ln det K
    /// grows or a point joins RᵀK⁻¹R, so that the sums over the first points bound it from above.
    /// </summary>
    public abstract Vector<double> LogDensity(ReadOnlySpan<Vector<double>> sums);

    /// <summary>The same for one row's sums.</summary>
    public double LogDensity(ReadOnlySpan<double> sums)
    {
        using var scratch = Workspace.Open();
        return LogDensity(Kernels.Broadcast.Each(sums, scratch.Vectors(sums.Length)))[0];
    }

    /// <summary>
    /// One row's sides for a solve: the first padded to whole vectors, and the others one in each lane.
    /// </summary>
    public Span<double> Take(scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> row, out Panels others)
    {
        int length = Simd.RoundUp(observations.Count, Simd.Width);
        Span<double> all = scratch.Doubles((long)count * length);
        Fill(row, all);
        others = new Panels(scratch, count - 1, length);
        others.SetRows(all[length..]);
        return all[..length];
    }
}
