namespace NestGp.Jobs;

/// <summary>What the noise outliers costs: it should take at most five times as long as jitter on clean data.</summary>
internal static class OutlierJobs
{
    /// <summary>A fit with jitter, and one with outliers to the same data with 2% of them about 10σ off.</summary>
    public static Job[] Pair(string kernel, int count, double secondsWithJitter) =>
        [Of(kernel, count, "jitter", secondsWithJitter), Of(kernel, count, "outliers", 5 * secondsWithJitter)];

    private static Job Of(string kernel, int count, string noise, double target)
    {
        Fit Simulated()
        {
            var random = new Random(1);
            double[] x = [.. Enumerable.Range(0, count).Select(_ => count * random.NextDouble()).Order()];
            double[] y =
                [.. Inference.Simulate(x, $"{kernel}(10, 20)", null, "jitter(0.5)", [1.0], new() { Seed = 1 }).Y];
            for (int i = 0; noise == "outliers" && i < count / 50; i++)
            {
                y[random.Next(count)] += (8 + (6 * random.NextDouble())) * Math.Pow(-1, i);
            }

            return Fit.Of(new Dataset(x, y, [1.0]), new() { Kernels = [kernel], Noises = [noise] });
        }

        return new Job($"{noise}-{kernel}-{count}".ToLowerInvariant(), target, [], _ => Simulated(), Simulated);
    }
}
