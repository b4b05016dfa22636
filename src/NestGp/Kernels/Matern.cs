using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Priors;

namespace NestGp.Kernels;

/// <summary>
/// k = A² 2^(1 − ν) sᵛ Kᵥ(s) / Γ(ν), with s = √(2ν) δ/ℓ. See <see cref="GammaMixture"/> for the method.
/// </summary>
/// <param name="fixedNu">ν, if it is held fixed. At 1/2, 3/2, …, 9/2 the kernel has a state-space form.</param>
[SkipLocalsInit]
internal sealed class Matern(double? fixedNu) : StationaryFunction
{
    /// <summary>From the exponential to within 0.03 of the squared exponential.</summary>
    private static readonly Argument Nu = new("nu", @"\nu", Domain.Positive, _ => new LogUniform(0.5, 10))
    {
        Meaning = "The order ν: the process has the derivatives of order below it.",
        Limits = Edges.Upper,
    };

    public static Family<CovarianceFunction> Declaration { get; } = new(
        "Matern",
        "Matérn of any smoothness: it has the derivatives of order below nu",
        [Argument.Amplitude, Argument.Length, Nu],
        layout => Radial.Of(layout, new Matern(layout.FixedValue(Nu.Name))))
    {
        Formula = "A² 2^(1−ν) s^ν K_ν(s)/Γ(ν), with s = √(2ν) δ/ℓ",
        Order = 12,
        ManyDimensions = true,
    };

    public override int ArgumentCount => 3;

    public override double Cost => 1.5e-8;

    public override bool IsMonotone => true;

    public override IReadOnlyList<StateBlock>? States { get; } = fixedNu switch
    {
        0.5 => [new(new MaternStates<Order0>())],
        1.5 => [new(new MaternStates<Order1>())],
        2.5 => [new(new MaternStates<Order2>())],
        3.5 => [new(new MaternStates<Order3>())],
        4.5 => [new(new MaternStates<Order4>())],
        _ => null,
    };

    /// <summary>
    /// In lengths, from Chernoff's bound on the mixture: k ≤ exp(−s√t) (1 − t)^−ν for any t in (0, 1).
    /// </summary>
    public static double Reach(double nu, double folds) =>
        (folds + (nu * SpecialFunctions.Log1p(folds / (2 * nu)))) * Math.Sqrt((1 / (2 * nu)) + (1 / folds));

    public override double Reach(ReadOnlySpan<double> arguments, double fraction) =>
        arguments[1] * Reach(arguments[2], -Math.Log(fraction));

    public override int Smoothness(ReadOnlySpan<double> arguments) =>
        (int)Math.Clamp(Math.Ceiling(arguments[2]) - 1, 0, HighestDerivative);

    public override void AtLags(ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result)
    {
        lags.CopyTo(result);
        Differentiate(Broadcast.Each(arguments, stackalloc Vector<double>[3]), 0, result[..lags.Length]);
    }

    public override void Transform(ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> values) =>
        Differentiate(arguments, 0, values.AsDoubles());

    protected override void Differentiate(ReadOnlySpan<Vector<double>> arguments, int order, Span<double> values)
    {
        var mixture = new GammaMixture(arguments[2], order);
        Vector<double> rate = Elementary.Rate(1, arguments[1]), scale = arguments[0] * arguments[0];
        for (int n = 0; n < order; n++)
        {
            scale *= rate;
        }

        for (int i = 0; i < values.Length; i += Vector<double>.Count)
        {
            Simd.CopyLanes(scale * mixture.At(rate * Simd.Load(values[i..])), values[i..]);
        }
    }
}
