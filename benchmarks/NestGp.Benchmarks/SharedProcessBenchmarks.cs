using BenchmarkDotNet.Attributes;

namespace NestGp.Benchmarks;

/// <summary>One likelihood of three series that share an M52 process, with a derivative and two free delays.</summary>
[MemoryDiagnoser]
public class SharedProcessBenchmarks
{
    private const int Rows = 8;

    private readonly double[] _values = new double[Rows];
    private readonly double[] _delays = [.. Enumerable.Range(0, 2 * Rows).Select(i => 4 * Math.Sin(i))];
    private GaussianProcess _process = null!;

    /// <summary>In each series.</summary>
    [Params(10_000, 100_000)]
    public int Points { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var wave = new Series(Points);
        NestGp.Series Following(string response) =>
            new(new Dataset(wave.X, wave.Y, [Series.Noise])) { Means = ["zero"], Responses = [response] };
        _process = new GaussianProcess(
            new Dictionary<string, NestGp.Series>
            {
                ["a"] = Following("follows(1)"),
                ["b"] = Following("follows(0.5, 1, uniform(-5, 5))"),
                ["c"] = Following("follows(2, 0, uniform(-5, 5))"),
            },
            "M52(length=10)");
    }

    [Benchmark(OperationsPerInvoke = Rows)]
    public void Likelihood() => _process.LogLikelihood(_delays, _values);
}
