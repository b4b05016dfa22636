using System.Numerics.Tensors;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Means;

/// <summary>m = left + right. The arguments are those of left, then those of right.</summary>
internal sealed class MeanSum(MeanFunction left, MeanFunction right) : MeanFunction
{
    private readonly int _split = left.ArgumentCount;

    public override int ArgumentCount => _split + right.ArgumentCount;

    public override double Cost => left.Cost + right.Cost;

    public override void KeepLinear(Span<bool> chosen)
    {
        left.KeepLinear(chosen[.._split]);
        right.KeepLinear(chosen[_split..]);
    }

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result) =>
        Differentiate(arguments, points, 0, result[..points.Count]);

    public override void Evaluate(
        ReadOnlySpan<double> arguments,
        ReadOnlySpan<bool> linear,
        Points points,
        Span<double> result,
        Span<double> basis)
    {
        using var scratch = Workspace.Open();
        Span<double> other = scratch.Doubles(points.Count);
        int used = linear[.._split].Count(true) * points.Count;
        left.Evaluate(arguments[.._split], linear[.._split], points, result, basis[..used]);
        right.Evaluate(arguments[_split..], linear[_split..], points, other, basis[used..]);
        TensorPrimitives.Add(result[..points.Count], other, result);
    }

    protected override void Differentiate(ReadOnlySpan<double> arguments, Points points, int order, Span<double> result)
    {
        using var scratch = Workspace.Open();
        Span<double> other = scratch.Doubles(result.Length);
        left.Derivative(arguments[.._split], points, order, result);
        right.Derivative(arguments[_split..], points, order, other);
        TensorPrimitives.Add(result, other, result);
    }
}
