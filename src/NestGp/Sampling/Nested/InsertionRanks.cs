using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// The insertion-rank test (Fowlie, Handley and Su 2020): a point that is drawn correctly is equally likely to take
/// any rank among the live points.
/// </summary>
internal sealed class InsertionRanks
{
    private readonly List<double> _ranks = [];

    /// <summary>Records a rank, spread at random over its ties so that it is uniform on (0, 1).</summary>
    public void Add(int below, int tied, int live, ref RandomStream random) =>
        _ranks.Add((below + (random.NextUniform() * (tied + 1))) / (live + 1));

    /// <summary>The p-value of the Kolmogorov-Smirnov test of several runs together.</summary>
    public static double PValue(IEnumerable<InsertionRanks> runs)
    {
        double[] ranks = [.. runs.SelectMany(run => run._ranks)];
        Array.Sort(ranks);
        double distance = 0, n = ranks.Length;
        for (int i = 0; i < n; i++)
        {
            distance = Math.Max(distance, Math.Max(ranks[i] - (i / n), ((i + 1) / n) - ranks[i]));
        }

        // Q = 2 Σ (−1)^(k−1) exp(−2 k² n D²), which is 1 to six digits below n D² = 0.06.
        double square = n * distance * distance;
        return square < 0.06
            ? 1
            : Math.Min(1, 2 * Enumerable.Range(1, 20).Sum(k => (k % 2 == 1 ? 1 : -1) * Math.Exp(-2 * k * k * square)));
    }
}
