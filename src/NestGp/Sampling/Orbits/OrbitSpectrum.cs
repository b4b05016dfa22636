namespace NestGp.Sampling;

/// <summary>The peaks that one more orbit has, given one point of a model.</summary>
internal sealed class OrbitSpectrum
{
    /// <summary>A lower peak adds little to the broad background of orbits that are too small to see.</summary>
    private const double LeastGain = 2;

    private const int MostPeaks = 400;

    /// <summary>Fringes lie within so many cells of each other, and within this in ln L of the highest.</summary>
    private const int FringeGap = 16, FringeDepth = 10;

    /// <summary>Lesser families never become modes, so their phases are not worked out.</summary>
    private const int MostTwisted = 16;

    private const int CellsPerTask = 1024;

    /// <summary>By falling <see cref="OrbitPeak.LogRatio"/>.</summary>
    public List<OrbitPeak> Peaks { get; } = [];

    /// <summary>The same, with fringes joined.</summary>
    public List<PeakFamily> Families { get; } = [];

    /// <summary>The share of the prior in which an orbit is too small to be seen.</summary>
    public double UnseenShare { get; private set; }

    /// <summary>A cell's sums cost about as much as a likelihood without a kernel, and are counted as calls.</summary>
    /// <param name="evaluator">The whole model.</param>
    /// <param name="comb">The cells of a period.</param>
    /// <param name="point">A point of its explored cube.</param>
    public IEnumerable<int> Steps(Evaluator evaluator, Comb comb, double[] point)
    {
        evaluator.Ledger.Begin(Stage.Scan);
        double[] centres =
            [.. Enumerable.Range(0, comb.Edges.Length - 1).Select(i => comb.Edges[i] + (comb.Width(i) / 2))];
        List<double> gains = [];
        foreach (double[][] batch in centres.Chunk(CellsPerTask).Chunk(8))
        {
            yield return batch.Sum(task => task.Length);
            gains.AddRange(evaluator.Run(
                batch.Length,
                task => Journal.Key(Journal.Key(1, point), batch[task][0]),
                task => new TaskOutcome(
                    batch[task].Length, 0, [.. evaluator.FitOrbits(point, batch[task], false).Select(fit => fit.Gain)]))
                .SelectMany(values => values));
        }

        int last = gains.Count - 1;
        int[] tops = [.. Enumerable.Range(0, gains.Count)
            .Where(i => gains[i] > LeastGain && gains[i] >= gains[Math.Max(i - 1, 0)]
                && (i == last || gains[i] > gains[i + 1]))
            .OrderByDescending(i => gains[i] + Math.Log(comb.Width(i))).Take(MostPeaks)];
        (double Period, double Width)[] refined = Array.ConvertAll(tops, top => Refine(comb, gains, top));
        OrbitFit[] fits = evaluator.FitOrbits(point, [.. refined.Select(peak => peak.Period), centres[last / 4]], true);
        UnseenShare = fits[^1].UnseenShare;
        Peaks.AddRange(
            tops.Select((top, i) => new OrbitPeak(Extent(gains, top), refined[i].Period, refined[i].Width, fits[i]))
            .Where(peak => peak.Fit.Gain > LeastGain).OrderByDescending(peak => peak.LogRatio));
        for (List<OrbitPeak> left = [.. Peaks]; left.Count > 0;)
        {
            PeakFamily family = Family(comb, gains, left);
            left.RemoveAll(peak => family.Window.Contains(peak.Cells[peak.Cells.Length / 2]));
            Families.Add(family.Fringes.Length == 1 || Families.Count >= MostTwisted
                ? family
                : family with { Window = family.Window with { Phases = Phases(family.Window.Cells) } });
        }

        Twist Phases(int[] cells)
        {
            double[] places = Array.ConvertAll(cells, cell => centres[cell]), angles = new double[cells.Length];
            foreach ((int i, OrbitFit fit) in evaluator.FitOrbits(point, places, true).Index())
            {
                double before = i == 0 ? 0 : angles[i - 1];
                angles[i] = before + Math.IEEERemainder(Math.Atan2(fit.Centre.Y, fit.Centre.X) - before, Math.Tau);
            }

            return new Twist(0, 1, 2, places, angles);
        }
    }

    /// <summary>
    /// The first of some peaks, with those that can be reached from it in short steps and are nearly as high.
    /// </summary>
    private static PeakFamily Family(Comb comb, List<double> gains, List<OrbitPeak> peaks)
    {
        List<OrbitPeak> fringes = [peaks[0]];
        (int low, int high) = (peaks[0].Cells[0], peaks[0].Cells[^1]);
        bool Joins(OrbitPeak peak) => peak.Cells[0] <= high + FringeGap && peak.Cells[^1] >= low - FringeGap
            && peak.Fit.Gain > Math.Max(peaks[0].Fit.Gain - FringeDepth, peaks[0].Fit.Gain / 2)
                && !fringes.Contains(peak);
        while (peaks.Find(Joins) is { } fringe)
        {
            fringes.Add(fringe);
            (low, high) = (Math.Min(low, fringe.Cells[0]), Math.Max(high, fringe.Cells[^1]));
        }

        int[] cells = [.. Enumerable.Range(low, high - low + 1)];
        double[]? shares = fringes.Count > 1 ? new double[gains.Count] : null;
        double[] posterior = LogSum.Shares(cells.Select(cell => gains[cell] + Math.Log(comb.Width(cell))));
        for (int i = 0; shares is not null && i < cells.Length; i++)
        {
            // A peak may move by a cell when the other parameters do.
            double near = posterior[Math.Max(i - 1, 0)] + posterior[Math.Min(i + 1, cells.Length - 1)];
            shares[cells[i]] = (0.7 * posterior[i]) + (0.1 * near) + (0.1 / cells.Length);
        }

        return new PeakFamily(new Window(cells, shares), [.. fringes]);
    }

    /// <summary>The top and the width of a parabola through a cell and its neighbours.</summary>
    private static (double Period, double Width) Refine(Comb comb, List<double> gains, int top)
    {
        double left = gains[Math.Max(top - 1, 0)], right = gains[Math.Min(top + 1, gains.Count - 1)];
        double curvature = Math.Max((2 * gains[top]) - left - right, 0.1), cell = comb.Width(top);
        double shift = Math.Clamp((right - left) / (2 * curvature), -0.45, 0.45);
        return (comb.Edges[top] + (cell * (0.5 + shift)), Math.Min(cell / Math.Sqrt(curvature), 0.2));
    }

    private static int[] Extent(List<double> gains, int top)
    {
        int Walk(int step)
        {
            int end = top;
            while (end + step >= 0 && end + step < gains.Count
                && (Math.Abs(end - top) < 2 || gains[end + step] < gains[end]))
            {
                end += step;
            }

            return end;
        }

        return [.. Enumerable.Range(Walk(-1), Walk(1) - Walk(-1) + 1)];
    }
}
