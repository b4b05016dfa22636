using System.Numerics.Tensors;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Means;

/// <summary>m = left × right. The arguments are those of left, then those of right.</summary>
internal sealed class MeanProduct(MeanFunction left, MeanFunction right) : MeanFunction
{
    private readonly int _split = left.ArgumentCount;

    public override int ArgumentCount => _split + right.ArgumentCount;

    public override double Cost => left.Cost + right.Cost;

    /// <summary>A product is linear in one factor at a time: the one that keeps more arguments.</summary>
    public override void KeepLinear(Span<bool> chosen)
    {
        Span<bool> first = chosen[.._split], second = chosen[_split..ArgumentCount];
        left.KeepLinear(first);
        right.KeepLinear(second);
        (first.Count(true) >= second.Count(true) ? second : first).Clear();
    }

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result)
    {
        using var scratch = Workspace.Open();
        Span<double> other = scratch.Doubles(points.Count);
        left.Evaluate(arguments[.._split], points, result);
        right.Evaluate(arguments[_split..], points, other);
        TensorPrimitives.Multiply(result[..points.Count], other, result);
    }

    public override void Evaluate(
        ReadOnlySpan<double> arguments,
        ReadOnlySpan<bool> linear,
        Points points,
        Span<double> result,
        Span<double> basis)
    {
        using var scratch = Workspace.Open();
        Span<double> other = scratch.Doubles(points.Count);
        if (linear[.._split].Contains(true))
        {
            left.Evaluate(arguments[.._split], linear[.._split], points, result, basis);
            right.Evaluate(arguments[_split..], points, other);
        }
        else
        {
            left.Evaluate(arguments[.._split], points, other);
            right.Evaluate(arguments[_split..], linear[_split..], points, result, basis);
        }

        TensorPrimitives.Multiply(result[..points.Count], other, result);
        for (int column = linear[..ArgumentCount].Count(true); column > 0; column--, basis = basis[other.Length..])
        {
            TensorPrimitives.Multiply(basis[..other.Length], other, basis);
        }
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
