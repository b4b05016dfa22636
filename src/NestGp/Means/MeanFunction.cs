using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Means;

/// <summary>
/// The mathematics of a mean, m(x). It holds no parameter values and is safe to share between threads: each call
/// takes all of the mean's arguments, fixed and free, in the order of its model string.
/// </summary>
internal abstract class MeanFunction
{
    public const int MaxOrder = 3;

    public abstract int ArgumentCount { get; }

    /// <summary>Rough seconds for one point.</summary>
    public virtual double Cost => 1e-9;

    /// <summary>result[i] = m(points[i]), for points in any order. NaN marks arguments that make no sense.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result);

    /// <summary>Narrows a choice of arguments to some in which m is jointly affine, whatever the others are.</summary>
    public virtual void KeepLinear(Span<bool> chosen)
    {
        for (int argument = 0; argument < ArgumentCount; argument++)
        {
            chosen[argument] &= IsLinearIn(argument);
        }
    }

    /// <summary>The mean, and its basis: the change in m for a unit change in each of some linear arguments.</summary>
    /// <param name="arguments">All arguments.</param>
    /// <param name="linear">A choice that <see cref="KeepLinear"/> leaves whole.</param>
    /// <param name="points">The places.</param>
    /// <param name="result">Receives m.</param>
    /// <param name="basis">Receives a column for each chosen argument, one after another.</param>
    public virtual void Evaluate(
        ReadOnlySpan<double> arguments,
        ReadOnlySpan<bool> linear,
        Points points,
        Span<double> result,
        Span<double> basis)
    {
        using var scratch = Workspace.Open();
        Span<double> unit = scratch.Doubles(ArgumentCount);
        for (int argument = 0; argument < unit.Length; argument++)
        {
            unit[argument] = IsLinearIn(argument) ? 0 : arguments[argument];
        }

        Evaluate(arguments, points, result);
        for (int argument = 0; argument < unit.Length; argument++)
        {
            if (linear[argument])
            {
                unit[argument] = 1;
                Evaluate(unit, points, basis[..points.Count]);
                unit[argument] = 0;
                basis = basis[points.Count..];
            }
        }
    }

    /// <summary>The derivative along x, of order 0 to <see cref="MaxOrder"/>, for x of one dimension.</summary>
    public void Derivative(ReadOnlySpan<double> arguments, Points points, int order, Span<double> result)
    {
        if (order == 0)
        {
            Evaluate(arguments, points, result);
        }
        else
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)order, (uint)MaxOrder, nameof(order));
            Differentiate(arguments, points, order, result[..points.Count]);
        }
    }

    /// <summary>Whether this is one of the coefficients β in m = Σ βⱼ bⱼ(x), where no bⱼ depends on any β.</summary>
    protected virtual bool IsLinearIn(int argument) => false;

    /// <summary>
    /// The mean and its basis from one evaluation, where m is a costly shape times one scale, or one for each group.
    /// </summary>
    protected void EvaluateScaled(
        ReadOnlySpan<double> arguments,
        Range scales,
        ReadOnlySpan<bool> linear,
        Points points,
        Span<double> result,
        Span<double> basis)
    {
        using var scratch = Workspace.Open();
        Span<double> unit = scratch.Doubles(ArgumentCount), shape = scratch.Doubles(points.Count);
        arguments[..ArgumentCount].CopyTo(unit);
        unit[scales].Fill(1);
        Evaluate(unit, points, shape);
        FillByGroup(arguments[scales], points, result);
        TensorPrimitives.Multiply(result[..shape.Length], shape, result);
        for (int group = 0; group < linear[scales].Length; group++)
        {
            if (linear[scales][group])
            {
                unit[scales].Clear();
                unit[scales][group] = 1;
                FillByGroup(unit[scales], points, basis);
                TensorPrimitives.Multiply(basis[..shape.Length], shape, basis);
                basis = basis[shape.Length..];
            }
        }
    }

    /// <summary>The derivative of order 1, 2 or 3.</summary>
    protected abstract void Differentiate(
        ReadOnlySpan<double> arguments, Points points, int order, Span<double> result);

    /// <summary>The first vector of the values. Where they run out, the last one repeats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static Vector<double> Load(ReadOnlySpan<double> values) =>
        values.Length >= Vector<double>.Count ? new Vector<double>(values) : LoadFew(values);

    /// <summary>Writes as many lanes as there is room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static void Store(Vector<double> values, Span<double> result)
    {
        if (!values.TryCopyTo(result))
        {
            for (int lane = 0; lane < result.Length; lane++)
            {
                result[lane] = values[lane];
            }
        }
    }

    /// <summary>Gives each point its group's value. Points without groups count as the first group.</summary>
    protected static void FillByGroup(ReadOnlySpan<double> values, Points points, Span<double> result)
    {
        if (values.Length == 1 || points.Groups is not { } groups)
        {
            result[..points.Count].Fill(values[0]);
            return;
        }

        for (int i = 0; i < groups.Length; i++)
        {
            result[i] = values[groups[i]];
        }
    }

    /// <summary>result += factor × (values − origin).</summary>
    protected static void AddLine(double factor, ReadOnlySpan<double> values, double origin, Span<double> result)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= values.Length; i += Vector<double>.Count)
        {
            var change = factor * (new Vector<double>(values[i..]) - new Vector<double>(origin));
            (new Vector<double>(result[i..]) + change).CopyTo(result[i..]);
        }

        for (; i < values.Length; i++)
        {
            result[i] += factor * (values[i] - origin);
        }
    }

    private static Vector<double> LoadFew(ReadOnlySpan<double> values)
    {
        Span<double> lanes = stackalloc double[Vector<double>.Count];
        lanes.Fill(values[^1]);
        values.CopyTo(lanes);
        return new Vector<double>(lanes);
    }
}
