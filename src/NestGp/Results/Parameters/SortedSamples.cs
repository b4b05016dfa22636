namespace NestGp.Results;

/// <summary>Weighted samples of one quantity, in ascending order. The weights are positive and sum to 1.</summary>
internal sealed class SortedSamples
{
    /// <summary>The shares of a normal distribution below −σ and below +σ: the 16% and 84% limits.</summary>
    public const double LowerShare = 0.15865525393145705, UpperShare = 0.8413447460685429;

    /// <summary>Takes over the two arrays, and sorts them unless they are in order already.</summary>
    public SortedSamples(double[] values, double[] weights, bool inOrder = false)
    {
        if (!inOrder)
        {
            Array.Sort(values, weights);
        }

        (Values, Weights, Cumulative) = (values, weights, new double[weights.Length]);
        double below = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            (Cumulative[i], below) = (below + (weights[i] / 2), below + weights[i]);
        }
    }

    public double[] Values { get; }

    public double[] Weights { get; }

    /// <summary>The weight below each sample, which stands at the middle of its own.</summary>
    public double[] Cumulative { get; }

    public int Count => Values.Length;

    public double Quantile(double share)
    {
        int above = FirstAtShare(share);
        if (above == 0 || above == Count)
        {
            return above == 0 ? Values[0] : Values[^1];
        }

        double width = Cumulative[above] - Cumulative[above - 1];
        double back = width > 0 ? (Cumulative[above] - share) / width : 0;
        return Values[above] - (back * (Values[above] - Values[above - 1]));
    }

    /// <summary>The first sample with at least this share of the weight below it, or <see cref="Count"/>.</summary>
    public int FirstAtShare(double share) => Array.BinarySearch(Cumulative, share) is var i && i < 0 ? ~i : i;

    /// <summary>The weight of the samples from one value up to, but without, another.</summary>
    public double Mass(double low, double high) => Sum(Weights.AsSpan(Within(low, high)));

    /// <summary>Those samples alone, with their weights scaled to sum to 1.</summary>
    public SortedSamples Between(double low, double high)
    {
        Range range = Within(low, high);
        if (range.Equals(0..Count))
        {
            return this;
        }

        double mass = Mass(low, high);
        return new SortedSamples(Values[range], Array.ConvertAll(Weights[range], w => w / mass), inOrder: true);
    }

    /// <summary>Σw²/Σw over some samples: the weight of the one that a draw from them typically picks.</summary>
    public double TypicalWeight(Range samples)
    {
        double squares = 0;
        foreach (double weight in Weights.AsSpan(samples))
        {
            squares += weight * weight;
        }

        return squares / Sum(Weights.AsSpan(samples));
    }

    // Added in order, so that the sum does not depend on the processor's width.
    private static double Sum(ReadOnlySpan<double> terms)
    {
        double sum = 0;
        foreach (double term in terms)
        {
            sum += term;
        }

        return sum;
    }

    private Range Within(double low, double high) => CountBelow(low)..CountBelow(high);

    private int CountBelow(double value)
    {
        int i = Array.BinarySearch(Values, value);
        while (i > 0 && Values[i - 1] == value)
        {
            i--;
        }

        return i < 0 ? ~i : i;
    }
}
