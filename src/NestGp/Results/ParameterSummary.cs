using NestGp.Results;

namespace NestGp;

/// <summary>The posterior of one parameter, over the models that use it.</summary>
public sealed class ParameterSummary
{
    private readonly Lazy<(double[] Values, double[] Cumulative)> _sorted;

    internal ParameterSummary(Marginal marginal)
    {
        (Name, Tex, Prior) = (marginal.Parameter.Name, marginal.Parameter.Tex, marginal.Parameter.Prior.ToString()!);
        Probability = marginal.Probability;
        (double[] values, double[] weights) = marginal.Samples();
        (double mean, double variance) = WeightedMoments.Of(values, weights);
        (Mean, Std, MeanError) = (mean, Math.Sqrt(variance), marginal.ErrorOfMean(mean));
        _sorted = new(() => Sort(marginal));
    }

    /// <summary>The name, "component_argument".</summary>
    public string Name { get; }

    /// <summary>A TeX label, without dollar signs.</summary>
    public string Tex { get; }

    /// <summary>The prior, as a model string has it.</summary>
    public string Prior { get; }

    /// <summary>The posterior probability of the models that use the parameter.</summary>
    public double Probability { get; }

    /// <summary>The posterior mean.</summary>
    public double Mean { get; }

    /// <summary>The scatter of <see cref="Mean"/> from seed to seed.</summary>
    public double MeanError { get; }

    /// <summary>The posterior standard deviation.</summary>
    public double Std { get; }

    /// <summary>The value below which the share <paramref name="q"/> of the posterior lies.</summary>
    /// <exception cref="InputException">The share is not from 0 to 1.</exception>
    public double Quantile(double q)
    {
        CheckShare(q);
        (double[] values, double[] cumulative) = _sorted.Value;
        int above = Array.BinarySearch(cumulative, q);
        above = above < 0 ? ~above : above;
        if (above == 0 || above == values.Length)
        {
            return above == 0 ? values[0] : values[^1];
        }

        double width = cumulative[above] - cumulative[above - 1];
        double back = width > 0 ? (cumulative[above] - q) / width : 0;
        return values[above] - (back * (values[above] - values[above - 1]));
    }

    /// <summary>The name, with the posterior mean and standard deviation.</summary>
    public override string ToString() => $"{Name} = {new Estimate(Mean, Std)}";

    internal static void CheckShare(double q)
    {
        if (q is not (>= 0 and <= 1))
        {
            throw new InputException(FormattableString.Invariant($"The quantile q must be from 0 to 1, not {q}."));
        }
    }

    /// <summary>Each sample stands at the middle of its own weight.</summary>
    private static (double[] Values, double[] Cumulative) Sort(Marginal marginal)
    {
        (double[] values, double[] weights) = marginal.Samples();
        Array.Sort(values, weights);
        double below = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            (weights[i], below) = (below + (weights[i] / 2), below + weights[i]);
        }

        return (values, weights);
    }
}
