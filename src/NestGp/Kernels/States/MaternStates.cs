using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using NestGp.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// The Matérn process of ν = p + ½, with arguments (amplitude, length). With x in units of ℓ / (2√(2ν)), state k is
/// white noise filtered by exp(−x/2) x^(p − k). Over a step x, A is then exp(−x/2) times Pascal's triangle in x, and
/// Qᵢⱼ = A² γ(2p + 1 − i − j, x) / (2p)!, with γ the lower incomplete gamma function. That keeps its digits for a
/// step far below the length, where P∞ − A P∞ Aᵀ loses them all.
/// </summary>
internal sealed class MaternStates<TOrder> : StateModel
    where TOrder : struct, IMaternOrder
{
    /// <summary>(2p + 1)! / (2p + 1 + k)!: the series of γ(2p + 1, x).</summary>
    private readonly double[] _series = Tabulate(SeriesTerms, k => Factorial(Top) / Factorial(Top + k));

    /// <summary>(2p − m)! / (2p)!: the prior covariance of two states with i + j = m.</summary>
    private readonly double[] _prior = Tabulate(Top, m => Factorial(Top - 1 - m) / Factorial(Top - 1));

    private readonly double[] _inverseFactorial = Tabulate(Top + 1, k => 1 / Factorial(k));

    private readonly double[] _pascal = Tabulate(
        Size * Size, at => SpecialFunctions.Binomial(TOrder.P - (at / Size), (at % Size) - (at / Size)));

    /// <summary>The vectors of a compact transition: x, exp(−x/2), and Qᵢⱼ for i + j = 0, …, 2p.</summary>
    public static int CompactSize => 2 + Top;

    public override int Dimension => Size;

    private static int Size => TOrder.P + 1;

    private static int Top => (2 * TOrder.P) + 1;

    private static int SeriesTerms => 8 + (4 * TOrder.P);

    public override void Covariance(ReadOnlySpan<Vector<double>> arguments, Vector<double> x, Span<Vector<double>> p)
    {
        for (int at = 0; at < Size * Size; at++)
        {
            p[at] = arguments[0] * arguments[0] * _prior[(at / Size) + (at % Size)];
        }
    }

    public override void Drift(ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> f)
    {
        for (int at = 0; at < Size * Size; at++)
        {
            (int i, int j) = Math.DivRem(at, Size);
            f[at] = Rate(arguments) * (j == i ? -0.5 : j == i + 1 ? TOrder.P - i : 0);
        }
    }

    public override void Transitions(
        ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table, int stride)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> compact = scratch.Vectors(steps.Count * CompactSize);
        Compact(arguments, steps, compact);
        for (int step = 0; step < steps.Count; step++)
        {
            ReadOnlySpan<Vector<double>> entry = compact.Slice(step * CompactSize, CompactSize);
            Span<Vector<double>> a = table.Slice(step * stride, 2 * Size * Size), q = a[(Size * Size)..];
            for (int i = 0; i < Size; i++)
            {
                Vector<double> power = entry[1];
                for (int j = 0; j < Size; j++)
                {
                    a[(i * Size) + j] = power * _pascal[(i * Size) + j];
                    q[(i * Size) + j] = entry[2 + i + j];
                    power = j < i ? power : power * entry[0];
                }
            }
        }
    }

    /// <summary>The compact transition of an infinite step, whose Q is the prior covariance.</summary>
    public void Stationary(ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> entry)
    {
        entry[0] = entry[1] = default;
        for (int m = 0; m < Top; m++)
        {
            entry[2 + m] = arguments[0] * arguments[0] * _prior[m];
        }
    }

    /// <summary>Writes the compact transition of step i at table[i × <see cref="CompactSize"/>].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Compact(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table)
    {
        Vector<double> rate = Rate(arguments), variance = arguments[0] * arguments[0];
        ReadOnlySpan<double> series = _series.AsSpan(0, SeriesTerms);
        fixed (double* prior = _prior, inverseFactorial = _inverseFactorial)
        fixed (Vector<double>* first = table[..(steps.Count * CompactSize)])
        {
            // Two short loops let the processor overlap more steps than one long chain of multiplications would.
            Vector<double>* entry = first;
            foreach (Vector<double> step in steps.Lengths)
            {
                Vector<double> x = entry[0] = Vector.MinNative(step * rate, Vector.Create(2 * Elementary.DecayLimit));
                entry[1] = Elementary.Decay(x * 0.5);
                entry += CompactSize;
            }

            // With Tₖ = xᵏ/k!, the regularised function is γ(n, x)/(n − 1)! = exp(−x) Σₖ≥ₙ Tₖ = 1 − exp(−x) Σₖ<ₙ Tₖ.
            Vector<double>* end = entry;
            for (entry = first; entry < end; entry += CompactSize)
            {
                Vector<double>* q = entry + 2;
                Vector<double> x = entry[0], power = x, head = Vector<double>.One;
                for (int k = 1; k < Top; k++)
                {
                    head += q[Top - k] = power * inverseFactorial[k];
                    power *= x;
                }

                Vector<double> weight = variance * entry[1] * entry[1];
                Vector<double> gamma = q[0] = Vector.ConditionalSelect(
                    Vector.LessThan(x, Vector.Create(TOrder.SeriesLimit)),
                    weight * (power * inverseFactorial[Top] * Sum(series, x)),
                    Vector.MultiplyAddEstimate(-head, weight, variance));
                for (int m = 1; m < Top; m++)
                {
                    gamma = Vector.MultiplyAddEstimate(weight, q[m], gamma);
                    q[m] = gamma * prior[m];
                }
            }
        }
    }

    private static Vector<double> Rate(ReadOnlySpan<Vector<double>> arguments) =>
        Elementary.Rate(2 * Math.Sqrt(Top), arguments[1]);

    /// <summary>A polynomial whose number of terms is a multiple of four, summed four terms at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Sum(ReadOnlySpan<double> c, Vector<double> x)
    {
        Vector<double> square = x * x, fourth = square * square, sum = default;
        for (int k = SeriesTerms - 4; k >= 0; k -= 4)
        {
            Vector<double> low = Vector.MultiplyAddEstimate(new(c[k + 1]), x, new(c[k]));
            Vector<double> high = Vector.MultiplyAddEstimate(new(c[k + 3]), x, new(c[k + 2]));
            sum = Vector.MultiplyAddEstimate(sum, fourth, Vector.MultiplyAddEstimate(high, square, low));
        }

        return sum;
    }

    private static double Factorial(int n) => SpecialFunctions.Factorial(n);

    private static double[] Tabulate(int count, Func<int, double> value) =>
        [.. Enumerable.Range(0, count).Select(value)];
}
