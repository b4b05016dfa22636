namespace NestGp.Sampling;

/// <summary>
/// How to divide a region along a comb that has been scanned: the narrow peaks that contend, and the rest.
/// </summary>
internal sealed class CombDivision
{
    private const int MostPeaks = 8;

    /// <summary>Live points find a peak that holds more than this share of the region's prior.</summary>
    private const double Narrow = 0.15;

    /// <summary>
    /// A peak that rises less than this in lnL above the background matters only if it is wide enough for live points.
    /// </summary>
    private const double Contrast = 4;

    /// <param name="comb">The comb.</param>
    /// <param name="cells">The region's cells along it.</param>
    /// <param name="scan">The scan of those cells.</param>
    /// <param name="background">The greatest log likelihood that the region's live points had in some cells.</param>
    public CombDivision(Comb comb, IReadOnlyList<int> cells, CombScan scan, Func<int[], double> background)
    {
        double[] scores = scan.Scores();
        double length = cells.Sum(comb.Width);
        bool[] taken = new bool[cells.Count];
        (int Low, int High)[] ranges = [.. scan.Climbers.Keys.Select(top => Extent(scores, top, taken))];

        // A peak's height times its prior mass is a rough evidence.
        double[] shares = LogSum.Shares(scan.Climbers.Values.Zip(ranges, (climber, range) =>
            climber.LogLikelihood + Math.Log(cells.Take(range.Low..(range.High + 1)).Sum(comb.Width))));
        List<(int Top, int Low, int[] Cells)> contenders = [];
        foreach ((int top, double share) in scan.Climbers.Keys.Zip(shares).OrderByDescending(peak => peak.Second))
        {
            (int low, int high) = Extent(scores, top, taken);
            int[] peak = [.. cells.Take(low..(high + 1))];
            if (share > 0.01 && !taken[top] && peak.Sum(comb.Width) < Narrow * length && contenders.Count < MostPeaks)
            {
                Array.Fill(taken, true, low, peak.Length);
                contenders.Add((top, low, peak));
            }
        }

        double level = background([.. cells.Where((_, i) => !taken[i])]);
        foreach ((int top, int low, int[] peak) in contenders)
        {
            bool high = scan.Climbers[top].LogLikelihood > level + Contrast;
            Array.Fill(taken, high, low, peak.Length);
            Peaks.AddRange(high ? [peak] : []);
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

    /// <summary>The cells of each peak.</summary>
    public List<int[]> Peaks { get; } = [];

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
