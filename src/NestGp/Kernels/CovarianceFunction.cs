using System.Numerics;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>
/// The mathematics of a kernel, k(x, x′). It holds no parameter values and is safe to share between threads: each
/// call takes all of the kernel's arguments, fixed and free, in the order of its model string.
/// </summary>
internal abstract class CovarianceFunction
{
    public abstract int ArgumentCount { get; }

    /// <summary>Whether x has one dimension and k depends on the lag |x − x′| alone.</summary>
    public abstract bool IsStationary { get; }

    /// <summary>result[i] = k(lags[i]) for lags ≥ 0. Stationary kernels only.</summary>
    public abstract void AtLags(ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result);

    /// <summary>The same, with one set of arguments in each lane.</summary>
    public abstract void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result);

    /// <summary>result[i] = k(left[index], right[start + i]).</summary>
    public abstract void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result);

    /// <summary>The same, with one set of arguments in each lane.</summary>
    public abstract void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result);
}
