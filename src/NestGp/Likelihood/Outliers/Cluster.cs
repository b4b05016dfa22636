using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;
using NestGp.Solvers.Inverses;

namespace NestGp.Likelihood.Outliers;

/// <summary>
/// A few points with the weight of every way to flip them, while the other points stay as they are. In a pattern of
/// flips, bit t stands for member t. It is valid while the scope that it was made in is open.
/// </summary>
internal readonly unsafe struct Cluster
{
    private readonly int* _members;
    private readonly double* _cumulative;
    private readonly int _size;

    private Cluster(Span<int> members, Span<double> gains)
    {
        _members = (int*)Unsafe.AsPointer(ref members[0]);
        _cumulative = (double*)Unsafe.AsPointer(ref gains[0]);
        _size = members.Length;
        for (int pattern = 1; pattern < 1 << _size; pattern++)
        {
            (Best, BestGain) = gains[pattern] > BestGain ? (pattern, gains[pattern]) : (Best, BestGain);
        }

        foreach (ref Vector<double> gain in gains.AsVectors())
        {
            gain = Kernels.Elementary.Decay(new Vector<double>(BestGain) - gain);
        }

        double total = 0;
        for (int pattern = 0; pattern < 1 << _size; pattern++)
        {
            gains[pattern] = total += gains[pattern];
        }
    }

    /// <summary>The points, ascending.</summary>
    public ReadOnlySpan<int> Members => new(_members, _size);

    /// <summary>The pattern with the largest weight.</summary>
    public int Best { get; }

    /// <summary>Its log weight, where that of no flips is 0.</summary>
    public double BestGain { get; }

    /// <summary>The log of the sum of the weights.</summary>
    public double LogTotal => BestGain + Math.Log(Total);

    private double Total => _cumulative[(1 << _size) - 1];

    /// <summary>
    /// Doubles the table of patterns with each member, by sweeping it in every pattern so far. Fewer members are left
    /// to sweep as the patterns multiply, so a pattern costs a few operations however many members there are.
    /// </summary>
    /// <param name="scratch">Where the cluster lives.</param>
    /// <param name="matrix">The present subset.</param>
    /// <param name="members">The points, ascending, in that scope.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Cluster Of<TInverse>(
        scoped in Workspace.Scope scratch, scoped in FlipMatrix<TInverse> matrix, Span<int> members)
        where TInverse : IInverse, allows ref struct
    {
        int size = members.Length;
        Span<double> gains = scratch.Doubles(Simd.RoundUp(1 << size, Simd.Width));
        gains.Clear();

        // Row t holds B with itself and the later members, and then a: each for the 2ᵗ patterns before t.
        using var inner = Workspace.Open();
        Span<nint> rows = inner.Of<nint>(size);
        for (int t = 0; t < size; t++)
        {
            int point = members[t], stride = Stride(t), entries = size - t + 1;
            Span<double> row = inner.Doubles(entries * stride);
            rows[t] = (nint)Unsafe.AsPointer(ref row[0]);
            ReadOnlySpan<double> column =
                matrix.Column(point, new Interval(point, members[^1] + 1), out Interval reach);
            Span<Vector<double>> vectors = row.AsVectors();
            for (int entry = 0; entry < entries; entry++)
            {
                vectors[entry * stride / Simd.Width] = new Vector<double>(
                    entry == 0 ? matrix.Diagonal[point]
                    : entry == entries - 1 ? matrix.Pulls[point]
                    : reach.Contains(members[t + entry]) ? column[members[t + entry]] : 0);
            }
        }

        fixed (double* gain = gains)
        {
            for (int t = 0; t < size; t++)
            {
                Sweep(rows[t..], t, matrix.Odds[members[t]], gain);
            }
        }

        return new Cluster(members, gains);
    }

    /// <summary>The pattern at a quantile of the weights, and its probability.</summary>
    public (int Pattern, double Probability) Pick(double quantile)
    {
        (int low, int high, double target) = (0, (1 << _size) - 1, quantile * Total);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = _cumulative[middle] < target ? (middle + 1, high) : (low, middle);
        }

        return (low, (_cumulative[low] - (low > 0 ? _cumulative[low - 1] : 0)) / Total);
    }

    private static int Stride(int member) => Math.Max(1 << member, Simd.Width);

    /// <summary>Writes the patterns in which member t is flipped after those in which it is not.</summary>
    /// <param name="rows">Its row and the later ones.</param>
    /// <param name="t">The member.</param>
    /// <param name="odds">The prior odds of its flip.</param>
    /// <param name="gains">Each pattern's log weight.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep(ReadOnlySpan<nint> rows, int t, double odds, double* gains)
    {
        (int half, int stride, int last) = (1 << t, Stride(t), rows.Length);
        double* own = (double*)rows[0];
        for (int at = 0; at < half; at += Simd.Width)
        {
            Vector<double> inverse = Vector<double>.One / Vector.Load(own + at);
            Vector<double> pull = Vector.Load(own + (last * stride) + at);
            Vector<double> gain = 0.5 * (Vector.Log(Vector.Abs(inverse) * (odds * odds)) + (pull * pull * inverse));
            Store(Vector.Load(gains + at) + gain, gains + half + at, half);
            for (int j = 1; j < last; j++)
            {
                Vector<double> factor = -Vector.Load(own + (j * stride) + at) * inverse;
                double* target = (double*)rows[j] + at;
                for (int k = j; k <= last; k++, target += Stride(t + j))
                {
                    Store(Simd.MulAdd(
                        Vector.Load(own + (k * stride) + at), factor, Vector.Load(target)), target + half, half);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> value, double* target, int most)
    {
        if (most >= Simd.Width)
        {
            value.Store(target);
            return;
        }

        for (int lane = 0; lane < most; lane++)
        {
            target[lane] = value[lane];
        }
    }
}
