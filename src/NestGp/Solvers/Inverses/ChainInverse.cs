using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers.Inverses;

/// <summary>
/// K⁻¹ of a state-space model, from one lane of what <see cref="ChainSmoother"/> leaves. For j &lt; i,
/// Λᵢⱼ = −gᵢᵀ Φᵢ₋₁ ⋯ Φⱼ₊₁ kⱼ. The product of the Φ dies away as the filter forgets, and a column ends there.
/// </summary>
/// <param name="records">The first lane of the first record, moved on to this row's lane.</param>
/// <param name="bounds">Likewise: the largest diagonals of P, and then those of N.</param>
/// <param name="count">The number of points.</param>
/// <param name="size">The number of states.</param>
internal readonly unsafe struct ChainInverse(double* records, double* bounds, int count, int size) : IInverse
{
    /// <summary>The steps between two tests of whether the rest of a column is negligible.</summary>
    private const int Steps = 4;

    public required double LogDensity { get; init; }

    public bool IsChain => true;

    /// <summary>The filter has passed over any point that was far from its prediction.</summary>
    public bool MayHide(int point) => false;

    /// <summary>The noise variance that the filter gave a point.</summary>
    public double Variance(int point) => Record(point)[ChainSmoother.Variance * Simd.Width];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(Span<double> pulls, Span<double> diagonal)
    {
        double* record = records;
        for (int i = 0, stride = ChainSmoother.RecordSize(size) * Simd.Width; i < count; i++, record += stride)
        {
            pulls[i] = record[ChainSmoother.Pull * Simd.Width];
            diagonal[i] = record[ChainSmoother.Diagonal * Simd.Width];
        }
    }

    public Interval Column(int point, Interval bounds, double negligible, Span<double> column)
    {
        column[point] = Record(point)[ChainSmoother.Diagonal * Simd.Width];
        negligible /= size;
        return size == 2
            ? new(
                WalkPair(point, bounds.From - 1, -1, negligible, column) + 1,
                WalkPair(point, bounds.To, 1, negligible, column))
            : new(
                Walk(point, bounds.From - 1, -1, negligible, column) + 1,
                Walk(point, bounds.To, 1, negligible, column));
    }

    private double* Record(int point) => records + ((long)point * ChainSmoother.RecordSize(size) * Simd.Width);

    /// <summary>
    /// Forwards, z starts as k, gives −gᵀz and moves by Φ. Backwards it starts as g, gives −kᵀz and moves by Φᵀ. What
    /// is still to come is bounded by zᵀN z and zᵀP z.
    /// </summary>
    /// <returns>The first point not written.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Walk(int point, int end, int step, double negligible, Span<double> column)
    {
        int width = Simd.Width, gain = ChainSmoother.Vectors * width, other = gain + (size * width);
        int transition = other + (size * width), stride = step * ChainSmoother.RecordSize(size) * width;
        (int start, int read) = step > 0 ? (gain, other) : (other, gain);
        (int down, int across) = step > 0 ? (size * width, width) : (width, size * width);
        double* record = Record(point), largest = bounds + (step > 0 ? size * width : 0);
        double* z = stackalloc double[2 * size], next = z + size;
        for (int a = 0; a < size; a++)
        {
            z[a] = record[start + (a * width)];
        }

        for (int j = point + step; j != end; j += step)
        {
            record += stride;
            double value = 0, rest = 0;
            for (int a = 0; a < size; a++)
            {
                double* phi = record + transition + (a * down);
                double sum = 0;
                for (int b = 0; b < size; b++)
                {
                    sum += phi[b * across] * z[b];
                }

                next[a] = sum;
                value -= record[read + (a * width)] * z[a];
                rest += z[a] * z[a] * largest[a * width];
            }

            if (rest <= negligible)
            {
                return j;
            }

            column[j] = value;
            double* old = z;
            z = next;
            next = old;
        }

        return end;
    }

    /// <summary>The same for two states, the commonest case, which then stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int WalkPair(int point, int end, int step, double negligible, Span<double> column)
    {
        int width = Simd.Width, gain = ChainSmoother.Vectors * width, other = gain + (2 * width);
        int phi = other + (2 * width), stride = step * ChainSmoother.RecordSize(2) * width;
        (int start, int read) = step > 0 ? (gain, other) : (other, gain);
        (int upper, int lower) = step > 0 ? (phi + width, phi + (2 * width)) : (phi + (2 * width), phi + width);
        double* record = Record(point), largest = bounds + (step > 0 ? 2 * width : 0);
        double z0 = record[start], z1 = record[start + width];
        for (int j = point + step; j != end; j += step)
        {
            if (j % Steps == 0 && (z0 * z0 * largest[0]) + (z1 * z1 * largest[width]) <= negligible)
            {
                return j;
            }

            record += stride;
            column[j] = -((record[read] * z0) + (record[read + width] * z1));
            (z0, z1) = (
                (record[phi] * z0) + (record[upper] * z1), (record[lower] * z0) + (record[phi + (3 * width)] * z1));
        }

        return end;
    }
}
