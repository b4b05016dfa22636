namespace NestGp.Tests.Results;

/// <summary>Small simulated velocities and light curves, and quick fits of them.</summary>
internal static class Planets
{
    private static readonly FitOptions Quick = new() { Seed = 1, Precision = 0.2 };

    /// <summary>Forty times scattered over 100 days.</summary>
    public static double[] Scattered { get; } = [.. Draws(1).Select(u => 100 * u).Order()];

    /// <summary>Forty nights in a row, each within three hours of midnight.</summary>
    public static double[] Nightly { get; } = [.. Draws(2).Select((u, night) => night + (0.24 * (u - 0.5)))];

    public static double[] Even(double from, double to, int count) =>
        [.. Enumerable.Range(0, count).Select(i => from + ((to - from) * i / (count - 1)))];

    public static Dataset Simulate(double[] x, Mean mean, double error) =>
        new(x, Inference.Simulate(x, "none", mean, "errors", [error], new() { Seed = 3 }).Y, [error]);

    public static FitResult Fit(Dataset data, Mean mean, Kernel? kernel = null, Noise? noise = null) => Inference.Fit(
        data,
        Quick with { Kernels = [kernel ?? "none"], Means = [mean], Noises = [noise ?? "errors"] });

    private static double[] Draws(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, 40).Select(_ => random.NextDouble())];
    }
}
