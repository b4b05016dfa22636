using System.Buffers;
using System.Numerics.Tensors;
using NestGp.Models;

namespace NestGp.Means;

/// <summary>m = left + right. The arguments are those of left, then those of right.</summary>
internal sealed class MeanSum(MeanFunction left, MeanFunction right) : MeanFunction
{
    private readonly int _split = left.ArgumentCount;

    public override int ArgumentCount => _split + right.ArgumentCount;

    public override bool IsLinearIn(int argument) =>
        argument < _split ? left.IsLinearIn(argument) : right.IsLinearIn(argument - _split);

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result) =>
        Differentiate(arguments, points, 0, result[..points.Count]);

    protected override void Differentiate(ReadOnlySpan<double> arguments, Points points, int order, Span<double> result)
    {
        double[] scratch = ArrayPool<double>.Shared.Rent(result.Length);
        Span<double> other = scratch.AsSpan(0, result.Length);
        left.Derivative(arguments[.._split], points, order, result);
        right.Derivative(arguments[_split..], points, order, other);
        TensorPrimitives.Add(result, other, result);
        ArrayPool<double>.Shared.Return(scratch);
    }
}
