using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;
using NestGp.Numerics;

namespace NestGp.Benchmarks;

/// <summary>The factorisation alone, on one thread. Both sides start by copying the matrix.</summary>
public class CholeskyBenchmarks
{
    private Matrix<double> _matrix = null!;
    private System.Numerics.Vector<double>[][] _panels = [];

    [Params(150, 750, 2000)]
    public int N { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        MathNet.Numerics.Control.UseSingleThread();
        _matrix = new Series(N).Covariance(length: 10);
        _panels =
        [
            .. Enumerable.Range(0, Simd.VectorsFor(N)).Select(panel =>
                Enumerable.Range(0, PanelMatrix.End(panel)).Select(column => Column(panel, column)).ToArray()),
        ];
    }

    [Benchmark(Baseline = true)]
    public double MathNetCholesky() => _matrix.Cholesky().DeterminantLn;

    [Benchmark]
    public double Panels()
    {
        using var scratch = Workspace.Open();
        var matrix = new PanelMatrix(scratch, N);
        for (int panel = 0; panel < _panels.Length; panel++)
        {
            _panels[panel].CopyTo(matrix[panel]);
        }

        matrix.Pad();
        Span<double> residuals = scratch.Doubles(matrix.PaddedOrder);
        residuals.Clear();
        PanelCholesky.Factor(matrix, residuals, out GaussianSum sum);
        return sum.LogDeterminant[0];
    }

    private System.Numerics.Vector<double> Column(int panel, int column) => new(
        [.. Enumerable.Range(panel * Simd.Width, Simd.Width)
            .Select(row => Math.Max(row, column) < N ? _matrix[row, column] : 0)]);
}
