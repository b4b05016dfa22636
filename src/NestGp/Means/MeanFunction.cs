using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Means;

/// <summary>
/// The mathematics of a mean, m(x). It holds no parameter values and is safe to share between threads: each call
/// takes all of the mean's arguments, fixed and free, in the order of its model string.
/// </summary>
internal abstract class MeanFunction
{
    public const int MaxOrder = 3;

    public abstract int ArgumentCount { get; }

    /// <summary>result[i] = m(points[i]), for points in any order. NaN marks arguments that make no sense.</summary>
    public abstract void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result);

    /// <summary>Whether m is affine in this argument, jointly with all others for which this holds.</summary>
    public virtual bool IsLinearIn(int argument) => false;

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
