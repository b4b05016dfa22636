using NestGp.Models;

namespace NestGp.Means;

/// <summary>linear: m = intercept + Σ slope (x − origin), summed over the dimensions of x.</summary>
internal sealed class LinearMean(int levels, int slopes, int dimensions) : MeanFunction
{
    public static Family<MeanFunction> Family { get; } = new(
        "linear",
        "a straight line, intercept + slope (x − origin)",
        [
            Argument.Level with
            {
                Meaning = "The value at the origin, one for each group.",
                Name = "intercept",
                Default = data => DefaultPriors.Coefficient(data, 0, degree: 1),
            },
            new("slope", "s", Domain.Real, data => DefaultPriors.Coefficient(data, 1, degree: 1))
            {
                Meaning = "The slope, or a list with one for each dimension.",
                Repeat = Repeat.PerAxis,
            },
            Argument.Origin with { Paper = null },
        ],
        layout => new LinearMean(layout.Count("intercept"), layout.Count("slope"), layout.Dimensions))
    {
        Formula = "intercept + slope (x − origin)",
        Order = 3,
        ManyDimensions = true,
    };

    public override int ArgumentCount => levels + slopes + dimensions;

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result)
    {
        FillByGroup(arguments[..levels], points, result);
        for (int axis = 0; axis < dimensions; axis++)
        {
            double slope = arguments[levels + (slopes == 1 ? 0 : axis)];
            AddLine(slope, points.Axes[axis], arguments[levels + slopes + axis], result);
        }
    }

    protected override bool IsLinearIn(int argument) => argument < levels + slopes;

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, Points points, int order, Span<double> result) =>
        result.Fill(order == 1 ? arguments[levels] : 0);
}
