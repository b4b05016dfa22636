using System.Numerics;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>k = 0: the data are the mean plus noise.</summary>
/// <param name="dimensions">The number of dimensions of x.</param>
internal sealed class NoKernel(int dimensions) : CovarianceFunction
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "none", "No correlated signal: the mean and the noise alone", [], layout => new NoKernel(layout.Dimensions))
    {
        Formula = "0",
        Order = 10,
        ManyDimensions = true,
    };

    public override int ArgumentCount => 0;

    public override bool IsStationary => dimensions == 1;

    public override bool IsZero => true;

    public override IReadOnlyList<StateBlock>? States => [];

    public override bool IsSmooth => true;

    public override double Reach(ReadOnlySpan<double> arguments, double fraction) => 0;

    public override int Smoothness(ReadOnlySpan<double> arguments) => HighestDerivative;

    public override void AtLags(ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result) =>
        result[..lags.Length].Clear();

    public override void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result) =>
        result[..lags.Length].Clear();

    public override void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result) =>
        result.Clear();

    public override void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result) => result.Clear();

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, (int Left, int Right) order, Pairs pairs, Span<double> result) =>
        result.Clear();
}
