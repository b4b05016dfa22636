using System.Numerics;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>k = A₁² + A₂² (x − x₀)(x′ − x₀), the second term summed over the dimensions of x.</summary>
/// <param name="dimensions">The number of dimensions of x, and of origins.</param>
/// <param name="slopes">One, or the number of dimensions.</param>
internal sealed class Linear(int dimensions, int slopes) : PointwiseFunction
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "L",
        "Linear: a straight line of random offset and slope",
        [Argument.Offset, Argument.Slope, Argument.Origin],
        layout => new Linear(layout.Dimensions, layout.Count(Argument.Slope.Name)))
    {
        Formula = "offset² + slope² (x − origin)(x′ − origin)",
        Order = 9,
        IsDefault = true,
        ManyDimensions = true,
    };

    public override int ArgumentCount => 1 + slopes + dimensions;

    public override IReadOnlyList<StateBlock>? States => dimensions == 1 ? [new(new LineStates())] : null;

    public override bool IsSmooth => true;

    public override int Smoothness(ReadOnlySpan<double> arguments) => dimensions == 1 ? HighestDerivative : 0;

    public override void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result)
    {
        result.Fill(arguments[0] * arguments[0]);
        for (int axis = 0; axis < dimensions; axis++)
        {
            double slope = arguments[slopes == 1 ? 1 : 1 + axis], origin = arguments[1 + slopes + axis];
            double weight = slope * slope * (left.Axes[axis][index] - origin);
            ReadOnlySpan<double> others = right.Axes[axis].AsSpan(start, result.Length);
            for (int i = 0; i < others.Length; i++)
            {
                result[i] += weight * (others[i] - origin);
            }
        }
    }

    public override void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result)
    {
        result.Fill(arguments[0] * arguments[0]);
        for (int axis = 0; axis < dimensions; axis++)
        {
            Vector<double> slope = arguments[slopes == 1 ? 1 : 1 + axis], origin = arguments[1 + slopes + axis];
            Vector<double> weight = slope * slope * (new Vector<double>(left.Axes[axis][index]) - origin);
            ReadOnlySpan<double> others = right.Axes[axis].AsSpan(start, result.Length);
            for (int i = 0; i < others.Length; i++)
            {
                result[i] += weight * (new Vector<double>(others[i]) - origin);
            }
        }
    }

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, (int Left, int Right) order, Pairs pairs, Span<double> result)
    {
        double slope = arguments[1], origin = arguments[2];
        double Line(double at, int derivative) => derivative switch { 0 => at - origin, 1 => 1, _ => 0 };
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = slope * slope * Line(pairs.X, order.Left) * Line(pairs.Others[i], order.Right);
        }
    }
}
