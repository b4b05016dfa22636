using BenchmarkDotNet.Attributes;
using MathNet.Numerics.LinearAlgebra;

namespace NestGp.Benchmarks;

/// <summary>One dense likelihood of the squared exponential, from the parameters to the value.</summary>
public class LikelihoodBenchmarks
{
    private const int Rows = 16;
    private const double Length = 10;

    private readonly double[] _theta = [.. Enumerable.Range(0, Rows).SelectMany(_ => new[] { 1, Length })];
    private readonly double[] _values = new double[Rows];
    private Series _series = null!;
    private GaussianProcess _process = null!;

    [Params(23, 75, 150, 750)]
    public int N { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        MathNet.Numerics.Control.UseSingleThread();
        _series = new Series(N);
        _process = _series.Process("SE", SolverKind.Dense);
    }

    [Benchmark(Baseline = true)]
    public double MathNetCholesky()
    {
        var factor = _series.Covariance(Length).Cholesky();
        var y = Vector<double>.Build.Dense(_series.Y);
        return -0.5 * (y.DotProduct(factor.Solve(y)) + factor.DeterminantLn + (N * Math.Log(2 * Math.PI)));
    }

    [Benchmark]
    public double Alone() => _process.LogLikelihood(_theta.AsSpan(0, 2));

    [Benchmark(OperationsPerInvoke = Rows)]
    public void InBatch() => _process.LogLikelihood(_theta, _values);
}
