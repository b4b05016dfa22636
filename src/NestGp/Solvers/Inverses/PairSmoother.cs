using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;
using static NestGp.Numerics.Simd;
using static NestGp.Solvers.Inverses.ChainSmoother;
using Lanes = System.Numerics.Vector<double>;

namespace NestGp.Solvers.Inverses;

/// <summary>
/// The two passes of <see cref="ChainSmoother"/> written out for two states (M32, SHO, Cos), which then stay in
/// registers. That is about three times as fast as its loops.
/// </summary>
internal static unsafe class PairSmoother
{
    private const int Gain = Vectors, Other = Vectors + 2, Phi = Vectors + 4, Stride = Vectors + 8;

    /// <summary>The state holds P by rows, and the mean from its eighth element on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Filter(
        ReadOnlySpan<byte> slots,
        Lanes* table,
        Lanes gate,
        Lanes* record,
        Lanes* state,
        Lanes* largest,
        ref GaussianSum total)
    {
        Lanes p00 = state[0], p01 = state[1], p11 = state[3], m0 = state[8], m1 = state[9];
        GaussianSum sum = total;
        foreach (byte slot in slots)
        {
            Lanes* a = table + (8 * slot), q = a + 4;
            Lanes t00 = MulAdd(a[0], p00, a[1] * p01), t01 = MulAdd(a[0], p01, a[1] * p11);
            Lanes t10 = MulAdd(a[2], p00, a[3] * p01), t11 = MulAdd(a[2], p01, a[3] * p11);
            p00 = MulAdd(t00, a[0], MulAdd(t01, a[1], q[0]));
            p01 = MulAdd(t00, a[2], MulAdd(t01, a[3], q[1]));
            p11 = MulAdd(t10, a[2], MulAdd(t11, a[3], q[3]));
            (m0, m1) = (MulAdd(a[0], m0, a[1] * m1), MulAdd(a[2], m0, a[3] * m1));
            largest[0] = Vector.MaxNative(largest[0], p00);
            largest[1] = Vector.MaxNative(largest[1], p11);

            (Lanes pull, Lanes inverse) = Observe(record, m0, p00, gate, ref sum);
            Lanes k0 = p00 * inverse, k1 = p01 * inverse, kept = record[Variance] * inverse;
            (m0, m1) = (MulAdd(p00, pull, m0), MulAdd(p01, pull, m1));
            (p00, p01, p11) = (p00 * kept, p01 * kept, MulAdd(-k1, p01, p11));
            (record[Gain], record[Gain + 1], record[Other], record[Other + 1]) = (k0, k1, a[0], a[1]);
            (record[Phi], record[Phi + 1]) = (kept * a[0], kept * a[1]);
            (record[Phi + 2], record[Phi + 3]) = (MulAdd(-k1, a[0], a[2]), MulAdd(-k1, a[1], a[3]));
            record += Stride;
        }

        (state[0], state[1], state[3], state[8], state[9], total) = (p00, p01, p11, m0, m1, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Smooth(Lanes* first, int count, Lanes* largest)
    {
        Lanes n00 = default, n01 = default, n11 = default, rho0 = default, rho1 = default;
        for (Lanes* record = first + ((long)(count - 1) * Stride); record >= first; record -= Stride)
        {
            Lanes* k = record + Gain, c = record + Other, phi = record + Phi;
            Lanes pull = record[Pull], inverse = record[Diagonal];
            Lanes nk0 = MulAdd(n00, k[0], n01 * k[1]), nk1 = MulAdd(n01, k[0], n11 * k[1]);
            record[Pull] = pull - MulAdd(k[0], rho0, k[1] * rho1);
            record[Diagonal] = inverse + MulAdd(k[0], nk0, k[1] * nk1);
            (rho0, rho1) = (
                MulAdd(phi[0], rho0, MulAdd(phi[2], rho1, c[0] * pull)),
                MulAdd(phi[1], rho0, MulAdd(phi[3], rho1, c[1] * pull)));

            Lanes t00 = MulAdd(phi[0], n00, phi[2] * n01), t01 = MulAdd(phi[0], n01, phi[2] * n11);
            Lanes t10 = MulAdd(phi[1], n00, phi[3] * n01), t11 = MulAdd(phi[1], n01, phi[3] * n11);
            Lanes g0 = c[0] * inverse, g1 = c[1] * inverse;
            n00 = MulAdd(t00, phi[0], MulAdd(t01, phi[2], g0 * c[0]));
            n01 = MulAdd(t00, phi[1], MulAdd(t01, phi[3], g0 * c[1]));
            n11 = MulAdd(t10, phi[1], MulAdd(t11, phi[3], g1 * c[1]));
            (c[0], c[1]) = (g0 - MulAdd(phi[0], nk0, phi[2] * nk1), g1 - MulAdd(phi[1], nk0, phi[3] * nk1));
            largest[0] = Vector.MaxNative(largest[0], n00);
            largest[1] = Vector.MaxNative(largest[1], n11);
        }
    }
}
