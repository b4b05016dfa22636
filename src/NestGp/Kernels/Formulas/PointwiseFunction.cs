using System.Numerics;

namespace NestGp.Kernels;

/// <summary>A kernel that needs both points, not only the lag between them.</summary>
internal abstract class PointwiseFunction : CovarianceFunction
{
    public sealed override bool IsStationary => false;

    public sealed override void AtLags(
        ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result) => throw NotStationary();

    public sealed override void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result) =>
        throw NotStationary();

    private static NotSupportedException NotStationary() => new("This kernel is not a function of the lag.");
}
