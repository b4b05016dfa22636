namespace NestGp.Results;

/// <summary>One bin of a histogram of weighted samples.</summary>
/// <param name="Low">Its lower edge, which is a sample.</param>
/// <param name="High">Its upper edge, likewise.</param>
/// <param name="Mass">The weight within it.</param>
/// <param name="SampleWeight">The typical weight of a sample in it, so that the mass over this is its count.</param>
internal readonly record struct Bin(double Low, double High, double Mass, double SampleWeight)
{
    public double Width(bool logarithmic) => logarithmic ? Math.Log(High / Low) : High - Low;
}

/// <summary>
/// A histogram whose edges go where the density changes: the Bayesian blocks of Scargle et al. (2013). It has no
/// scale of its own, so one histogram can show both a broad background and peaks a million times narrower.
/// </summary>
internal static class Histogram
{
    /// <summary>Edges are chosen among so many quantiles, at a cost that grows as the square of this.</summary>
    private const int MostCells = 400;

    /// <summary>What a further bin must add to ln L. It is low, since false peaks are weeded out afterwards.</summary>
    private const double Penalty = 3;

    /// <summary>
    /// The share of each outermost cell that is left off, as samples of no weight lie all over the prior.
    /// </summary>
    private const double OuterShare = 0.1;

    public static Bin[] Of(SortedSamples samples, bool logarithmic)
    {
        double count = 1 / samples.TypicalWeight(..);
        int cells = (int)Math.Clamp(count, 1, MostCells);
        int[] edges = [.. Enumerable.Range(0, cells + 1)
            .Select(cell => samples.FirstAtShare(Math.Clamp(cell, OuterShare, cells - OuterShare) / cells))
            .Select(sample => Math.Min(sample, samples.Count - 1))
            .DistinctBy(sample => samples.Values[sample])];
        double[] places = Array.ConvertAll(edges, i => logarithmic ? Math.Log(samples.Values[i]) : samples.Values[i]);

        // A bin of n samples and width w has ln L = n ln(n/w). For each edge, find the best bins that end there.
        double[] best = new double[edges.Length], totals = new double[edges.Length];
        int[] start = new int[edges.Length];
        List<int> open = [0];
        for (int end = 1; end < edges.Length; end++)
        {
            best[end] = double.NegativeInfinity;
            foreach (int first in open)
            {
                double n = count * (samples.Cumulative[edges[end]] - samples.Cumulative[edges[first]]);
                double total = totals[first] = best[first] + (n * Math.Log(n / (places[end] - places[first])));
                if (total - Penalty > best[end] && double.IsFinite(total))
                {
                    (best[end], start[end]) = (total - Penalty, first);
                }
            }

            // Splitting a bin never lowers ln L, so a start that is a whole penalty behind can never win again.
            open.RemoveAll(first => totals[first] < best[end]);
            open.Add(end);
        }

        Stack<Bin> bins = [];
        for (int end = edges.Length - 1; end > 0; end = start[end])
        {
            (int low, int high) = (edges[start[end]], edges[end]);
            bins.Push(new Bin(
                samples.Values[low],
                samples.Values[high],
                samples.Cumulative[high] - samples.Cumulative[low],
                Math.Max(samples.TypicalWeight(low..(high + 1)), 1 / count)));
        }

        return [.. bins];
    }
}
