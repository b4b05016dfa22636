using NestGp.Models;

namespace NestGp.Means;

/// <summary>
/// The mathematics of a mean, m(x). It holds no parameter values and is safe to share between threads: each call
/// takes all of the mean's arguments, fixed and free, in the order of its model string.
/// </summary>
internal abstract class MeanFunction
{
    public abstract int ArgumentCount { get; }

    /// <summary>result[i] = m(points[i]), for points in any order. NaN marks arguments that make no sense.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result);
}
