using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Numerics;

/// <summary>
/// The Schur algorithm for a positive definite Toeplitz matrix with first column t. Two generators start as u = t
/// and v = t with v₀ = 0. Step k rotates them, with ρ = vₖ/u₀:
/// (uᵢ, vₖ₊ᵢ) ← (uᵢ − ρ vₖ₊ᵢ, vₖ₊ᵢ − ρ uᵢ). Then u₀ is pivot k, and u/√u₀ is column k of the Cholesky factor.
/// </summary>
internal static unsafe class Schur
{
    /// <summary>The steps that share one pass over memory.</summary>
    public const int Fused = 4;

    /// <summary>Does some steps with one matrix in each lane, and solves L z = r as it goes.</summary>
    /// <param name="u">The first generator.</param>
    /// <param name="v">The second generator.</param>
    /// <param name="sides">Each r, one after another, which becomes z.</param>
    /// <param name="diagonal">t₀.</param>
    /// <param name="band">tᵢ is zero from this index on.</param>
    /// <param name="start">The first step, a multiple of <see cref="Fused"/>.</param>
    /// <param name="end">The step after the last.</param>
    /// <param name="sum">Receives the pivots and the first z.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Advance(
        Span<Vector<double>> u,
        Span<Vector<double>> v,
        Span<Vector<double>> sides,
        Vector<double> diagonal,
        int band,
        int start,
        int end,
        ref GaussianSum sum)
    {
        using var scratch = Workspace.Open();
        int count = u.Length, columns = sides.Length / count;

        // Each step's −ρ, and then each side's gains.
        Span<Vector<double>> steps = scratch.Vectors((1 + columns) * Fused);
        fixed (Vector<double>* first = u, second = v[..count], r = sides, coefficients = steps)
        {
            for (int k = start; k < end; k += Fused)
            {
                int head = Math.Min(Fused, count - k), rows = Math.Min(count - k, band + Fused - 1);
                for (int s = 0; s < head; s++)
                {
                    Vector<double>* vs = second + k + s, rs = r + k + s;
                    Vector<double> rho = coefficients[s] = Reflection(vs[0], first[0]);
                    for (int i = 0; i < head - s; i++)
                    {
                        (first[i], vs[i]) = (Simd.MulAdd(rho, vs[i], first[i]), Simd.MulAdd(rho, first[i], vs[i]));
                    }

                    Vector<double> scale = sum.AddPivot(first[0], diagonal);
                    for (int side = 1; side <= columns; side++, rs += count)
                    {
                        Vector<double> gain = coefficients[(side * Fused) + s] = -rs[0] / first[0];
                        rs[0] *= scale;
                        for (int i = 1; i < head - s; i++)
                        {
                            rs[i] = Simd.MulAdd(gain, first[i], rs[i]);
                        }
                    }

                    sum.AddResidual(r[k + s]);
                }

                if (columns == 1)
                {
                    Sweep<IHeight.One>(first, second + k, r + k, coefficients, rows, count, columns);
                }
                else
                {
                    Sweep<IHeight.Two>(first, second + k, r + k, coefficients, rows, count, columns);
                }
            }
        }
    }

    /// <summary>
    /// Writes out the factor of one matrix, in <see cref="PanelCholesky"/>'s form, and solves L z = r.
    /// </summary>
    /// <returns>False if the matrix is singular to rounding.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Factor(ReadOnlySpan<double> column, in PanelMatrix factor, Span<double> residuals)
    {
        using var scratch = Workspace.Open();
        int count = column.Length, padded = factor.PaddedOrder;
        Span<double> shifted = scratch.Doubles(padded + (2 * Simd.Width)), u = shifted[Simd.Width..];
        Span<double> v = scratch.Doubles(padded);
        shifted.Clear();
        v.Clear();
        column.CopyTo(u);
        column[1..].CopyTo(v[1..]);
        var sum = new GaussianSum(count);
        for (int k = 0; k < count && sum.IsOpen; k++)
        {
            Vector<double> rho = Reflection(new(v[k]), new(u[0]));
            Vector<double> scale = sum.AddPivot(Simd.MulAdd(rho, new(v[k]), new(u[0])), new(column[0]));
            Vector<double> whitened = scale * residuals[k];
            for (int panel = k / Simd.Width; panel < factor.Panels; panel++)
            {
                // Rows above the diagonal hold zeros in both generators.
                Span<double> at = shifted[(((panel + 1) * Simd.Width) - k)..];
                Vector<double> a = new(at), b = v.AsVectors()[panel], rotated = Simd.MulAdd(rho, b, a);
                v.AsVectors()[panel] = Simd.MulAdd(rho, a, b);
                rotated.CopyTo(at);
                Vector<double> l = factor[panel][k] = Simd.Flush(rotated * scale);
                residuals.AsVectors()[panel] = Simd.MulAdd(-l, whitened, residuals.AsVectors()[panel]);
            }

            (v[k], residuals[k], factor[k, k]) = (0, whitened[0], -scale[0]);
        }

        residuals[count..].Clear();
        factor.Pad();
        return sum.IsOpen;
    }

    /// <summary>−ρ, or zero once it no longer matters, which keeps the generators from becoming subnormal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Reflection(Vector<double> v, Vector<double> u)
    {
        Vector<double> rho = -v / u;
        return Vector.AndNot(rho, Vector.LessThan<double>(Vector.Abs(rho), new(1e-40)));
    }

    /// <summary>
    /// Four steps on all rows past the head. Each step's u is one row behind the last's: d₁, d₂, d₃. TSides is One for
    /// one right-hand side, and Two for more, which lie a stride apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sweep<TSides>(
        Vector<double>* u,
        Vector<double>* v,
        Vector<double>* r,
        Vector<double>* steps,
        nint end,
        nint stride,
        int sides)
        where TSides : struct, IHeight
    {
        if (end <= Fused)
        {
            return;
        }

        Vector<double> rho0 = steps[0], rho1 = steps[1], rho2 = steps[2], rho3 = steps[3];
        Vector<double> gain0 = steps[4], gain1 = steps[5], gain2 = steps[6], gain3 = steps[7];
        Vector<double> d1 = u[3], d2 = u[2], d3 = u[1];
        Vector<double>* last = steps + (sides * Fused);
        for (nint j = Fused; j < end; j++)
        {
            Vector<double> second = v[j], residual = r[j];
            Vector<double> passed = Rotate(u[j], rho0, gain0, ref second, ref residual);
            (d1, passed) = (passed, Rotate(d1, rho1, gain1, ref second, ref residual));
            (d2, passed) = (passed, Rotate(d2, rho2, gain2, ref second, ref residual));
            (d3, passed) = (passed, Rotate(d3, rho3, gain3, ref second, ref residual));
            u[j - 3] = passed;
            v[j] = second;
            r[j] = residual;
            Vector<double>* side = r + j;
            for (Vector<double>* gains = steps + (2 * Fused); TSides.Count > 1 && gains <= last; gains += Fused)
            {
                side += stride;
                residual = Simd.MulAdd(gains[1], d2, Simd.MulAdd(gains[0], d1, *side));
                *side = Simd.MulAdd(gains[3], passed, Simd.MulAdd(gains[2], d3, residual));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Rotate(
        Vector<double> u, Vector<double> rho, Vector<double> gain, ref Vector<double> v, ref Vector<double> residual)
    {
        Vector<double> rotated = Simd.MulAdd(rho, v, u);
        v = Simd.MulAdd(rho, u, v);
        residual = Simd.MulAdd(gain, rotated, residual);
        return rotated;
    }
}
