using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Providers.LinearAlgebra;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Structured;

namespace NestGp.Solvers.Dense;

/// <summary>
/// A fixed kernel with one free white noise or jitter σ has K = K₀ + σ² I. With K₀ = Q Λ Qᵀ, found once for all means
/// and threads, K is the diagonal Λ + σ² for the sides QᵀR, and a likelihood takes time N².
/// </summary>
internal sealed class EigenSolver : Solver
{
    /// <summary>The decomposition costs a few hundred dense likelihoods, which at this size is about 0.3 s.</summary>
    private const int MostPoints = 400;

    private static readonly ConditionalWeakTable<Component, ConcurrentDictionary<Component, Lazy<Basis?>>> Known = [];

    private readonly Lazy<Basis?> _basis;

    private EigenSolver(Block block)
        : base(block) =>
        _basis = Known.GetOrCreateValue(block.Kernel).GetOrAdd(block.Noise, _ => new Lazy<Basis?>(Decompose));

    public override double Cost => 1e-7 + (Count * (2e-9 + (2 * Count * DenseSolver.FlopCost)));

    public override double PredictionCost => double.PositiveInfinity;

    private int Count => Observations.Count;

    /// <summary>Null unless the only free argument of K adds the same variance to every point.</summary>
    public static EigenSolver? TryCreate(Block block)
    {
        if (block.Kernel.Free.Count > 0 || block.Noise.Function.ArgumentCount != 1 || block.Data.Count > MostPoints)
        {
            return null;
        }

        (double scale, double added) = block.Noise.Function.Coefficients([1], 0);
        (double otherScale, double otherAdded) = block.Noise.Function.Coefficients([2], 0);
        return block.Noise.Free.Count > 0 && scale == otherScale && added != otherAdded ? new EigenSolver(block) : null;
    }

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        if (_basis.Value is not { } basis)
        {
            sums.Fill(double.NaN);
            return;
        }

        using var scratch = Workspace.Open();
        int length = Simd.RoundUp(Count, Quad.Lanes), size = sides.SumCount;
        Span<double> columns = scratch.Doubles(sides.Count * length), rotated = scratch.Doubles(columns.Length);
        Span<double> variances = scratch.Doubles(length);
        for (int i = 0; i * size < sums.Length; i++)
        {
            Span<double> own = sums.Slice(i * size, size);
            double added = Block.Noise.Function.Coefficients(Block.NoiseArguments(Row(rows, i)), 0).Added;

            // The decomposition is exact for a matrix that differs from K₀ by a few ε times its largest eigenvalue.
            var accuracy = new Accuracy(Count, basis.Values[^1], basis.Values[0] + added, Rate: 0, Growth: 1);
            own[0] = double.NaN;
            if (accuracy.Noise > GaussianSum.SmallestPivot && accuracy.IsWorthTrying(tolerance))
            {
                sides.Fill(Row(rows, i), columns);
                for (int at = 0; at < columns.Length; at += length)
                {
                    Rotate(basis.Vectors, columns.Slice(at, Count), rotated.Slice(at, length));
                }

                TensorPrimitives.Add(basis.Values, added, variances);
                variances[Count..].Fill(1);
                DiagonalCovariance.Solve(variances, rotated, columns, own);
                accuracy.Judge(own, sides.LogDensity(own), tolerance);
            }
        }
    }

    /// <summary>Qᵀr, a <see cref="Quad"/> of eigenvectors at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(ReadOnlySpan<Quad> vectors, ReadOnlySpan<double> side, Span<double> result)
    {
        foreach (ref Quad target in MemoryMarshal.Cast<double, Quad>(result))
        {
            ReadOnlySpan<Quad> own = vectors[..side.Length];
            Vector<double> a = default, b = default, c = default, d = default;
            for (int i = 0; i < own.Length; i++)
            {
                var value = new Vector<double>(side[i]);
                (a, b) = (Simd.MulAdd(own[i].A, value, a), Simd.MulAdd(own[i].B, value, b));
                (c, d) = (Simd.MulAdd(own[i].C, value, c), Simd.MulAdd(own[i].D, value, d));
            }

            target = new Quad(a, b, c, d);
            vectors = vectors[side.Length..];
        }
    }

    /// <summary>Null if K₀ is not finite.</summary>
    private Basis? Decompose()
    {
        (Points points, double[]? errors) = (Block.Data.Points, Observations.Errors);
        double scale = Block.Noise.Function.Coefficients([1], 0).Scale;
        double[] matrix = new double[Count * Count];
        for (int i = 0; i < Count; i++)
        {
            Span<double> row = matrix.AsSpan(i * Count, Count);
            Block.Kernel.Function.Row(Block.KernelArguments(Block.FixedRow), points, i, points, 0, row);
            if (Observations.IsCorrelated)
            {
                Simd.MulAdd(Block.Data.Covariance.AsSpan(i * Count), scale, row, row);
            }
            else
            {
                row[i] += errors is null ? 0 : scale * errors[i] * errors[i];
            }
        }

        // In units of the largest element, so that no square of an element leaves the range of doubles.
        double unit = matrix.Max(Math.Abs);
        if (Simd.IndexOfBeyond(matrix, double.MaxValue) >= 0 || unit == 0)
        {
            return null;
        }

        TensorPrimitives.Divide(matrix, unit, matrix);
        (double[] vectors, Complex[] values) = (new double[matrix.Length], new Complex[Count]);
        ManagedLinearAlgebraProvider.Instance.EigenDecomp(
            isSymmetric: true, Count, matrix, vectors, values, new double[matrix.Length]);
        var packed = new Quad[Simd.RoundUp(Count, Quad.Lanes) / Quad.Lanes * Count];
        Span<double> elements = MemoryMarshal.Cast<Quad, double>(packed.AsSpan());
        for (int k = 0; k < Count; k++)
        {
            for (int i = 0; i < Count; i++)
            {
                elements[(((k / Quad.Lanes * Count) + i) * Quad.Lanes) + (k % Quad.Lanes)] = vectors[(k * Count) + i];
            }
        }

        return new Basis(Array.ConvertAll(values, value => unit * value.Real), packed);
    }

    /// <param name="Values">Λ, ascending.</param>
    /// <param name="Vectors">Q, for one quad of its columns after another.</param>
    private sealed record Basis(double[] Values, Quad[] Vectors);
}
