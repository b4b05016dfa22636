namespace NestGp.Sampling;

/// <summary>Draws from a finite set of weights.</summary>
internal static class Discrete
{
    /// <summary>The running sum of the weights, scaled to end at 1.</summary>
    public static double[] Cumulative(IEnumerable<double> weights)
    {
        double[] sums = [.. weights];
        for (int i = 1; i < sums.Length; i++)
        {
            sums[i] += sums[i - 1];
        }

        double total = sums[^1];
        return Array.ConvertAll(sums, sum => sum / total);
    }

    /// <summary>Places in proportion to their weights, taken at even steps through the running sum.</summary>
    public static int[] Ladder(IEnumerable<double> weights, int count)
    {
        double[] sums = Cumulative(weights);
        return [.. Enumerable.Range(0, count).Select(i => Pick(sums, (i + 0.5) / count))];
    }

    /// <summary>The first place where an ascending array exceeds the value, or the last place.</summary>
    public static int Pick(ReadOnlySpan<double> ascending, double value)
    {
        int low = 0;
        for (int count = ascending.Length; count > 1;)
        {
            int half = count / 2;

            // Arithmetic in place of a branch, which no processor could predict.
            low += half & -(ascending[low + half - 1] <= value ? 1 : 0);
            count -= half;
        }

        return low;
    }
}
