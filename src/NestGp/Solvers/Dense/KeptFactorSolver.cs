using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.Dense;

/// <summary>
/// Where the free parameters leave the covariance as it is, or only rescale a data covariance, K = S K₀ S with S
/// diagonal. K₀ is factorised once for all means and threads, and a likelihood is one triangular solve, in time N².
/// </summary>
internal sealed class KeptFactorSolver : DenseSolver
{
    /// <summary>The kept factor comes on top of each thread's matrix. At this size it takes 100 MB.</summary>
    private const int MostPoints = 5000;

    private static readonly ConditionalWeakTable<Component, ConcurrentDictionary<Component, Lazy<Kept?>>> Known = [];

    private readonly Lazy<Kept?> _kept;

    private KeptFactorSolver(Block block, double[] reference)
        : base(block) =>
        _kept = Known.GetOrCreateValue(block.Kernel)
            .GetOrAdd(block.Noise, _ => new Lazy<Kept?>(() => FactorOnce(reference)));

    public override double Cost => 1e-7 + (Count * (3e-9 + (Count * FlopCost)));

    public override double PredictionCost => HasNoProcess ? 1e-6 : 1.2 * base.Cost;

    private bool HasNoProcess => Block.Kernel.Function.IsZero;

    private bool IsRescaled => Block.Noise.Free.Count > 0;

    public static KeptFactorSolver? TryCreate(Block block)
    {
        if (block.Kernel.Free.Count > 0 || block.FreeArguments.Length == 0 || block.Data.Count > MostPoints)
        {
            return null;
        }

        double[] row = [.. block.TypicalRow];
        var observations = Observations.Of(block);
        bool onlyScales = block.Kernel.Function.IsZero && observations.IsCorrelated
            && Enumerable.Range(0, observations.GroupCount)
                .All(group => block.Noise.Function.Coefficients(block.NoiseArguments(row), group).Added == 0);
        return block.Noise.Free.Count == 0 || onlyScales ? new KeptFactorSolver(block, row) : null;
    }

    public override void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour)
    {
        if (_kept.Value is not { } kept)
        {
            result.Fill(double.NaN);
            return;
        }

        using var scratch = Workspace.Open();
        var factor = new PanelMatrix(scratch, Count, kept: kept.Factor);
        int length = factor.PaddedOrder, width = Block.ArgumentCount, most = PanelCholesky.Height * Simd.Width;
        Span<Vector<double>> all = scratch.Vectors(PanelCholesky.Height * length);
        Span<double> residuals = scratch.Doubles(Count), scales = scratch.Doubles(Count);
        for (int first = 0; first < result.Length; first += most)
        {
            Span<double> values = result.Slice(first, Math.Min(most, result.Length - first));
            Span<Vector<double>> panels = all[..(Simd.VectorsFor(values.Length) * length)];
            panels.Clear();
            for (int i = 0; i < values.Length; i++)
            {
                ReadOnlySpan<double> row = arguments.Slice((first + i) * width, width);
                Observations.Residuals(row, residuals);
                values[i] = kept.LogDeterminant + (IsRescaled ? Rescale(row, kept, scales, residuals) : 0);
                Simd.Scatter(residuals, panels[(i / Simd.Width * length)..].AsDoubles(), i % Simd.Width);
            }

            PanelCholesky.Solve(factor, panels);
            for (int start = 0; start < values.Length; start += Simd.Width)
            {
                Vector<double> squares = default;
                foreach (Vector<double> z in panels.Slice(start / Simd.Width * length, Count))
                {
                    squares = Simd.MulAdd(z, z, squares);
                }

                for (int i = start; i < Math.Min(start + Simd.Width, values.Length); i++)
                {
                    // An undefined mean or a factor of zero is left to the dense solver's rules.
                    double value = -0.5 * (squares[i - start] + values[i] + (Count * GaussianSum.LogTwoPi));
                    values[i] = double.IsFinite(value) ? value : double.NaN;
                }
            }
        }
    }

    /// <summary>Without a kernel the latent process is zero. With one, the next solver predicts.</summary>
    public override bool TryPredict(
        ReadOnlySpan<double> row,
        Points at,
        Target target,
        Span<double> mean,
        Span<double> variance,
        Span<double> covariance)
    {
        mean.Clear();
        variance.Clear();
        covariance.Clear();
        return HasNoProcess && _kept.Value is not null;
    }

    /// <summary>Divides the residuals by S, and returns ln det S².</summary>
    private double Rescale(ReadOnlySpan<double> row, Kept kept, Span<double> scales, Span<double> residuals)
    {
        Observations.CovarianceScales(row, scales);
        TensorPrimitives.Divide(scales, kept.Scales, scales);
        TensorPrimitives.Divide(residuals, scales, residuals);
        TensorPrimitives.Log(scales, scales);
        double sum = 0;
        foreach (double value in scales)
        {
            sum += value;
        }

        return 2 * sum;
    }

    /// <summary>Null if K₀ is singular.</summary>
    private Kept? FactorOnce(double[] row)
    {
        using var scratch = Workspace.Open();
        Span<double> zeros = scratch.Doubles(Simd.RoundUp(Count, Simd.Width));
        zeros.Clear();
        double density = Factor(scratch, row, zeros, default, double.NegativeInfinity, out PanelMatrix factor);
        if (!double.IsFinite(density))
        {
            return null;
        }

        double[] scales = new double[Count];
        Observations.CovarianceScales(row, scales);
        return new Kept(factor.Keep(), (-2 * density) - (Count * GaussianSum.LogTwoPi), scales);
    }

    private sealed record Kept(Vector<double>[] Factor, double LogDeterminant, double[] Scales);
}
