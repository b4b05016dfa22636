using BenchmarkDotNet.Attributes;

namespace NestGp.Benchmarks;

/// <summary>What each structured solver saves on the dense one, for one likelihood of a batch at 750 points.</summary>
public class StructureBenchmarks
{
    private const int Rows = 8;

    private readonly double[] _values = new double[Rows];
    private readonly double[] _amplitudes = [.. Enumerable.Repeat(1.0, Rows)];
    private readonly GaussianProcess _dense = Process("SE(length=10)", solver: SolverKind.Dense);
    private readonly GaussianProcess _stateSpace = Process("M32(length=10)");
    private readonly GaussianProcess _toeplitz = Process("SE(length=10)", even: true);
    private readonly GaussianProcess _banded = Process("SE(length=0.5)");
    private readonly GaussianProcess _lowRank = Process("SE(length=10)");
    private readonly GaussianProcess _semiseparable = Process("RQ(length=0.5, alpha=1)");

    [Benchmark(Baseline = true, OperationsPerInvoke = Rows)]
    public void Dense() => _dense.LogLikelihood(_amplitudes, _values);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void StateSpace() => _stateSpace.LogLikelihood(_amplitudes, _values);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void Toeplitz() => _toeplitz.LogLikelihood(_amplitudes, _values);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void Banded() => _banded.LogLikelihood(_amplitudes, _values);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void LowRank() => _lowRank.LogLikelihood(_amplitudes, _values);

    [Benchmark(OperationsPerInvoke = Rows)]
    public void Semiseparable() => _semiseparable.LogLikelihood(_amplitudes, _values);

    private static GaussianProcess Process(string kernel, bool even = false, SolverKind solver = SolverKind.Auto) =>
        new Series(750, even).Process(kernel, solver);
}
