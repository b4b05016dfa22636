using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;
using NestGp.Solvers.Structured;

namespace NestGp.Solvers.Periodic;

/// <summary>
/// A kernel with a <see cref="FourierSeries"/> of H harmonics is K = G Gᵀ + D, where G's columns are √(k(0) qₕ) times
/// cos hθ and sin hθ. With L Lᵀ = I + GᵀD⁻¹G and Z = L⁻¹GᵀD⁻¹R, the Woodbury identity gives RᵀK⁻¹R = RᵀD⁻¹R − ZᵀZ and
/// ln det K = ln det D + 2 ln det L. A product of two harmonics is half a sum of those at their sum and difference, so
/// GᵀD⁻¹G needs only the sums of the harmonics up to 2H over the points. The time is N H + H³.
/// </summary>
/// <param name="block">The block.</param>
/// <param name="series">Its kernel's series.</param>
/// <param name="rivals">The solvers that take a row if one of them is cheaper for it.</param>
internal sealed class FourierSolver(Block block, FourierSeries series, Solver[] rivals) : Solver(block)
{
    /// <summary>Beyond this, L would take 100 MB.</summary>
    private const int MostHarmonics = 2500;

    /// <summary>Up to this many, no rival that adapts to the row is cheaper, so none is asked.</summary>
    private const int FewHarmonics = 24;

    /// <summary>x from its middle, padded with zeros.</summary>
    private readonly double[] _x = Centred(block.Data.Points.X);

    public override double Cost { get; } = rivals[^1].Cost;

    public override double PredictionCost => double.PositiveInfinity;

    private int Count => Observations.Count;

    private double Extent => _x[Count - 1] - _x[0];

    public override double CostOf(ReadOnlySpan<double> row, in Tolerance tolerance) =>
        CostFor(Plan(row, Accuracy.NegligibleFor(Block, row, tolerance)).Harmonics);

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        for (int i = 0, size = sides.SumCount; i * size < sums.Length; i++)
        {
            // A bad fit can make the harmonics that slack allows too few. All of them cost little more.
            ReadOnlySpan<double> row = Row(rows, i);
            Span<double> own = sums.Slice(i * size, size);
            if (Try(row, Accuracy.NegligibleFor(Block, row, tolerance), sides, tolerance, own)
                && double.IsNaN(own[0])
                && tolerance.Absolute > 0)
            {
                Try(row, Accuracy.NegligibleFor(Block, row, Tolerance.Exact), sides, tolerance, own);
            }
        }
    }

    /// <summary>Solves with a share of k(0) left out. False if another solver would be cheaper.</summary>
    private bool Try(
        ReadOnlySpan<double> row, double fraction, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        (double period, double harmonics) = Plan(row, fraction);
        double cost = CostFor(harmonics);
        sums[0] = double.NaN;
        if (!(cost < Cost && (harmonics <= FewHarmonics || cost < Cheapest(rivals, row, tolerance))))
        {
            return false;
        }

        using var scratch = Workspace.Open();
        Span<double> weights = scratch.Doubles((int)harmonics + 1);
        double rest = series.Weights(Block.KernelArguments(row), period, weights);
        for (; weights.Length > 1 && rest + weights[^1] < fraction; weights = weights[..^1])
        {
            rest += weights[^1];
        }

        SolveRow(row, period, weights, rest + fraction, sides, tolerance, sums);
        return true;
    }

    private static double[] Centred(double[] x)
    {
        double[] centred = new double[Simd.RoundUp(x.Length, Quad.Lanes)];
        for (int i = 0; i < x.Length; i++)
        {
            centred[i] = x[i] - x[x.Length / 2];
        }

        return centred;
    }

    /// <summary>
    /// Writes I + GᵀD⁻¹G for the cosines and then the sines, from Cₕ = Σ cos(hθ)/D and Sₕ = Σ sin(hθ)/D:
    /// cos a cos b = ½ (Cₐ₋ᵦ + Cₐ₊ᵦ), sin a cos b = ½ (Sₐ₋ᵦ + Sₐ₊ᵦ) and sin a sin b = ½ (Cₐ₋ᵦ − Cₐ₊ᵦ).
    /// </summary>
    /// <param name="c">Cₕ, from h = −(the number of scales) on.</param>
    /// <param name="s">Sₕ, likewise.</param>
    /// <param name="scales">√(k(0) qₕ), padded with zeros to whole vectors.</param>
    /// <param name="matrix">Twice as large as the scales.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill(Span<double> c, Span<double> s, Span<double> scales, in PanelMatrix matrix)
    {
        static void Columns(
            ReadOnlySpan<double> sums, double sign, int a, ReadOnlySpan<double> scales, Span<Vector<double>> panel)
        {
            Vector<double> own = new Vector<double>(scales[a..]) * 0.5, signs = new(sign);
            for (int b = 0, zero = scales.Length + a; b < panel.Length; b++)
            {
                Vector<double> product = Simd.MulAdd(new(sums[(zero + b)..]), signs, new(sums[(zero - b)..]));
                panel[b] = product * own * scales[b];
            }
        }

        for (int a = 0, half = scales.Length; a < half; a += Simd.Width)
        {
            Span<Vector<double>> cosines = matrix[a / Simd.Width], sines = matrix[(half + a) / Simd.Width];
            Columns(c, 1, a, scales, cosines);
            Columns(s, 1, a, scales, sines[..half]);
            Columns(c, -1, a, scales, sines[half..]);
            for (int lane = 0; lane < Simd.Width; lane++)
            {
                cosines.AsDoubles()[((a + lane) * Simd.Width) + lane] += 1;
                sines.AsDoubles()[((half + a + lane) * Simd.Width) + lane] += 1;
            }
        }
    }

    private (double Period, double Harmonics) Plan(ReadOnlySpan<double> row, double fraction)
    {
        double period = series.Period(Block.KernelArguments(row), Extent, fraction);
        return (period, series.Harmonics(Block.KernelArguments(row), period, fraction));
    }

    private double CostFor(double harmonics)
    {
        double order = 2 * (harmonics + 2);
        return harmonics <= MostHarmonics
            ? 4e-7 + (Count * (2e-9 + (3e-10 * harmonics)))
                + (order * (2e-8 + (order * (1e-10 + (order / 6 * DenseSolver.FlopCost)))))
            : double.PositiveInfinity;
    }

    /// <summary>One row's sums, given its weights qₕ and the share of k(0) by which their series may err.</summary>
    private void SolveRow(
        ReadOnlySpan<double> row,
        double period,
        Span<double> weights,
        double omitted,
        RightSides sides,
        in Tolerance tolerance,
        Span<double> sums)
    {
        using var scratch = Workspace.Open();
        int length = _x.Length, highest = weights.Length - 1, half = Simd.RoundUp(weights.Length, Simd.Width);

        // The weights of the sums: 1/D, and then D⁻¹R.
        Span<double> sets = scratch.Doubles((1L + sides.Count) * length), inverse = sets[..length];
        inverse[Count..].Fill(1);
        Accuracy accuracy = AccuracyOf(row, period, weights, Observations.Variances(row, inverse));
        if (!accuracy.IsWorthTrying(tolerance) || !(accuracy.Noise > GaussianSum.SmallestPivot))
        {
            return;
        }

        Span<double> columns = scratch.Doubles((long)sides.Count * length);
        sides.Fill(row, columns);
        DiagonalCovariance.Solve(inverse, columns, sets[length..], sums);
        inverse[Count..].Clear();
        ReadOnlySpan<double> trig = Harmonics(scratch, period, sets, highest);

        Span<double> all = scratch.Doubles((7 + (2 * sides.Count)) * half), scales = all[..half];
        Span<double> c = all.Slice(half, 3 * half), s = all.Slice(4 * half, 3 * half), z = all[(7 * half)..];
        all.Clear();
        for (int h = 0, at = 0; h <= 2 * highest; h++)
        {
            (c[half + h], s[half + h]) = (trig[at++], trig[at++]);
            if (h <= highest)
            {
                (c[half - h], s[half - h]) = (c[half + h], -s[half + h]);
                double scale = scales[h] = Math.Sqrt(accuracy.Signal * weights[h]);
                for (int side = h; side < z.Length; side += 2 * half)
                {
                    (z[side], z[side + half]) = (scale * trig[at++], scale * trig[at++]);
                }
            }
        }

        var factor = new PanelMatrix(scratch, 2 * half);
        Fill(c, s, scales, factor);
        double squares = sums[1];
        sums[0] += PanelCholesky.Factor(factor, z, out GaussianSum small) ? small.LogDeterminant[0] : double.NaN;
        PanelCholesky.SolveEach(factor, z[(2 * half)..]);
        Gram.Subtract(z, 2 * half, sums[1..]);

        // What the series leaves out has a norm of at most its share of tr(k(0)/D). The elements of GᵀD⁻¹G have errors
        // of about ε times that trace, which χ² feels through the harmonics' fitted amplitudes, L⁻ᵀz.
        PanelCholesky.SolveTransposed(factor, z[..(2 * half)]);
        double value = sides.LogDensity(sums), amplitudes = 0;
        for (int h = 0; h <= highest; h++)
        {
            amplitudes += scales[h] * (Math.Abs(z[h]) + Math.Abs(z[half + h]));
        }

        double truncation = omitted * accuracy.Signal * c[half] * (1 + accuracy.ChiSquare(value)) / 2;
        double rounding = Simd.Epsilon * ((16 * squares) + (2 * c[half] * amplitudes * amplitudes));
        accuracy.Judge(sums, value, tolerance, truncation + rounding);
    }

    private Accuracy AccuracyOf(ReadOnlySpan<double> row, double period, ReadOnlySpan<double> weights, double noise)
    {
        double squares = 0;
        for (int h = 1; h < weights.Length; h++)
        {
            squares += weights[h] * h * h;
        }

        // The rounding of a lag of many periods shifts the phase in proportion.
        double rate = Math.Tau * Math.Sqrt(squares) / period;
        return new Accuracy(Count, Accuracy.SignalOf(Block, row), noise, rate, Growth: 2 + (rate * Extent / 8));
    }

    private Span<double> Harmonics(in Workspace.Scope scratch, double period, scoped Span<double> sets, int highest)
    {
        Span<Vector<double>> cos = scratch.Vectors(_x.Length / Simd.Width), sin = scratch.Vectors(cos.Length);
        Span<Vector<double>> x = _x.AsSpan().AsVectors();
        Vector<double> frequency = Elementary.Rate(1, new Vector<double>(period));
        for (int i = 0; i < x.Length; i++)
        {
            (sin[i], cos[i]) = Elementary.SinCos(x[i], frequency);
        }

        Span<double> sums = scratch.Doubles(TrigonometricSums.Count(sets.Length / _x.Length, highest));
        TrigonometricSums.Compute(cos.AsDoubles(), sin.AsDoubles(), sets, highest, sums);
        return sums;
    }
}
