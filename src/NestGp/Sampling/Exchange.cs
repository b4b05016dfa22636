namespace NestGp.Sampling;

/// <summary>One coordinate of each of two terms that can change places, with the map of each to the other.</summary>
internal sealed record Trade(int First, int Second, Func<double, double> ToSecond, Func<double, double> ToFirst);

/// <summary>
/// Two terms of one family whose priors overlap, such as two orbits. Either can take a signal, with the same
/// likelihood, so a mode that was found has a mirror image that a search may well have lost.
/// </summary>
/// <param name="Trades">One for each of their coordinates, that of the period first.</param>
internal sealed record Exchange(Trade[] Trades)
{
    private const double Step = 1e-7;

    /// <summary>
    /// The mirror image of a point, and the ratio of the prior there to here; null if it has no prior.
    /// </summary>
    public (double[] Point, double Ratio)? Mirror(double[] point)
    {
        (double[] image, double ratio) = ([.. point], 1);
        double Map(Func<double, double> map, double value)
        {
            double step = value < 0.5 ? Step : -Step, mapped = map(value);
            ratio *= mapped is > 0 and < 1 ? (map(value + step) - mapped) / step : 0;
            return mapped;
        }

        foreach (Trade trade in Trades)
        {
            image[trade.Second] = Map(trade.ToSecond, point[trade.First]);
            image[trade.First] = Map(trade.ToFirst, point[trade.Second]);
        }

        return ratio > 0 && double.IsFinite(ratio) ? (image, ratio) : null;
    }
}
