using NestGp.Models;

namespace NestGp.Means;

internal sealed class ZeroMean : MeanFunction
{
    public static Family<MeanFunction> Family { get; } =
        new("zero", "zero everywhere", [], _ => new ZeroMean())
        {
            Formula = "0",
            Order = 1,
            ManyDimensions = true,
        };

    public override int ArgumentCount => 0;

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result) =>
        result[..points.Count].Clear();

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, Points points, int order, Span<double> result) =>
        result.Clear();
}
