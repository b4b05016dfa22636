namespace NestGp.Sampling;

/// <summary>
/// How to divide a region along a comb that has been scanned: the narrow peaks that contend, and the rest.
/// </summary>
internal sealed class CombDivision
{
    /// <summary>A search finds a peak by itself if that holds more than this share of the region's prior.</summary>
    private const double Narrow = 0.15;

    /// <param name="comb">The comb.</param>
    /// <param name="cells">The region's cells along it.</param>
    /// <param name="scan">The scan of those cells.</param>
    public CombDivision(Comb comb, IReadOnlyList<int> cells, CombScan scan)
    {
        double[] scores = scan.Scores();
        double length = cells.Sum(comb.Width);
        bool[] taken = new bool[cells.Count];
        int[] CellsAround(int top) =>
            Extent(scores, top, taken) is var (low, high) ? [.. cells.Take(low..(high + 1))] : [];

        // A peak's height times its prior mass is a rough evidence.
        (int Top, Climber Climber, double Rough)[] summits = [.. scan.Climbers
            .Select(each =>
                (each.Key, each.Value, each.Value.LogLikelihood + Math.Log(CellsAround(each.Key).Sum(comb.Width))))
            .OrderByDescending(summit => summit.Item3)];
        foreach ((int top, Climber climber, double rough) in summits)
        {
            int[] peak = CellsAround(top);
            if (rough > summits[0].Rough - CombScan.ContendingGap && !taken[top]
                && climber.LogLikelihood > scan.Typical + CombScan.Contrast && peak.Sum(comb.Width) < Narrow * length
                && Peaks.Sum(other => other.Cells.Length) + peak.Length < cells.Count)
            {
                Array.Fill(taken, true, Extent(scores, top, taken).Low, peak.Length);
                Peaks.Add((peak, climber));
            }
        }

        Scores = new double[comb.Edges.Length - 1];
        for (int i = 0; i < cells.Count; i++)
        {
            Scores[cells[i]] = scores[i];
        }

        Rest = [.. cells.Where((_, i) => !taken[i])];
        Guide = new double[comb.Edges.Length - 1];
        foreach (Spectrum spectrum in scan.Spectra)
        {
            double[] posterior = spectrum.Shares(1, i => !taken[i]);
            for (int i = 0, n = cells.Count; i < n; i++)
            {
                // A peak lies anywhere in its cell and the next, and the prior covers what the settings missed.
                double near =
                    (posterior[Math.Max(i - 1, 0)] + (2 * posterior[i]) + posterior[Math.Min(i + 1, n - 1)]) / 4;
                Guide[cells[i]] += (0.45 * near) + (0.45 * comb.Width(cells[i]) / length) + (0.1 / n);
            }
        }
    }

    /// <summary>The cells and the top of each peak, by falling rough evidence.</summary>
    public List<(int[] Cells, Climber Summit)> Peaks { get; } = [];

    /// <summary>The scan's score for each cell of the comb.</summary>
    public double[] Scores { get; }

    public int[] Rest { get; }

    /// <summary>For each cell of the comb, the share of the rest's importance draws that it should get.</summary>
    public double[] Guide { get; }

    /// <summary>A peak runs down to the valley on each side.</summary>
    private static (int Low, int High) Extent(double[] scores, int top, bool[] taken)
    {
        int Walk(int step)
        {
            int end = top;
            for (int next = top + step; next >= 0 && next < scores.Length && !taken[next]; end = next, next += step)
            {
                if (Math.Abs(next - top) > 2 && scores[next] >= scores[end])
                {
                    break;
                }
            }

            return end;
        }

        return (Walk(-1), Walk(1));
    }
}
