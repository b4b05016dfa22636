using System.Numerics;
using System.Runtime.CompilerServices;
using Column = NestGp.Numerics.Triple<NestGp.Numerics.IHeight.Three>;

namespace NestGp.Numerics;

/// <summary>
/// Cholesky factorisation with one matrix in each lane, row by row in tiles of 3 × 3:
/// Lᵢⱼ = (Kᵢⱼ − Σₖ Lᵢₖ Lⱼₖ)/Lⱼⱼ and zᵢ = (rᵢ − Σₖ Lᵢₖ zₖ)/Lᵢᵢ. Each sum runs in the order of k, as in
/// <see cref="PanelCholesky"/>, so the two give the same bits.
/// </summary>
internal static unsafe class LaneCholesky
{
    /// <summary>The order of the matrix must be padded to a multiple of this, with rows of the identity.</summary>
    public const int Tile = 3;

    /// <summary>Where a row starts in the packed strictly lower triangle.</summary>
    public static int RowStart(int row) => row * (row - 1) / 2;

    /// <summary>Factorises some rows, given those before them.</summary>
    /// <param name="lower">The strictly lower triangle of K, which becomes that of L.</param>
    /// <param name="diagonal">Kᵢᵢ, which becomes −1/Lᵢᵢ.</param>
    /// <param name="residuals">r, which becomes z.</param>
    /// <param name="start">The first row.</param>
    /// <param name="end">The row after the last.</param>
    /// <param name="sum">Receives the pivots and z.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factor(
        Span<Vector<double>> lower,
        Span<Vector<double>> diagonal,
        Span<Vector<double>> residuals,
        int start,
        int end,
        ref GaussianSum sum)
    {
        fixed (Vector<double>* l = lower[..RowStart(end)], d = diagonal[..end], z = residuals[..end])
        {
            for (int i = start; i < end; i += Tile)
            {
                SolveRows(l, d, i);
                FactorCorner(l + RowStart(i), d + i, z, i, ref sum);
            }
        }
    }

    /// <summary>
    /// Takes z = L⁻¹ r for a further right-hand side through rows that <see cref="Factor"/> has done.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(
        Span<Vector<double>> lower, Span<Vector<double>> diagonal, Span<Vector<double>> side, int start, int end)
    {
        fixed (Vector<double>* l = lower[..RowStart(end)], d = diagonal[..end], z = side[..end])
        {
            for (nint i = start; i < end; i += Tile)
            {
                Vector<double>* a0 = l + RowStart((int)i), a1 = a0 + i, a2 = a1 + i + 1;
                Vector<double> t0 = -z[i], t1 = -z[i + 1], t2 = -z[i + 2];
                for (nint k = 0; k < i; k++)
                {
                    t0 = Simd.MulAdd(a0[k], z[k], t0);
                    t1 = Simd.MulAdd(a1[k], z[k], t1);
                    t2 = Simd.MulAdd(a2[k], z[k], t2);
                }

                Vector<double> z0 = z[i] = Simd.Flush(t0 * d[i]);
                Vector<double> z1 = z[i + 1] = Simd.Flush(Simd.MulAdd(a1[i], z0, t1) * d[i + 1]);
                z[i + 2] = Simd.Flush(Simd.MulAdd(a2[i + 1], z1, Simd.MulAdd(a2[i], z0, t2)) * d[i + 2]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SolveRows(Vector<double>* lower, Vector<double>* scales, nint i)
    {
        Vector<double>* a0 = lower + RowStart((int)i), a1 = a0 + i, a2 = a1 + i + 1, b0 = lower;
        for (nint j = 0; j < i; j += Tile)
        {
            Vector<double>* b1 = b0 + j, b2 = b1 + j + 1;
            Column c0 = -Column.Load(a0, a1, a2, j), c1 = -Column.Load(a0, a1, a2, j + 1);
            Column c2 = -Column.Load(a0, a1, a2, j + 2);
            for (nint k = 0; k < j; k++)
            {
                var a = Column.Load(a0, a1, a2, k);
                c0 = c0.Plus(a, b0[k]);
                c1 = c1.Plus(a, b1[k]);
                c2 = c2.Plus(a, b2[k]);
            }

            c0 = c0.Times(scales[j]);
            c0.Store(a0, a1, a2, j);
            c1 = c1.Plus(c0, b1[j]);
            c2 = c2.Plus(c0, b2[j]);
            c1 = c1.Times(scales[j + 1]);
            c1.Store(a0, a1, a2, j + 1);
            c2 = c2.Plus(c1, b2[j + 1]);
            c2 = c2.Times(scales[j + 2]);
            c2.Store(a0, a1, a2, j + 2);
            b0 = b2 + j + 2;
        }
    }

    /// <summary>The tile on the diagonal, with sᵢⱼ = Σ Lᵢₖ Lⱼₖ − Kᵢⱼ and tᵢ = Σ Lᵢₖ zₖ − rᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void FactorCorner(
        Vector<double>* a0, Vector<double>* d, Vector<double>* z, nint i, ref GaussianSum sum)
    {
        Vector<double>* a1 = a0 + i, a2 = a1 + i + 1;
        Vector<double> s00 = -d[0], s11 = -d[1], s22 = -d[2], s10 = -a1[i], s20 = -a2[i], s21 = -a2[i + 1];
        Vector<double> t0 = -z[i], t1 = -z[i + 1], t2 = -z[i + 2];
        for (nint k = 0; k < i; k++)
        {
            Vector<double> u = a0[k], v = a1[k], w = a2[k], zk = z[k];
            s00 = Simd.MulAdd(u, u, s00);
            s10 = Simd.MulAdd(v, u, s10);
            s20 = Simd.MulAdd(w, u, s20);
            s11 = Simd.MulAdd(v, v, s11);
            s21 = Simd.MulAdd(w, v, s21);
            s22 = Simd.MulAdd(w, w, s22);
            t0 = Simd.MulAdd(u, zk, t0);
            t1 = Simd.MulAdd(v, zk, t1);
            t2 = Simd.MulAdd(w, zk, t2);
        }

        Vector<double> scale = d[0] = -sum.AddPivot(-s00, d[0]);
        Vector<double> l10 = a1[i] = Simd.Flush(s10 * scale), l20 = a2[i] = Simd.Flush(s20 * scale);
        Vector<double> z0 = z[i] = t0 * scale;

        scale = d[1] = -sum.AddPivot(-Simd.MulAdd(l10, l10, s11), d[1]);
        Vector<double> l21 = a2[i + 1] = Simd.Flush(Simd.MulAdd(l20, l10, s21) * scale);
        Vector<double> z1 = z[i + 1] = Simd.MulAdd(l10, z0, t1) * scale;

        scale = d[2] = -sum.AddPivot(-Simd.MulAdd(l21, l21, Simd.MulAdd(l20, l20, s22)), d[2]);
        z[i + 2] = Simd.MulAdd(l21, z1, Simd.MulAdd(l20, z0, t2)) * scale;
        sum.AddResidual(z0);
        sum.AddResidual(z1);
        sum.AddResidual(z[i + 2]);
    }
}
