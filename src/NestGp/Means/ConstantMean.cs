using NestGp.Models;

namespace NestGp.Means;

/// <summary>constant: m = level, one for each group.</summary>
internal sealed class ConstantMean(int levels) : MeanFunction
{
    public static Family<MeanFunction> Family { get; } =
        new("constant", "a level for each group", [Argument.Level], layout => new ConstantMean(layout.ArgumentCount))
        {
            Formula = "level",
            Order = 2,
            ManyDimensions = true,
        };

    public override int ArgumentCount => levels;

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result) =>
        FillByGroup(arguments[..levels], points, result);

    protected override bool IsLinearIn(int argument) => true;

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, Points points, int order, Span<double> result) =>
        result.Clear();
}
