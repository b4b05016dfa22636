using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Means.Transits;

/// <summary>The default priors of a transit's times. Each takes account of those that were written.</summary>
internal static class TransitPriors
{
    /// <summary>From a hundred transits in the data to a single one, and never less than two durations.</summary>
    public static Distribution Period(DataScales data)
    {
        double longest = data.Given.GetValueOrDefault("duration")?[0].Quantile(0.999) ?? 0;
        double least = Math.Max(Math.Max(data.Span / 100, 4 * data.ShortestPeriod), 2 * longest);
        return new LogUniform(least, 10 * Math.Max(data.Span, least));
    }

    /// <summary>Anywhere in the data if they cannot hold two transits, and else anywhere in one period.</summary>
    public static Distribution Epoch(DataScales data) =>
        HoldsOne(data) ? DefaultPriors.Around(data.Middle, data.Span / 2) : DefaultPriors.Epoch(data);

    /// <summary>Up to the span or half the period. Where the period is unknown, it is a share of the period.</summary>
    public static Distribution Duration(DataScales data)
    {
        Distribution period = data.Given["period"][0];
        double shortest = period.Quantile(1e-6);
        if (period.Quantile(0.999) > 2 * shortest && shortest < 2 * data.Span)
        {
            return new InPeriods(new LogUniform(0.005, 0.25), 0, period);
        }

        double most = Math.Min(data.Span, shortest / 2);
        return new LogUniform(Math.Clamp(data.ShortestPeriod, most / 1000, most / 100), most);
    }

    /// <summary>A peak ends when the first and last transits have moved by a duration, not by a period.</summary>
    public static double Harmonics(DataScales data, double period)
    {
        Distribution duration = data.Given["duration"][0];
        double share = duration is InPeriods relative
            ? relative.Fraction.Quantile(0.25)
            : duration.Quantile(0.25) / Math.Min(period, data.Span);
        return Math.Max(2, 0.5 / Math.Abs(share));
    }

    private static bool HoldsOne(DataScales data) => data.Given["period"][0].Quantile(0.001) >= data.Span;
}
