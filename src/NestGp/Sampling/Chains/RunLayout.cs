using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Lays out a nested run over points whose shares of the prior are known, and with them X(L), the volume above each
/// likelihood. With n live points ln X falls by 1/n at each death, and each death takes the point that lies there. The
/// run's evidence is therefore that of the points, and so are its ⟨ln L⟩, D_KL and d_B. Points are dense in the
/// posterior's bulk and sparse on the way to it, so the run has more live points in the bulk.
/// </summary>
internal static class RunLayout
{
    /// <summary>The bulk begins at the likelihood that this share of the posterior lies below.</summary>
    public const double LowTail = 0.003;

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
        bulkLive = Math.Max(Math.Min(bulkLive, (int)(0.4 * WeightedPoints.SizeOf(posterior))), 1);
        pathLive = Math.Min(Math.Max(pathLive, 1), Math.Max(bulkLive, (count - first) / 8));
        List<int> counts, chosen;
        List<int> Counts() => LiveCounts(logAbove, first, pathLive, Math.Max(bulkLive, pathLive));
        while (!TryChoose(logAbove, counts = Counts(), out chosen) && Math.Max(pathLive, bulkLive) > 1)
        {
            (pathLive, bulkLive) = pathLive > 1 ? (pathLive * 4 / 5, bulkLive) : (1, bulkLive / 2);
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

    /// <summary>The live points at each death. No more are born once about two points are left for each.</summary>
    private static List<int> LiveCounts(double[] logAbove, int first, int pathLive, int bulkLive)
    {
        double end = -logAbove[Math.Max(logAbove.Length - (2 * bulkLive), 0)];
        int path = (int)(pathLive * Math.Min(-logAbove[first], end));
        int bulk = (int)(bulkLive * (end - ((double)path / pathLive)));
        return
        [
            .. Enumerable.Repeat(pathLive, path), .. Enumerable.Repeat(bulkLive, Math.Max(bulk, 0)),
            .. Enumerable.Range(1, bulkLive).Reverse(),
        ];
    }

    /// <summary>
    /// Gives each death, from the last to the first, the point at its volume, or the next lower one that is unused.
    /// Where points are sparse the run thus lags, on the side where the likelihood is too low to matter.
    /// </summary>
    /// <returns>False if the points ran out before the prior was reached.</returns>
    private static bool TryChoose(double[] logAbove, List<int> counts, out List<int> chosen)
    {
        chosen = [];
        double target = -counts.Sum(live => 1.0 / live);
        for (int i = counts.Count - 1, point = logAbove.Length - 1; i >= 0; target += 1.0 / counts[i--], point--)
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
