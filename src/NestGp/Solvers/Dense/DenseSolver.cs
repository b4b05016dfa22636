using System.Numerics;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.Dense;

/// <summary>
/// Any kernel and any noise, one row at a time, by blocked Cholesky factorisation. Each strip of K is computed just
/// before it is factorised, so stopping early saves both.
/// </summary>
internal class DenseSolver(Block block) : FactorSolver<PanelMatrix>(block)
{
    /// <summary>Rough seconds for one multiplication and addition in a register tile.</summary>
    public const double FlopCost = 2.5e-11;

    public override double Cost =>
        Block.Data.Count * RowCost(Block, Block.Data.Count / 2.0, Math.Pow(Block.Data.Count, 2) / 6);

    public override double PredictionCost => 1.2 * Cost;

    /// <summary>Rough seconds for a row of K with so many elements and multiplications.</summary>
    public static double RowCost(Block block, double elements, double products) =>
        4e-8 + (elements * (block.Kernel.Function.Cost + 3e-10)) + (products * FlopCost);

    public override void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour)
    {
        for (int i = 0; i < result.Length; i++)
        {
            using var scratch = Workspace.Open();
            ReadOnlySpan<double> row = arguments.Slice(i * Block.ArgumentCount, Block.ArgumentCount);
            result[i] = Factor(scratch, row, Residuals(scratch, row), default, contour, out _);
        }
    }

    protected override bool TryFactor(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        scoped Span<double> residuals,
        out PanelMatrix factor) =>
        double.IsFinite(Factor(scratch, row, residuals, default, double.NegativeInfinity, out factor));

    /// <summary>Factorises K, or the band of it that <paramref name="firstColumns"/> gives, and returns ln L.</summary>
    protected double Factor(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        scoped Span<double> residuals,
        scoped ReadOnlySpan<int> firstColumns,
        double contour,
        out PanelMatrix matrix)
    {
        Points points = Block.Data.Points;
        int count = points.Count;
        matrix = new PanelMatrix(scratch, count, firstColumns);
        Span<double> noise = scratch.Doubles(count), scales = default;
        Vector<double> logNoise = Vector.Log(new Vector<double>(Observations.Variances(row, noise)));
        if (Observations.IsCorrelated)
        {
            scales = scratch.Doubles(count);
            Observations.CovarianceScales(row, scales);
        }

        var kernel = new Outputs(Block, row, points, Target.Latent);
        var sum = new GaussianSum(count);
        for (int start = 0; start < count; start += GaussianSum.Strip)
        {
            int end = Math.Min(start + GaussianSum.Strip, count);
            for (int top = start; top < end; top += Simd.Width)
            {
                int first = matrix.First(top / Simd.Width), bottom = Math.Min(top + Simd.Width, count);
                Span<Vector<double>> panel = matrix[top / Simd.Width];
                kernel.FillPanel(top, points, first, panel[..(bottom - first)]);
                if (!scales.IsEmpty)
                {
                    AddCorrelatedNoise(top, bottom, scales, panel);
                }

                for (int i = top; i < bottom; i++)
                {
                    panel.AsDoubles()[((i - first) * Simd.Width) + i - top] += noise[i];
                }
            }

            if (end == count)
            {
                matrix.Pad();
            }

            PanelCholesky.FactorStrip(matrix, start / GaussianSum.Strip, residuals, ref sum);
            if (end < count && sum.IsSettled(end, logNoise, contour))
            {
                break;
            }
        }

        return sum.LogDensity[0];
    }

    private void AddCorrelatedNoise(int top, int bottom, ReadOnlySpan<double> scales, Span<Vector<double>> panel)
    {
        // C is symmetric, so the panel's columns can be read from its rows.
        int whole = bottom - top == Simd.Width ? top : 0;
        for (int j = 0; j < whole; j++)
        {
            var column = new Vector<double>(Block.Data.Covariance!, (j * scales.Length) + top);
            panel[j] += new Vector<double>(scales[top..]) * scales[j] * column;
        }

        Span<double> elements = panel.AsDoubles();
        for (int i = top; i < bottom; i++)
        {
            ReadOnlySpan<double> covariance = Block.Data.Covariance.AsSpan(i * scales.Length, i);
            for (int j = whole; j < covariance.Length; j++)
            {
                elements[(j * Simd.Width) + i - top] += scales[i] * scales[j] * covariance[j];
            }
        }
    }
}
