using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Lays out a nested run over points whose shares of the prior are known, and with them X(L), the volume above each
/// likelihood. With n live points ln X falls by about 1/n at each death, and each death takes the point that lies
/// there. The
/// run's evidence is therefore that of the points, and so are its ⟨ln L⟩, D_KL and d_B. Points are dense in the
/// posterior's bulk and sparse on the way to it, so the run has more live points in the bulk.
/// </summary>
internal static class RunLayout
{
    /// <summary>The bulk begins at the likelihood that this share of the posterior lies below.</summary>
    public const double LowTail = 0.003;

    /// <summary>
    /// The density of the points is measured over this range of ln X, and this share of them is used.
    /// </summary>
    private const double BinWidth = 0.5, Usable = 0.7;

    /// <summary>No prior of doubles is compressed further than this.</summary>
    private const double MostDepth = 1e4;

    /// <param name="logLikelihoods">Ascending.</param>
    /// <param name="logVolumes">Each point's share of the prior, up to a common factor.</param>
    /// <param name="pathLive">The live points wanted on the way to the bulk.</param>
    /// <param name="bulkLive">Those wanted in it. The run has fewer of each if the points cannot supply them.</param>
    /// <param name="random">Decides which live point each death is.</param>
    public static (int Point, double LogLikelihood, double Birth)[] Of(
        double[] logLikelihoods, double[] logVolumes, int pathLive, int bulkLive, RandomStream random)
    {
        int count = logVolumes.Length;
        double[] logAbove = new double[count];
        double sum = double.NegativeInfinity;
        for (int i = count - 1; i >= 0; i--)
        {
            logAbove[i] = sum = LogSum.Of(sum, logVolumes[i]);
        }

        logAbove = Array.ConvertAll(logAbove, value => value - sum);
        double[] posterior = LogSum.Shares(logVolumes.Zip(logLikelihoods, (volume, height) => volume + height));
        int first = Discrete.Pick(Discrete.Cumulative(posterior), LowTail);
        List<int> counts, chosen;
        while (!TryChoose(logAbove, counts = LiveCounts(logAbove, -logAbove[first], pathLive, bulkLive), out chosen)
            && Math.Max(pathLive, bulkLive) > 1)
        {
            // The path gives way first, but not so far that its few live points make the whole run's error.
            (pathLive, bulkLive) = 8 * pathLive > bulkLive && pathLive > 1
                ? (pathLive * 4 / 5, bulkLive)
                : (pathLive, bulkLive * 4 / 5);
        }

        // The point that dies is any of the live ones, and its successors are born on its contour.
        var run = new (int Point, double LogLikelihood, double Birth)[chosen.Count];
        List<double> births = [];
        double contour = double.NegativeInfinity;
        for (int i = 0; i < run.Length; i++)
        {
            births.AddRange(Enumerable.Repeat(contour, counts[counts.Count - run.Length + i] - births.Count));

            // Ties are parted by the least step, so that each point has a contour of its own.
            int point = chosen[^(i + 1)], which = random.NextIndex(births.Count);
            contour = Math.Max(logLikelihoods[point], Math.BitIncrement(contour));
            (run[i], births[which]) = ((point, contour, births[which]), births[^1]);
            births.RemoveAt(births.Count - 1);
        }

        return run;
    }

    /// <summary>The fall in ln X at a death among so many live points, by anesthetic's rule.</summary>
    public static double Step(int live) => Math.Log(1 + (1.0 / live));

    /// <summary>
    /// The live points at each death. In the bulk they follow the density of the points, so that the run never lags
    /// there. Their number can fall by only one at a death, which is by a factor e in a nat.
    /// </summary>
    private static List<int> LiveCounts(double[] logAbove, double bulkDepth, int pathLive, int bulkLive)
    {
        int bins = (int)(Math.Min(-logAbove[^1], MostDepth) / BinWidth) + 1;
        double[] live = new double[bins + 1];
        foreach (double logVolume in logAbove)
        {
            live[(int)Math.Min(-logVolume / BinWidth, bins - 1)] += Usable / BinWidth;
        }

        for (int bin = bins - 1; bin >= 0; bin--)
        {
            double wanted = (bin + 1) * BinWidth < bulkDepth ? pathLive : Math.Min(live[bin], bulkLive);
            live[bin] = Math.Max(Math.Min(wanted, (live[bin + 1] + 1) * Math.Exp(BinWidth)), 1);
        }

        List<int> counts = [];
        for (double depth = 0; depth < bins * BinWidth || counts[^1] > 1; depth += Step(counts[^1]))
        {
            int wanted = (int)live[(int)Math.Min(depth / BinWidth, bins)];
            counts.Add(Math.Max(Math.Max(wanted, 1), counts.Count == 0 ? 0 : counts[^1] - 1));
        }

        return counts;
    }

    /// <summary>
    /// Gives each death, from the last to the first, the point at its volume, or the next lower one that is unused.
    /// Where points are sparse the run thus lags, on the side where the likelihood is too low to matter.
    /// </summary>
    /// <returns>False if the points ran out before the prior was reached.</returns>
    private static bool TryChoose(double[] logAbove, List<int> counts, out List<int> chosen)
    {
        chosen = [];
        double target = -counts.Sum(Step);
        for (int i = counts.Count - 1, point = logAbove.Length - 1; i >= 0; target += Step(counts[i--]), point--)
        {
            if (point < 0)
            {
                return false;
            }

            while (point > 0 && logAbove[point] < target)
            {
                point--;
            }

            chosen.Add(point);
        }

        return true;
    }
}
