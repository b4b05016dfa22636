using NestGp.Results;

namespace NestGp;

/// <summary>One of the separate peaks of a parameter's posterior.</summary>
public sealed class ParameterMode
{
    internal ParameterMode(double probability, SortedSamples samples)
    {
        (double mean, double variance) = WeightedMoments.Of(samples.Values, samples.Weights);
        (Probability, Median, Mean, Std) = (probability, samples.Quantile(0.5), mean, Math.Sqrt(variance));
        (Lower, Upper) = (samples.Quantile(SortedSamples.LowerShare), samples.Quantile(SortedSamples.UpperShare));
    }

    /// <summary>The peak's share of the parameter's posterior. The shares of all its peaks sum to 1.</summary>
    public double Probability { get; }

    /// <summary>The median within the peak.</summary>
    public double Median { get; }

    /// <summary>The 16% quantile within the peak.</summary>
    public double Lower { get; }

    /// <summary>The 84% quantile within the peak.</summary>
    public double Upper { get; }

    /// <summary>The mean within the peak.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation within the peak.</summary>
    public double Std { get; }

    /// <summary>The median with the distances to its limits, and the probability.</summary>
    public override string ToString() =>
        $"{ParameterTable.WithLimits(Median, Lower, Upper)} ({ParameterTable.Percent(Probability)})";
}
