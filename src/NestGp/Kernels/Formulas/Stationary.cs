using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NestGp.Numerics;

namespace NestGp.Kernels;

/// <summary>Runs a shape's formula over many lags, with a lag or a set of arguments in each lane.</summary>
/// <param name="argumentCount">The number of arguments, the amplitude first.</param>
/// <param name="smoothness">See <see cref="CovarianceFunction.Smoothness"/>.</param>
/// <param name="cost">See <see cref="CovarianceFunction.Cost"/>.</param>
[SkipLocalsInit]
internal sealed class Stationary<TShape>(int argumentCount, int smoothness, double cost = 5e-10) : StationaryFunction
    where TShape : struct, IShape<TShape>
{
    public override int ArgumentCount => argumentCount;

    public override double Cost => cost;

    /// <summary>The kernel's state-space form, if it has one: a sum of processes that share its arguments.</summary>
    public StateModel[]? Forms { get; init; }

    public override IReadOnlyList<StateBlock>? States => Forms?.Select(form => new StateBlock(form)).ToArray();

    public override bool IsSmooth => TShape.IsSmooth;

    public override bool IsMonotone => TShape.IsMonotone;

    public override double Reach(ReadOnlySpan<double> arguments, double fraction) =>
        TShape.Reach(arguments[1..], -Math.Log(fraction));

    public override FourierSeries? Series => TShape.Series;

    public override double Bandwidth(ReadOnlySpan<double> arguments, double fraction) =>
        TShape.Bandwidth(arguments[1..], -Math.Log(fraction));

    public override int Smoothness(ReadOnlySpan<double> arguments) => smoothness;

    public override void AtLags(ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result)
    {
        if (lags.IsEmpty)
        {
            return;
        }

        Span<Vector<double>> lanes = Broadcast.Each(arguments, stackalloc Vector<double>[arguments.Length]);
        var shape = TShape.Create(lanes[1..]);
        Vector<double> variance = lanes[0] * lanes[0];

        // The last vector overlaps the one before, and is read first because the result may replace the lags.
        int last = Math.Max(lags.Length - Vector<double>.Count, 0);
        Vector<double> tail = Simd.Load(lags[last..]);
        Run(shape, variance, Whole(lags), MemoryMarshal.Cast<double, Vector<double>>(result[..lags.Length]));
        if (lags.Length % Vector<double>.Count != 0)
        {
            Run(shape, variance, new ReadOnlySpan<Vector<double>>(in tail), new(ref tail));
            Simd.CopyLanes(tail, result[last..lags.Length]);
        }
    }

    public override void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result) =>
        Run(TShape.Create(arguments[1..]), arguments[0] * arguments[0], lags, result);

    public override void Transform(ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> values) =>
        Run(TShape.Create(arguments[1..]), arguments[0] * arguments[0], values, values);

    public override void RowWithSlopes(
        ReadOnlySpan<double> arguments, Pairs pairs, Span<double> value, Span<double> slope, Span<double> curve)
    {
        Span<Vector<double>> lanes = Broadcast.Each(arguments, stackalloc Vector<double>[arguments.Length]);
        var shape = TShape.Create(lanes[1..]);
        Vector<double> variance = lanes[0] * lanes[0], x = new(pairs.X);
        ReadOnlySpan<double> others = pairs.Others[..value.Length];
        for (int i = 0; i < value.Length; i += Vector<double>.Count)
        {
            Vector<double> difference = x - Simd.Load(others[i..]);
            Taylor<ToSecondOrder> series = Expand<ToSecondOrder>(shape, Vector.Abs(difference));
            Simd.CopyLanes(variance * series[0], value[i..]);
            Simd.CopyLanes(Vector.CopySign(variance, difference) * series[1], slope[i..]);
            Simd.CopyLanes(-2 * variance * series[2], curve[i..]);
        }
    }

    protected override void Differentiate(ReadOnlySpan<Vector<double>> arguments, int order, Span<double> values)
    {
        var shape = TShape.Create(arguments[1..]);
        Vector<double> scale = arguments[0] * arguments[0] * MathNet.Numerics.SpecialFunctions.Factorial(order);
        for (int i = 0; i < values.Length; i += Vector<double>.Count)
        {
            Vector<double> lags = Simd.Load(values[i..]);
            Vector<double> coefficient = order < Taylor<ToSecondOrder>.Length
                ? Expand<ToSecondOrder>(shape, lags)[order]
                : Expand<ToHighestOrder>(shape, lags)[order];
            Simd.CopyLanes(scale * coefficient, values[i..]);
        }
    }

    /// <summary>The correlation about some lags.</summary>
    private static Taylor<TRoom> Expand<TRoom>(in TShape shape, Vector<double> lags)
        where TRoom : struct
    {
        Taylor<TRoom> series = shape.At(Taylor<TRoom>.Variable(lags));
        return TShape.GivesExponent ? Taylor<TRoom>.Decay(series) : series;
    }

    private static ReadOnlySpan<Vector<double>> Whole(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    // The loops are methods of their own, free of calls, so that the shape's constants stay in registers.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Run(
        in TShape prepared, Vector<double> variance, ReadOnlySpan<Vector<double>> lags, Span<Vector<double>> result)
    {
        TShape shape = prepared;
        result = result[..lags.Length];
        for (int i = 0; i < lags.Length; i++)
        {
            Vector<double> value = shape.At(new Lanes(lags[i])).Value;
            result[i] = TShape.GivesExponent ? value : variance * value;
        }

        Finish(variance, result);
    }

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void Run(
        in TShape prepared, Vector<double> variance, ReadOnlySpan<double> lags, Span<Vector<double>> result)
    {
        TShape shape = prepared;
        result = result[..lags.Length];
        for (int i = 0; i < lags.Length; i++)
        {
            Vector<double> value = shape.At(new Lanes(new Vector<double>(lags[i]))).Value;
            result[i] = TShape.GivesExponent ? value : variance * value;
        }

        Finish(variance, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish(Vector<double> variance, Span<Vector<double>> values)
    {
        for (int i = 0; TShape.GivesExponent && i < values.Length; i++)
        {
            values[i] = variance * Elementary.Decay(values[i]);
        }
    }
}
