using NestGp.Priors;

namespace NestGp.Models;

/// <summary>
/// Cells along a delay's coordinate of the cube. The likelihood has a peak wherever features of two series line up, or
/// the points of one fall into the gaps of another, and none is much narrower than a step between points.
/// </summary>
internal static class DelayCells
{
    /// <summary>A limit on the cost of a scan. On data so dense, peaks are as wide as the process's features.</summary>
    private const int Most = 2000;

    /// <summary>With no more cells than this, the live points alone fall on every peak.</summary>
    private const int Fewest = 32;

    /// <summary>The cells across the shortest period that the sampling can show, which is about two steps.</summary>
    private const int PerPeriod = 4;

    /// <summary>The share of the prior at either end that is left in one cell.</summary>
    private const double Tail = 1e-4;

    /// <summary>Null where so few cells would do that plain sampling finds every peak.</summary>
    public static PeriodCells? Of(Distribution prior, IEnumerable<Slot> delays)
    {
        double width = delays.Where(slot => !slot.Scales.XIsFlat).Select(slot => slot.Scales.ShortestPeriod / PerPeriod)
            .DefaultIfEmpty(double.PositiveInfinity).Min();
        (double low, double high) = (prior.Quantile(Tail), prior.Quantile(1 - Tail));
        int count = (int)Math.Min(Math.Ceiling((high - low) / width), Most);
        IEnumerable<double> Inner() =>
            Enumerable.Range(1, count - 1).Select(i => prior.Cdf(low + ((high - low) * i / count)));
        return count > Fewest ? new PeriodCells([.. Inner().Prepend(0).Append(1).Distinct()], Unresolved: 0) : null;
    }
}
