using NestGp.Models;

namespace NestGp.Means;

/// <summary>zero: m = 0.</summary>
internal sealed class ZeroMean : MeanFunction
{
    public static Family<MeanFunction> Family { get; } =
        new("zero", "zero everywhere", [], _ => new ZeroMean()) { ManyDimensions = true };

    public override int ArgumentCount => 0;

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result) =>
        result[..points.Count].Clear();

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, Points points, int order, Span<double> result) =>
        result.Clear();
}
