using System.Numerics;
using NestGp.Models;

namespace NestGp.Means;

/// <summary>polynomial: m = c0 + c1 (x − origin) + c2 (x − origin)² + …, with one c0 for each group.</summary>
internal sealed class PolynomialMean(int degree, int levels) : MeanFunction
{
    public const int MaxDegree = 10;

    public static Family<MeanFunction> Family { get; } = new(
        "polynomial",
        "the sum c0 + c1 (x − origin) + c2 (x − origin)² + …, with one argument for each coefficient",
        [
            Argument.Setting("degree", 0, MaxDegree, standard: 2) with { Meaning = "The highest power, at most 10." },
            Argument.Origin with { Paper = null },
        ],
        layout => new PolynomialMean(layout.Setting("degree"), layout.Count("c0")))
    {
        Formula = "c0 + c1 (x − origin) + c2 (x − origin)² + …",
        Order = 4,
        Numbered = new("coefficients", "c", "c0, c1 and so on, as far as wanted; the others get their defaults."),
        More = layout => Coefficients(layout.Setting("degree")),
    };

    public override int ArgumentCount => 1 + levels + degree;

    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result)
    {
        FillByGroup(arguments.Slice(1, levels), points, result);
        ReadOnlySpan<double> x = points.X;
        for (int start = 0; start < x.Length; start += Vector<double>.Count)
        {
            Vector<double> distance = Load(x[start..]) - new Vector<double>(arguments[0]), sum = default;
            for (int power = degree; power > 0; power--)
            {
                sum = (sum + new Vector<double>(arguments[levels + power])) * distance;
            }

            Store(Load(result[start..x.Length]) + sum, result[start..x.Length]);
        }
    }

    protected override bool IsLinearIn(int argument) => argument > 0;

    protected override void Differentiate(ReadOnlySpan<double> arguments, Points points, int order, Span<double> result)
    {
        result.Clear();
        for (int power = degree; power >= order; power--)
        {
            double coefficient =
                Enumerable.Range(0, order).Aggregate(arguments[levels + power], (c, k) => c * (power - k));
            for (int i = 0; i < result.Length; i++)
            {
                result[i] = (result[i] * (points.X[i] - arguments[0])) + coefficient;
            }
        }
    }

    private static IEnumerable<Argument> Coefficients(int degree) => Enumerable.Range(0, degree + 1).Select(k =>
        new Argument($"c{k}", $"c_{{{k}}}", Domain.Real, data => DefaultPriors.Coefficient(data, k, degree))
        {
            Role = k == 0 ? Role.Level : Role.Other,
            Repeat = k == 0 ? Repeat.PerGroup : Repeat.Never,
        });
}
