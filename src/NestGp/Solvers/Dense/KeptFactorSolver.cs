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

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        if (_kept.Value is not { } kept)
        {
            sums.Fill(double.NaN);
            return;
        }

        // A panel holds one side of a row in each lane, and a group of rows has a panel for each side.
        using var scratch = Workspace.Open();
        var factor = new PanelMatrix(scratch, Count, kept: kept.Factor);
        int length = factor.PaddedOrder, size = sides.SumCount, total = sums.Length / size;
        int groups = sides.Count == 1 ? PanelCholesky.Height : 1, group = sides.Count * length;
        Span<Vector<double>> all = scratch.Vectors((long)groups * group), gram = scratch.Vectors(size - 1);
        Span<double> own = scratch.Doubles((long)sides.Count * Count), scales = scratch.Doubles(Count);
        for (int first = 0; first < total; first += groups * Simd.Width)
        {
            int count = Math.Min(groups * Simd.Width, total - first);
            Span<Vector<double>> panels = all[..(Simd.VectorsFor(count) * group)];
            panels.Clear();
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<double> row = Row(rows, first + i);
                sides.Fill(row, own);
                sums[(first + i) * size] = kept.LogDeterminant + (IsRescaled ? Rescale(row, kept, scales, own) : 0);
                for (int side = 0; side < sides.Count; side++)
                {
                    Span<double> panel = panels[((i / Simd.Width * group) + (side * length))..].AsDoubles();
                    Simd.Scatter(own.Slice(side * Count, Count), panel, i % Simd.Width);
                }
            }

            PanelCholesky.Solve(factor, panels);
            for (int i = 0; i < count; i++)
            {
                if (i % Simd.Width == 0)
                {
                    Gram.InLanes(panels[(i / Simd.Width * group)..], length, Count, 0, sides.Count, gram);
                }

                // An undefined mean or a factor of zero is left to the dense solver's rules.
                Span<double> result = sums.Slice((first + i) * size, size);
                Simd.Gather(gram.AsDoubles(), i % Simd.Width, result[1..]);
                result[0] = double.IsFinite(result[0] + result[1]) ? result[0] : double.NaN;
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

    /// <summary>Divides the sides by S, and returns ln det S².</summary>
    private double Rescale(ReadOnlySpan<double> row, Kept kept, Span<double> scales, Span<double> sides)
    {
        Observations.CovarianceScales(row, scales);
        TensorPrimitives.Divide(scales, kept.Scales, scales);
        for (; !sides.IsEmpty; sides = sides[Count..])
        {
            TensorPrimitives.Divide(sides[..Count], scales, sides);
        }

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
        GaussianSum sum = Factor(scratch, row, zeros, default, out PanelMatrix factor);
        if (!sum.IsOpen)
        {
            return null;
        }

        double[] scales = new double[Count];
        Observations.CovarianceScales(row, scales);
        return new Kept(factor.Keep(), sum.LogDeterminant[0], scales);
    }

    private sealed record Kept(Vector<double>[] Factor, double LogDeterminant, double[] Scales);
}
