using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Numerics;

/// <summary>Σᵢ wᵢ cos hθᵢ and Σᵢ wᵢ sin hθᵢ for h = 0, 1, …, with each harmonic a rotation of the one before.</summary>
internal static unsafe class TrigonometricSums
{
    /// <summary>Sums for several sets of weights w. The first set goes twice as far as the others.</summary>
    /// <param name="cos">cos θ, in a whole number of <see cref="Quad"/>s.</param>
    /// <param name="sin">sin θ.</param>
    /// <param name="weights">The sets, one after another, each as long as the cosines.</param>
    /// <param name="highest">The last h for the other sets.</param>
    /// <param name="sums">
    /// Receives the cosines' sum and then the sines', for each set in turn within each h. Past the highest h there is
    /// only the first set.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(
        ReadOnlySpan<double> cos,
        ReadOnlySpan<double> sin,
        ReadOnlySpan<double> weights,
        int highest,
        Span<double> sums)
    {
        using var scratch = Workspace.Open();
        int sets = weights.Length / cos.Length;
        Span<Vector<double>> lanes = scratch.Vectors(Count(sets, highest));
        lanes.Clear();
        fixed (double* c = cos, s = sin[..cos.Length], w = weights)
        fixed (Vector<double>* totals = lanes)
        {
            for (int i = 0; i < cos.Length; i += Quad.Lanes)
            {
                Add((Quad*)(c + i), (Quad*)(s + i), (Quad*)(w + i), cos.Length / Quad.Lanes, sets, highest, totals);
            }
        }

        for (int i = 0; i < lanes.Length; i++)
        {
            sums[i] = Vector.Sum(lanes[i]);
        }
    }

    /// <summary>The number of sums.</summary>
    public static int Count(int sets, int highest) => 2 * ((sets * (highest + 1)) + highest);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Add(
        Quad* cos, Quad* sin, Quad* weights, nint stride, int sets, int highest, Vector<double>* sum)
    {
        Vector<double> c0 = Vector<double>.One, c1 = c0, c2 = c0, c3 = c0;
        Vector<double> s0 = default, s1 = default, s2 = default, s3 = default;
        for (int h = 0; h <= 2 * highest; h++)
        {
            Quad* end = weights + (h <= highest ? sets * stride : stride);
            for (Quad* w = weights; w < end; w += stride, sum += 2)
            {
                sum[0] = new Quad(c0, c1, c2, c3).AddProductTo(*w, sum[0]);
                sum[1] = new Quad(s0, s1, s2, s3).AddProductTo(*w, sum[1]);
            }

            Rotate(ref c0, ref s0, cos->A, sin->A);
            Rotate(ref c1, ref s1, cos->B, sin->B);
            Rotate(ref c2, ref s2, cos->C, sin->C);
            Rotate(ref c3, ref s3, cos->D, sin->D);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(ref Vector<double> c, ref Vector<double> s, Vector<double> cos, Vector<double> sin)
    {
        Vector<double> lost = s * sin;
        s = Simd.MulAdd(s, cos, c * sin);
        c = Simd.MulAdd(c, cos, -lost);
    }
}
