using System.Numerics;
using System.Numerics.Tensors;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>A kernel that depends on the lag alone. Its rows and their derivatives follow from k(δ).</summary>
internal abstract class StationaryFunction : CovarianceFunction
{
    public sealed override bool IsStationary => true;

    /// <summary>Replaces lags, which may differ from lane to lane, by k.</summary>
    public abstract void Transform(ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> values);

    public override void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result) =>
        Transform(arguments, Broadcast.Each(lags, result));

    public sealed override void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result)
    {
        Lags(left.X[index], right.X.AsSpan(start, result.Length), result);
        AtLags(arguments, result, result);
    }

    public sealed override void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result)
    {
        double x = left.X[index];
        ReadOnlySpan<double> others = right.X.AsSpan(start, result.Length);
        for (int i = 0; i < others.Length; i++)
        {
            result[i] = new Vector<double>(Math.Abs(others[i] - x));
        }

        Transform(arguments, result);
    }

    /// <summary>Replaces lags δ ≥ 0 by dⁿk/dδⁿ, for a kernel that claims some smoothness.</summary>
    protected virtual void Differentiate(ReadOnlySpan<Vector<double>> arguments, int order, Span<double> values) =>
        throw new NotSupportedException("This kernel has no derivatives.");

    protected sealed override void Differentiate(
        ReadOnlySpan<double> arguments, (int Left, int Right) order, Pairs pairs, Span<double> result)
    {
        double x = pairs.X;
        ReadOnlySpan<double> others = pairs.Others[..result.Length];
        Lags(x, others, result);
        Differentiate(
            Broadcast.Each(arguments, stackalloc Vector<double>[arguments.Length]), order.Left + order.Right, result);

        // δ = x − x′ where x is the greater, so each ∂/∂x′ brings a minus; where it is the lesser, each ∂/∂x does.
        for (int i = 0; i < result.Length; i++)
        {
            result[i] *= (x >= others[i] ? order.Right : order.Left) % 2 == 0 ? 1 : -1;
        }
    }

    private static void Lags(double x, ReadOnlySpan<double> others, Span<double> lags)
    {
        TensorPrimitives.Subtract(others, x, lags);
        TensorPrimitives.Abs(lags, lags);
    }
}
