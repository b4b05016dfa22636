using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A peak that is much narrower than its cell may have neighbours which no scan of cells can show. A sharp periodic
/// kernel has such a pair on the two sides of a period that resonates with an even cadence. So the likelihood is
/// scanned around such a peak, in steps of its own width.
/// </summary>
internal static class NeedleScan
{
    public const int Calls = 2 * StepsEachWay;

    private const int StepsEachWay = 48;

    /// <summary>A peak is a needle if its cell is this many of its standard deviations wide.</summary>
    private const double Narrowness = 10;

    /// <summary>In standard deviations. A step that falls as badly as it can loses 0.5 in ln L.</summary>
    private const double Step = 2;

    /// <summary>The step along a comb, or 0 if the mode is no needle there. An orbit has no such neighbours.</summary>
    public static double StepAlong(Comb comb, WeightedPoints mode)
    {
        if (comb.IsCorner || comb.Plane.Length > 0)
        {
            return 0;
        }

        double At(int i) => mode.Points[i].Position[comb.Dimension];
        double mean = mode.Weights.Select((weight, i) => weight * At(i)).Sum();
        double spread = Math.Sqrt(mode.Weights.Select((weight, i) => weight * Math.Pow(At(i) - mean, 2)).Sum());
        int cell = Math.Clamp(Discrete.Pick(comb.Edges, mean) - 1, 0, comb.Edges.Length - 2);
        return Narrowness * spread < comb.Width(cell) ? Step * spread : 0;
    }

    /// <summary>The mode, moved to each other maximum in the region that contends with it, the highest first.</summary>
    public static IEnumerable<WeightedPoints> Neighbours(
        Evaluator evaluator, Region region, WeightedPoints mode, int dimension, double step, ulong seed)
    {
        double[] Moved(double[] position, int steps) => [.. position.Select(
            (value, i) => i == dimension ? Math.Clamp(value + (steps * step), 1e-12, 1 - 1e-12) : value)];
        Visit best = mode.Best;
        double[][] points = [.. Enumerable.Range(-StepsEachWay, Calls).Select(steps => Moved(best.Position, steps))];
        double least = best.LogLikelihood - CombScan.ContendingGap;
        double[] heights = evaluator.LogLikelihoods(
            [.. points.SelectMany(point => point)], Calls, seed, new Tolerance(least, true, Tempering.RoughError))
            .LogLikelihoods;
        return
            from i in Enumerable.Range(1, Calls - 2)
            where Math.Abs(i - StepsEachWay) > 2 && region.Contains(points[i])
                && heights[i] > least && heights[i] > Math.Max(heights[i - 1], heights[i + 1])
            orderby heights[i] descending
            select new WeightedPoints(
                [.. mode.Points.Select(point => point with { Position = Moved(point.Position, i - StepsEachWay) })],
                mode.Weights,
                mode.LogEvidence);
    }
}
