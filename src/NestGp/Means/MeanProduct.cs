using System.Buffers;
using System.Numerics.Tensors;
using NestGp.Models;

namespace NestGp.Means;

/// <summary>m = left × right. The arguments are those of left, then those of right.</summary>
internal sealed class MeanProduct(MeanFunction left, MeanFunction right) : MeanFunction
{
    private readonly int _split = left.ArgumentCount;

    public override int ArgumentCount => _split + right.ArgumentCount;

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result)
    {
        double[] scratch = ArrayPool<double>.Shared.Rent(points.Count);
        Span<double> other = scratch.AsSpan(0, points.Count);
        left.Evaluate(arguments[.._split], points, result);
        right.Evaluate(arguments[_split..], points, other);
        TensorPrimitives.Multiply(result[..points.Count], other, result);
        ArrayPool<double>.Shared.Return(scratch);
    }

    /// <summary>Leibniz's rule: (fg)⁽ⁿ⁾ = Σ C(n, k) f⁽ᵏ⁾ g⁽ⁿ⁻ᵏ⁾.</summary>
    protected override void Differentiate(ReadOnlySpan<double> arguments, Points points, int order, Span<double> result)
    {
        double[] f = new double[result.Length], g = new double[result.Length];
        result.Clear();
        for (int k = 0, binomial = 1; k <= order; binomial = binomial * (order - k) / (k + 1), k++)
        {
            left.Derivative(arguments[.._split], points, k, f);
            right.Derivative(arguments[_split..], points, order - k, g);
            for (int i = 0; i < result.Length; i++)
            {
                result[i] += binomial * f[i] * g[i];
            }
        }
    }
}
