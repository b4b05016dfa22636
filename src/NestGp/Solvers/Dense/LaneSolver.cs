using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.Dense;

/// <summary>The dense likelihood of a small data set, with one row of arguments in each lane.</summary>
internal sealed class LaneSolver : Solver
{
    private static readonly ConditionalWeakTable<double[], double[]> KnownLags = [];

    private readonly DenseSolver _panels;
    private readonly double _fewestRows;
    private readonly double[]? _lags;

    /// <param name="block">The block.</param>
    /// <param name="panels">Gives the same bits, and sooner for a few rows that would leave most lanes idle.</param>
    public LaneSolver(Block block, DenseSolver panels)
        : base(block)
    {
        _panels = panels;
        _lags = block.Kernel.Function.IsStationary ? KnownLags.GetValue(block.Data.Points.X, Lags) : null;
        double count = block.Data.Count;
        Cost = 3e-8 + (count * count / 2 * (block.Kernel.Function.Cost + (count / 3 * DenseSolver.FlopCost)));
        _fewestRows = Simd.Width * Cost / panels.Cost;
    }

    public override double Cost { get; }

    public override double PredictionCost => _panels.PredictionCost;

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        using var scratch = Workspace.Open();
        int width = Block.ArgumentCount, count = Block.Data.Count, order = Simd.RoundUp(count, LaneCholesky.Tile);
        Span<Vector<double>> lanes = scratch.Vectors(width), kernel = lanes[..Block.Kernel.Function.ArgumentCount];
        Span<Vector<double>> diagonal = scratch.Vectors(order), whitened = scratch.Vectors(sides.Count * order);
        Span<Vector<double>> matrix = scratch.Vectors(1 + LaneCholesky.RowStart(order)), lower = matrix[1..];
        var running = new RunningSums(scratch, sides, tolerance);
        int size = sides.SumCount, total = sums.Length / size;
        for (int first = 0; first < total; first += Simd.Width)
        {
            int used = Math.Min(Simd.Width, total - first);
            ReadOnlySpan<double> some = rows.Slice(first * width, used * width);
            if (used < _fewestRows)
            {
                _panels.Solve(rows[(first * width)..], sides, tolerance, sums[(first * size)..]);
                return;
            }

            using var inner = Workspace.Open();
            Simd.Transpose(some, used, lanes);
            new LaneSides(sides, some, used, lanes, inner).ReadAll(whitened, order);
            Vector<double> leastNoise = Observations.Variances(some, diagonal);
            AddKernel(kernel, matrix, diagonal[..count]);
            if (Observations.IsCorrelated)
            {
                AddCorrelatedNoise(some, used, lower);
            }

            lower[LaneCholesky.RowStart(count)..].Clear();
            diagonal[count..].Fill(Vector<double>.One);

            running.Restart();
            Vector<double> logNoise = running.MayStop && count > GaussianSum.Strip ? Vector.Log(leastNoise) : default;
            for (int start = 0; start < order; start += GaussianSum.Strip)
            {
                int end = Math.Min(start + GaussianSum.Strip, order);
                LaneCholesky.Factor(lower, diagonal, whitened, start, end, ref running.First);
                if (sides.Count > 1)
                {
                    for (int side = 1; side < sides.Count; side++)
                    {
                        LaneCholesky.Solve(lower, diagonal, whitened[(side * order)..], start, end);
                    }

                    running.Add(whitened, order, start, Math.Min(end, count));
                }

                if (end < count && running.IsSettled(end, logNoise))
                {
                    break;
                }
            }

            running.CopyTo(sums[(first * size)..]);
        }
    }

    /// <summary>The packed triangle of lags, after a zero for the diagonal.</summary>
    private static double[] Lags(double[] x)
    {
        double[] lags = new double[1 + LaneCholesky.RowStart(x.Length)];
        for (int i = 1, at = 1; i < x.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                lags[at++] = x[i] - x[j];
            }
        }

        return lags;
    }

    private void AddKernel(
        ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> matrix, Span<Vector<double>> diagonal)
    {
        (CovarianceFunction kernel, Points points) = (Block.Kernel.Function, Block.Data.Points);
        if (_lags is not null)
        {
            kernel.AtLags(arguments, _lags, matrix[.._lags.Length]);
        }

        for (int i = 0; i < diagonal.Length; i++)
        {
            if (_lags is null)
            {
                kernel.Row(arguments, points, i, points, 0, matrix.Slice(1 + LaneCholesky.RowStart(i), i));
                kernel.Row(arguments, points, i, points, i, matrix[..1]);
            }

            diagonal[i] += matrix[0];
        }
    }

    private void AddCorrelatedNoise(ReadOnlySpan<double> rows, int used, Span<Vector<double>> lower)
    {
        using var scratch = Workspace.Open();
        int count = Block.Data.Count, width = Block.ArgumentCount;
        Span<double> byRow = scratch.Doubles(used * count);
        for (int lane = 0; lane < used; lane++)
        {
            Observations.CovarianceScales(rows.Slice(lane * width, width), byRow[(lane * count)..]);
        }

        Span<Vector<double>> scales = scratch.Vectors(count);
        Simd.Transpose(byRow, used, scales);
        double[] covariance = Block.Data.Covariance!;
        for (int i = 1, at = 0; i < count; i++)
        {
            for (int j = 0; j < i; j++)
            {
                lower[at++] += scales[i] * scales[j] * covariance[(i * count) + j];
            }
        }
    }
}
