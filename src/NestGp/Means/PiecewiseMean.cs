using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Means;

/// <summary>
/// A mean that is a different function on different groups of points: the means of several series side by side, or
/// one mean with its own value of an argument in each group.
/// </summary>
/// <param name="pieces">The functions. A piece's argument j is this mean's argument Arguments[j].</param>
/// <param name="divide">Gives each piece its rows of some points, and those points as it is to see them.</param>
internal sealed class PiecewiseMean(
    (MeanFunction Function, int[] Arguments)[] pieces, Func<Points, (int[] Rows, Points Own)[]> divide) : MeanFunction
{
    private readonly ConditionalWeakTable<Points, (int[] Rows, Points Own)[]> _divided = [];

    public override int ArgumentCount { get; } = pieces.Max(piece => piece.Arguments.DefaultIfEmpty(-1).Max()) + 1;

    public override double Cost => pieces.Max(piece => piece.Function.Cost);

    public override void KeepLinear(Span<bool> chosen)
    {
        using var scratch = Workspace.Open();
        foreach ((MeanFunction function, int[] places) in pieces)
        {
            Span<bool> own = Gather(chosen, places, scratch.Of<bool>(places.Length));
            function.KeepLinear(own);
            for (int j = 0; j < places.Length; j++)
            {
                chosen[places[j]] = own[j];
            }
        }
    }

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result) =>
        Differentiate(arguments, points, 0, result);

    public override void Evaluate(
        ReadOnlySpan<double> arguments,
        ReadOnlySpan<bool> linear,
        Points points,
        Span<double> result,
        Span<double> basis)
    {
        (int[] Rows, Points Own)[] parts = Divide(points);
        basis[..(linear[..ArgumentCount].Count(true) * points.Count)].Clear();
        for (int piece = 0; piece < pieces.Length; piece++)
        {
            ((MeanFunction function, int[] places), (int[] rows, Points own)) = (pieces[piece], parts[piece]);
            if (rows.Length == 0)
            {
                continue;
            }

            using var scratch = Workspace.Open();
            Span<bool> chosen = Gather(linear, places, scratch.Of<bool>(places.Length));
            Span<double> values = scratch.Doubles(rows.Length);
            Span<double> columns = scratch.Doubles((long)chosen.Count(true) * rows.Length);
            function.Evaluate(Gather(arguments, places, scratch.Doubles(places.Length)), chosen, own, values, columns);
            Scatter(values, rows, result);
            for (int j = 0, next = 0; j < places.Length; j++)
            {
                if (chosen[j])
                {
                    int column = linear[..places[j]].Count(true);
                    Scatter(columns[(next++ * rows.Length)..], rows, basis[(column * points.Count)..]);
                }
            }
        }
    }

    protected override void Differentiate(ReadOnlySpan<double> arguments, Points points, int order, Span<double> result)
    {
        (int[] Rows, Points Own)[] parts = Divide(points);
        for (int piece = 0; piece < pieces.Length; piece++)
        {
            ((MeanFunction function, int[] places), (int[] rows, Points own)) = (pieces[piece], parts[piece]);
            if (rows.Length > 0)
            {
                using var scratch = Workspace.Open();
                Span<double> values = scratch.Doubles(rows.Length);
                function.Derivative(Gather(arguments, places, scratch.Doubles(places.Length)), own, order, values);
                Scatter(values, rows, result);
            }
        }
    }

    private static Span<T> Gather<T>(ReadOnlySpan<T> all, int[] places, Span<T> result)
    {
        for (int j = 0; j < places.Length; j++)
        {
            result[j] = all[places[j]];
        }

        return result;
    }

    private static void Scatter(ReadOnlySpan<double> values, int[] rows, Span<double> result)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            result[rows[i]] = values[i];
        }
    }

    private (int[] Rows, Points Own)[] Divide(Points points) => _divided.GetOrAdd(points, divide);
}
