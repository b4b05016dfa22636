using NestGp.Numerics;

namespace NestGp.Calibration;

/// <summary>
/// Simulation-based calibration: a model and its parameters are drawn from the prior, data from them, and the fit's
/// probabilities and predictive intervals are set against what was drawn.
/// </summary>
internal static class Coverage
{
    private const int Points = 20;

    private static readonly Kernel[] _kernels =
    [
        "E(loguniform(0.3, 5), loguniform(0.3, 10))",
        "M32(loguniform(0.3, 5), loguniform(0.3, 10))",
        "SE(loguniform(0.3, 5), loguniform(0.3, 10))",
        "Cos(loguniform(0.3, 5), uniform(0.5, 5))",
        "L(loguniform(0.3, 5), loguniform(0.1, 1), origin=5)",
    ];

    private static readonly Mean[] _means = ["zero", "constant(normal(0, 3))"];
    private static readonly Noise[] _noises = ["errors", "scaled(loguniform(0.3, 3))"];

    /// <summary>
    /// For each kind of claim: how many were made, how many should hold, their variance, and how many did.
    /// </summary>
    public static IEnumerable<(string Claim, int Made, double Expected, double Variance, int Held)> Run(
        int datasets, int? threads, Func<int, IEnumerable<(string, double, bool)>>? claimsOf = null)
    {
        var claims = new (string Kind, double Probability, bool Held)[datasets][];
        using var team = new Team(threads);
        team.For(datasets, seed => claims[seed] = [.. (claimsOf ?? Claims)(seed)]);
        return claims.SelectMany(claim => claim).GroupBy(claim => claim.Kind)
            .OrderBy(kind => kind.Key, StringComparer.Ordinal)
            .Select(kind => (
                kind.Key,
                kind.Count(),
                kind.Sum(claim => claim.Probability),
                kind.Sum(claim => claim.Probability * (1 - claim.Probability)),
                kind.Count(claim => claim.Held)));
    }

    private static IEnumerable<(string Kind, double Probability, bool Held)> Claims(int seed)
    {
        var random = new RandomStream((ulong)seed);
        (int kernel, int mean, int noise) =
            (random.NextIndex(_kernels.Length), random.NextIndex(_means.Length), random.NextIndex(_noises.Length));

        // The last point is kept from the fit, and predicted.
        double[] x = [.. Enumerable.Range(0, Points + 1).Select(_ => 10 * random.NextUniform())];
        double[] errors = [.. x.Select(_ => 0.3)];
        double[] y = [.. Inference.Simulate(
            x, _kernels[kernel], _means[mean], _noises[noise], errors,
                new SimulationOptions { Seed = random.NextBits() }).Y];
        FitResult result = Inference.Fit(
            new Dataset(x.AsSpan(0, Points), y.AsSpan(0, Points), errors.AsSpan(0, Points)),
            new FitOptions
            {
                Kernels = _kernels,
                Means = _means,
                Noises = _noises,
                Seed = random.NextBits(),
                Threads = 1
            });

        double[] bins = [0, 0.01, 0.05, 0.1, 0.2, 0.4, 0.6, 1];
        for (int i = 0; i < result.Models.Count; i++)
        {
            double probability = result.Models[i].Probability.Value;
            int bin = Sampling.Discrete.Pick(bins.AsSpan(1), probability);
            yield return (
                FormattableString.Invariant($"a model has probability {bins[bin]:F2} to {bins[bin + 1]:F2}"),
                probability,
                i == (((kernel * _means.Length) + mean) * _noises.Length) + noise);
        }

        Prediction prediction = result.Predict([x[Points]], new PredictionOptions { Noise = true });
        foreach (int percent in (int[])[68, 95])
        {
            double tail = (100 - percent) / 200.0;
            yield return (
                $"a new point is in the {percent}% interval",
                percent / 100.0,
                y[Points] > prediction.Quantile(tail)[0] && y[Points] < prediction.Quantile(1 - tail)[0]);
        }
    }
}
