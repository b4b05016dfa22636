using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace NestGp.Numerics;

/// <summary>
/// Blocked Cholesky factorisation of a <see cref="PanelMatrix"/>, strip by strip, with the forward solve fused in.
/// The register tile is three vectors high and as many columns wide as a vector has lanes: 24 × 8 with AVX-512,
/// 12 × 4 with AVX2. The factor's diagonal holds −1/Lᵢᵢ, and what lies above it means nothing.
/// </summary>
internal static unsafe class PanelCholesky
{
    /// <summary>The panels that one tile spans.</summary>
    public const int Height = 3;

    /// <summary>Factorises one strip of rows, given the strips before it.</summary>
    /// <param name="matrix">K, which becomes L.</param>
    /// <param name="strip">The strip's index.</param>
    /// <param name="residuals">r, padded with zeros, which becomes z = L⁻¹ r.</param>
    /// <param name="sum">Receives the pivots and z.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void FactorStrip(in PanelMatrix matrix, int strip, Span<double> residuals, ref GaussianSum sum)
    {
        int start = strip * PanelMatrix.PanelsInStrip;
        int end = Math.Min(start + PanelMatrix.PanelsInStrip, matrix.Panels), first = matrix.First(start);
        fixed (double* z = residuals[..(end * Simd.Width)])
        {
            for (int j = first / Simd.Width; j < end; j++)
            {
                Vector<double>* pivots = matrix.Origin(j);
                if (j >= start)
                {
                    FactorCorner(pivots, z, first, j * Simd.Width, ref sum);
                }

                for (int i = Math.Max(start, j + 1); i < end; i += Height)
                {
                    Vector<double>* second = matrix.Origin(Math.Min(i + 1, end - 1));
                    Vector<double>* third = matrix.Origin(Math.Min(i + 2, end - 1));
                    SolveTile(end - i, matrix.Origin(i), second, third, pivots, first, j * Simd.Width);
                }
            }
        }
    }

    /// <summary>Factorises a whole matrix, and says whether it is positive definite.</summary>
    public static bool Factor(in PanelMatrix matrix, Span<double> residuals, out GaussianSum sum)
    {
        sum = new GaussianSum(matrix.Order);
        for (int strip = 0; strip * GaussianSum.Strip < matrix.Order && sum.IsOpen; strip++)
        {
            FactorStrip(matrix, strip, residuals, ref sum);
        }

        return sum.IsOpen;
    }

    /// <summary>Replaces each row b of some panels by L⁻¹ b.</summary>
    /// <param name="factor">L.</param>
    /// <param name="panels">Whole panels of <see cref="PanelMatrix.PaddedOrder"/> columns, one after another.</param>
    /// <param name="firstColumn">The rows are zero before this column.</param>
    public static void Solve(in PanelMatrix factor, Span<Vector<double>> panels, int firstColumn = 0)
    {
        int length = factor.PaddedOrder, start = firstColumn / Simd.Width * Simd.Width;
        Solve(factor, new Panels(panels, length).Slice(start, length - start), start);
    }

    /// <summary>The same for a block on L's diagonal, as wide as the rows, that starts with a panel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(in PanelMatrix factor, Panels rows, int start = 0)
    {
        for (int i = 0; i < rows.Count; i += Height)
        {
            Vector<double>* a = rows.Origin(i) - start, b = rows.Origin(i + 1) - start, c = rows.Origin(i + 2) - start;
            for (int j = start / Simd.Width; j < (start + rows.Columns) / Simd.Width; j++)
            {
                SolveTile(rows.Count - i, a, b, c, factor.Origin(j), Math.Max(factor.First(j), start), j * Simd.Width);
            }
        }
    }

    /// <summary>Replaces each b by L⁻¹ b, where they lie one after another, each padded to whole vectors.</summary>
    public static void SolveEach(in PanelMatrix factor, Span<double> sides)
    {
        using var scratch = Workspace.Open();
        int length = factor.PaddedOrder, count = sides.Length / length;
        var rows = new Panels(scratch, count, length);
        rows.SetRows(sides);
        Solve(factor, rows);
        for (int i = 0; i < count; i++)
        {
            Simd.Gather(rows[i / Simd.Width].AsDoubles(), i % Simd.Width, sides.Slice(i * length, length));
        }
    }

    /// <summary>Replaces z, padded to whole vectors, by L⁻ᵀ z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveTransposed(in PanelMatrix factor, Span<double> z)
    {
        using var scratch = Workspace.Open();

        // For each column, its products with the solution in the panels below, still spread over the lanes.
        Span<Vector<double>> below = scratch.Vectors(z.Length);
        below.Clear();
        for (int panel = factor.Panels - 1; panel >= 0; panel--)
        {
            Vector<double>* columns = factor.Origin(panel);
            int top = panel * Simd.Width;
            for (int j = top + Simd.Width - 1; j >= top; j--)
            {
                double* column = (double*)(columns + j) - top;
                double sum = Vector.Sum(below[j]) - z[j];
                for (int i = top + Simd.Width - 1; i > j; i--)
                {
                    sum += column[i] * z[i];
                }

                z[j] = sum * column[j];
            }

            Vector<double> solved = z.AsVectors()[panel];
            for (int j = factor.First(panel); j < top; j++)
            {
                below[j] = Simd.MulAdd(columns[j], solved, below[j]);
            }
        }
    }

    /// <summary>Takes L⁻¹ b one strip further, for each row b of whole panels.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveStrip(in PanelMatrix factor, int strip, Panels rows)
    {
        int start = strip * PanelMatrix.PanelsInStrip, end = Math.Min(start + PanelMatrix.PanelsInStrip, factor.Panels);
        for (int i = 0; i < rows.Count; i += Height)
        {
            Vector<double>* a = rows.Origin(i), b = rows.Origin(i + 1), c = rows.Origin(i + 2);
            for (int j = start; j < end; j++)
            {
                SolveTile(rows.Count - i, a, b, c, factor.Origin(j), factor.First(j), j * Simd.Width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SolveTile(
        int height, Vector<double>* a0, Vector<double>* a1, Vector<double>* a2, Vector<double>* b, int first, int end)
    {
        if (height >= 3)
        {
            SolveTile<IHeight.Three>(a0, a1, a2, (double*)(b + first), first, end);
        }
        else if (height == 2)
        {
            SolveTile<IHeight.Two>(a0, a1, a2, (double*)(b + first), first, end);
        }
        else
        {
            SolveTile<IHeight.One>(a0, a1, a2, (double*)(b + first), first, end);
        }
    }

    /// <summary>
    /// Aᵢⱼ ← (Aᵢⱼ − Σₖ Aᵢₖ Bⱼₖ)/Bⱼⱼ for the columns j of one block, which starts at <paramref name="end"/>, and
    /// first ≤ k &lt; j. Column j of the tile is held, negated, in cⱼ. b points at the panel B's column first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void SolveTile<THeight>(
        Vector<double>* a0, Vector<double>* a1, Vector<double>* a2, double* b, nint first, nint end)
        where THeight : struct, IHeight
    {
        Triple<THeight> c0, c1, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        c0 = -Triple<THeight>.Load(a0, a1, a2, end);
        c1 = -Triple<THeight>.Load(a0, a1, a2, end + 1);
        if (Vector<double>.Count > 2)
        {
            c2 = -Triple<THeight>.Load(a0, a1, a2, end + 2);
            c3 = -Triple<THeight>.Load(a0, a1, a2, end + 3);
        }

        if (Vector<double>.Count > 4)
        {
            c4 = -Triple<THeight>.Load(a0, a1, a2, end + 4);
            c5 = -Triple<THeight>.Load(a0, a1, a2, end + 5);
            c6 = -Triple<THeight>.Load(a0, a1, a2, end + 6);
            c7 = -Triple<THeight>.Load(a0, a1, a2, end + 7);
        }

        Vector<double>* stop = a0 + end;
        for (a0 += first, a1 += first, a2 += first; a0 < stop; a0++, a1++, a2++, b += Vector<double>.Count)
        {
            if (Sse.IsSupported)
            {
                // B comes from beyond the second cache, and the processor's own prefetcher stops at each page.
                Sse.Prefetch0(b + 384);
            }

            var a = Triple<THeight>.Load(a0, a1, a2, 0);
            c0 = c0.Plus(a, new(b[0]));
            c1 = c1.Plus(a, new(b[1]));
            if (Vector<double>.Count > 2)
            {
                c2 = c2.Plus(a, new(b[2]));
                c3 = c3.Plus(a, new(b[3]));
            }

            if (Vector<double>.Count > 4)
            {
                c4 = c4.Plus(a, new(b[4]));
                c5 = c5.Plus(a, new(b[5]));
                c6 = c6.Plus(a, new(b[6]));
                c7 = c7.Plus(a, new(b[7]));
            }
        }

        // The triangular solve within the block.
        c0 = c0.Times(At(b, 0, 0));
        c0.Store(a0, a1, a2, 0);
        c1 = c1.Plus(c0, At(b, 1, 0)).Times(At(b, 1, 1));
        c1.Store(a0, a1, a2, 1);
        if (Vector<double>.Count > 2)
        {
            c2 = c2.Plus(c0, At(b, 2, 0)).Plus(c1, At(b, 2, 1)).Times(At(b, 2, 2));
            c2.Store(a0, a1, a2, 2);
            c3 = c3.Plus(c0, At(b, 3, 0)).Plus(c1, At(b, 3, 1)).Plus(c2, At(b, 3, 2)).Times(At(b, 3, 3));
            c3.Store(a0, a1, a2, 3);
        }

        if (Vector<double>.Count > 4)
        {
            c4 = c4.Plus(c0, At(b, 4, 0)).Plus(c1, At(b, 4, 1)).Plus(c2, At(b, 4, 2)).Plus(c3, At(b, 4, 3))
                .Times(At(b, 4, 4));
            c4.Store(a0, a1, a2, 4);
            c5 = c5.Plus(c0, At(b, 5, 0)).Plus(c1, At(b, 5, 1)).Plus(c2, At(b, 5, 2)).Plus(c3, At(b, 5, 3))
                .Plus(c4, At(b, 5, 4)).Times(At(b, 5, 5));
            c5.Store(a0, a1, a2, 5);
            c6 = c6.Plus(c0, At(b, 6, 0)).Plus(c1, At(b, 6, 1)).Plus(c2, At(b, 6, 2)).Plus(c3, At(b, 6, 3))
                .Plus(c4, At(b, 6, 4)).Plus(c5, At(b, 6, 5)).Times(At(b, 6, 6));
            c6.Store(a0, a1, a2, 6);
            c7 = c7.Plus(c0, At(b, 7, 0)).Plus(c1, At(b, 7, 1)).Plus(c2, At(b, 7, 2)).Plus(c3, At(b, 7, 3))
                .Plus(c4, At(b, 7, 4)).Plus(c5, At(b, 7, 5)).Plus(c6, At(b, 7, 6)).Times(At(b, 7, 7));
            c7.Store(a0, a1, a2, 7);
        }
    }

    /// <summary>An element of a block, in all lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> At(double* block, int row, int column) =>
        new(block[(column * Vector<double>.Count) + row]);

    /// <summary>The block on the diagonal that starts at column <paramref name="end"/>, and its part of z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void FactorCorner(Vector<double>* panel, double* z, nint first, nint end, ref GaussianSum total)
    {
        Vector<double>* block = panel + end;
        Vector<double> c0, c1, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        c0 = -block[0];
        c1 = -block[1];
        if (Vector<double>.Count > 2)
        {
            c2 = -block[2];
            c3 = -block[3];
        }

        if (Vector<double>.Count > 4)
        {
            c4 = -block[4];
            c5 = -block[5];
            c6 = -block[6];
            c7 = -block[7];
        }

        Vector<double> t = -Vector.Load(z + end);
        for (nint k = first; k < end; k++)
        {
            Vector<double> a = panel[k];
            double* b = (double*)(panel + k);
            t = Simd.MulAdd(a, new(z[k]), t);
            c0 = Simd.MulAdd(a, new(b[0]), c0);
            c1 = Simd.MulAdd(a, new(b[1]), c1);
            if (Vector<double>.Count > 2)
            {
                c2 = Simd.MulAdd(a, new(b[2]), c2);
                c3 = Simd.MulAdd(a, new(b[3]), c3);
            }

            if (Vector<double>.Count > 4)
            {
                c4 = Simd.MulAdd(a, new(b[4]), c4);
                c5 = Simd.MulAdd(a, new(b[5]), c5);
                c6 = Simd.MulAdd(a, new(b[6]), c6);
                c7 = Simd.MulAdd(a, new(b[7]), c7);
            }
        }

        GaussianSum sum = total;
        for (int j = 0; j < Vector<double>.Count; j++)
        {
            double* b = (double*)(block + j) + j;
            Vector<double> scale = -sum.AddPivot(-Simd.Spread(c0, j), new(b[0]));
            Vector<double> a = Simd.Flush(c0 * scale), whitened = Simd.Spread(t, j) * scale;
            block[j] = a;
            b[0] = scale.ToScalar();
            z[end + j] = whitened.ToScalar();
            sum.AddResidual(whitened);
            t = Simd.MulAdd(a, whitened, t);
            c0 = Simd.MulAdd(a, Simd.Spread(a, j + 1), c1);
            if (Vector<double>.Count > 2)
            {
                c1 = Simd.MulAdd(a, Simd.Spread(a, j + 2), c2);
                c2 = Simd.MulAdd(a, Simd.Spread(a, j + 3), c3);
            }

            if (Vector<double>.Count > 4)
            {
                c3 = Simd.MulAdd(a, Simd.Spread(a, j + 4), c4);
                c4 = Simd.MulAdd(a, Simd.Spread(a, j + 5), c5);
                c5 = Simd.MulAdd(a, Simd.Spread(a, j + 6), c6);
                c6 = Simd.MulAdd(a, Simd.Spread(a, j + 7), c7);
            }
        }

        total = sum;
    }
}
