using System.Numerics;
using MathNet.Numerics;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Priors;

namespace NestGp.Kernels;

/// <summary>k = A² (1 + u·u′)ⁿ, with u = (x − x₀)/ℓ: a random polynomial of degree n.</summary>
/// <param name="degree">n.</param>
/// <param name="dimensions">The number of dimensions of x, and of origins.</param>
/// <param name="lengths">One, or the number of dimensions.</param>
internal sealed class PolynomialKernel(int degree, int dimensions, int lengths) : PointwiseFunction
{
    /// <summary>From a polynomial led by its highest term to one that is nearly a line.</summary>
    private static readonly Argument Length = Argument.Length with
    {
        Meaning = "The distance at which the terms are of one size.",
        Default = data => new LogUniform(data.Lever / 3, 10 * data.Lever),
        Paper = null,
        Limits = Edges.Upper,
    };

    private readonly Linear _base = new(dimensions, lengths);

    public static Family<CovarianceFunction> Declaration { get; } = new(
        "Poly",
        "Polynomial of a given degree, with random coefficients",
        [
            Argument.Amplitude with { Meaning = "The standard deviation at the origin." },
            Length,
            Argument.Setting("degree", 1, 8, 2) with { Meaning = "The highest power, from 1 to 8; by default 2." },
            Argument.Origin,
        ],
        layout => new PolynomialKernel(layout.Setting("degree"), layout.Dimensions, layout.Count(Length.Name)))
    {
        Formula = "A² (1 + (x − origin)(x′ − origin)/ℓ²)^degree",
        Order = 16,
        ManyDimensions = true,
    };

    public override int ArgumentCount => _base.ArgumentCount;

    public override double Cost => 4e-10 * (degree + 2);

    public override bool IsSmooth => true;

    public override int Smoothness(ReadOnlySpan<double> arguments) => _base.Smoothness(arguments);

    public override void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result)
    {
        Span<double> line = stackalloc double[ArgumentCount];
        for (int i = 0; i < line.Length; i++)
        {
            line[i] = i == 0 ? 1 : i <= lengths ? 1 / arguments[i] : arguments[i];
        }

        _base.Row(line, left, index, right, start, result);
        for (int i = 0; i < result.Length; i += Vector<double>.Count)
        {
            Simd.CopyLanes(Raise(Simd.Load(result[i..]), new Vector<double>(arguments[0])), result[i..]);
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
        Span<Vector<double>> line = stackalloc Vector<double>[ArgumentCount];
        for (int i = 0; i < line.Length; i++)
        {
            line[i] = i == 0 ? Vector<double>.One : i <= lengths ? Vector<double>.One / arguments[i] : arguments[i];
        }

        _base.Row(line, left, index, right, start, result);
        foreach (ref Vector<double> value in result)
        {
            value = Raise(value, arguments[0]);
        }
    }

    /// <summary>Differentiates k = A² Σₘ C(n, m) uᵐ u′ᵐ term by term.</summary>
    protected override void Differentiate(
        ReadOnlySpan<double> arguments, (int Left, int Right) order, Pairs pairs, Span<double> result)
    {
        double length = arguments[1], origin = arguments[2];
        double Monomial(double x, int power, int derivative) => Combinatorics.Variations(power, derivative)
            * Math.Pow((x - origin) / length, power - derivative) / Math.Pow(length, derivative);

        result.Clear();
        for (int m = Math.Max(order.Left, order.Right); m <= degree; m++)
        {
            double weight = arguments[0] * arguments[0] * SpecialFunctions.Binomial(degree, m)
                * Monomial(pairs.X, m, order.Left);
            for (int i = 0; i < result.Length; i++)
            {
                result[i] += weight * Monomial(pairs.Others[i], m, order.Right);
            }
        }
    }

    private Vector<double> Raise(Vector<double> value, Vector<double> amplitude)
    {
        Vector<double> product = amplitude * amplitude;
        for (int i = 0; i < degree; i++)
        {
            product *= value;
        }

        return product;
    }
}
