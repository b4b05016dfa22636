using System.Numerics;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// A kernel with its own value of some argument in each group. If that is the amplitude alone, the groups see one
/// process, each with its own size: k = A_g A_h k₁. With any other they cannot, so each has an independent process.
/// </summary>
/// <param name="groups">Each group's kernel, whose argument j is this one's argument Arguments[j].</param>
/// <param name="amplitude">The place of the amplitude in a group's kernel, if nothing else differs.</param>
internal sealed class GroupedCovariance((CovarianceFunction Function, int[] Arguments)[] groups, int? amplitude)
    : CovarianceFunction
{
    public override int ArgumentCount { get; } = groups.Max(group => group.Arguments.Max()) + 1;

    public override bool IsStationary => false;

    public override double Cost => 2e-9 + groups[0].Function.Cost;

    public override int Smoothness(ReadOnlySpan<double> arguments)
    {
        using var scratch = Workspace.Open();
        int least = HighestDerivative;
        for (int group = 0; group < groups.Length; group++)
        {
            least = Math.Min(least, groups[group].Function.Smoothness(Own(arguments, group, scratch)));
        }

        return least;
    }

    public override void AtLags(ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result) =>
        throw new NotSupportedException("This kernel is not stationary.");

    public override void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result) =>
        throw new NotSupportedException("This kernel is not stationary.");

    public override void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result) =>
        Differentiate(arguments, (0, 0), new Pairs(left, index, right, start), result);

    public override void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result) => RowInEachLane(arguments, new Pairs(left, index, right, start), result);

    /// <summary>Places without groups count as the first group, as they do for a mean.</summary>
    protected override void Differentiate(
        ReadOnlySpan<double> arguments, (int Left, int Right) order, Pairs pairs, Span<double> result)
    {
        using var scratch = Workspace.Open();
        int group = pairs.Left.Groups?[pairs.Index] ?? 0;
        Span<double> own = Own(arguments, group, scratch);
        double size = 0;
        if (amplitude is int place)
        {
            (size, own[place]) = (own[place], 1);
        }

        new Operand(groups[group].Function, 0).Derivative(own, order, pairs, result);
        for (int i = 0; i < result.Length; i++)
        {
            int other = pairs.Right.Groups?[pairs.Start + i] ?? 0;
            result[i] *= amplitude is int at ? size * arguments[groups[other].Arguments[at]] : other == group ? 1 : 0;
        }
    }

    private Span<double> Own(scoped ReadOnlySpan<double> arguments, int group, scoped in Workspace.Scope scratch)
    {
        int[] places = groups[group].Arguments;
        Span<double> own = scratch.Doubles(places.Length);
        for (int j = 0; j < own.Length; j++)
        {
            own[j] = arguments[places[j]];
        }

        return own;
    }
}
