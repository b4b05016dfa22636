namespace NestGp.Sampling;

/// <summary>
/// The shape k of the generalised Pareto distribution that fits the largest importance weights. Above 0.7 their
/// mean settles too slowly for its error bar to be trusted (Vehtari et al. 2024).
/// </summary>
internal static class ParetoTail
{
    public const double Limit = 0.7;

    /// <summary>The estimator of Zhang and Stephens (2009): a posterior mean over a grid of θ = −k/σ.</summary>
    public static double Shape(IEnumerable<double> logWeights)
    {
        double[] sorted = [.. logWeights];
        Array.Sort(sorted);
        int n = (int)Math.Min(sorted.Length / 5.0, 3 * Math.Sqrt(sorted.Length));
        if (n < 5 || double.IsNegativeInfinity(sorted[^1]))
        {
            return 0;
        }

        double threshold = Math.Exp(sorted[^(n + 1)] - sorted[^1]);
        double[] excess = Array.ConvertAll(sorted[^n..], logWeight => Math.Exp(logWeight - sorted[^1]) - threshold);
        if (!(excess[^1] > 0))
        {
            return 0;
        }

        double ShapeAt(double theta) => excess.Average(x => Math.Log(1 - (theta * x)));
        double quartile = Math.Max(excess[n / 4], 1e-30);
        int grid = 20 + (int)Math.Sqrt(n);
        double[] thetas = [.. Enumerable.Range(0, grid)
            .Select(j => (1 / excess[^1]) + ((1 - Math.Sqrt(grid / (j + 0.5))) / (3 * quartile)))];
        double[] posterior = LogSum.Shares(thetas.Select(
            theta => ShapeAt(theta) is not 0 and var k ? n * (Math.Log(-theta / k) - k - 1) : double.NegativeInfinity));
        return ShapeAt(thetas.Zip(posterior, (theta, share) => theta * share).Sum());
    }
}
