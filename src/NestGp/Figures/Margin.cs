using NestGp.Results;
using static System.FormattableString;

namespace NestGp.Figures;

/// <summary>One parameter's samples, in the coordinate and the bins in which a corner plot shows them.</summary>
internal sealed class Margin
{
    /// <summary>The share of the posterior that may lie beyond each end of the axis.</summary>
    private const double Tail = 0.001;

    public Margin(ParameterSummary parameter, double[] values, double[] weights)
    {
        var sorted = new SortedSamples([.. values], [.. weights]);
        (double low, double high) = (sorted.Quantile(Tail), sorted.Quantile(1 - Tail));
        (string label, string tex) = (parameter.Name, $"${parameter.Tex}$");
        if (parameter.HasLogPrior && low > 0 && high > 10 * low)
        {
            (label, tex, low, high) = ($"log₁₀ {label}", $@"$\log_{{10}}$ {tex}", Math.Log10(low), Math.Log10(high));
            values = Array.ConvertAll(values, Math.Log10);
        }

        double least = 1e-9 * (low == 0 ? 1 : Math.Abs(low));
        (low, high) = high - low > 1e-3 * least ? (low, high) : (low - least, high + least);

        // An epoch or a period has more digits than a tick has room for, so they go into the label.
        int decade = (int)Math.Floor(Math.Log10(high - low));
        double offset = 0, unit = 1, round = Math.Pow(10, decade + 1);
        if (Math.Abs(low) > 100 * (high - low))
        {
            offset = Math.Round((low + high) / 2 / round) * round;
            string digits = Math.Abs(offset).ToString(
                Invariant($"F{Math.Max(-decade - 1, 0)}"), System.Globalization.CultureInfo.InvariantCulture);
            (label, tex) = offset > 0
                ? ($"{label}\n− {digits}", $"{tex}\n$-$ {digits}") : ($"{label}\n+ {digits}", $"{tex}\n$+$ {digits}");
        }

        if (decade is < -2 or > 3)
        {
            (label, tex, unit) =
                (Invariant($"{label}\n(1e{decade})"), Invariant($"{tex}\n($10^{{{decade}}}$)"), round / 10);
        }

        // Rice's rule, for the effective number of samples.
        int bins = (int)Math.Clamp(2 * Math.Cbrt(Sampling.WeightedPoints.SizeOf(weights)), 12, 50);
        Edges = DataRows.Grid((low - offset) / unit, (high - offset) / unit, bins + 1);
        Bins = Array.ConvertAll(values, value =>
            (int)Math.Clamp(Math.Floor(bins * (value - low) / (high - low)), -1, bins));
        Scale = new Scale(label) { Tex = tex, Limits = [Edges[0], Edges[^1]], Ticks = Ticks(Edges[1], Edges[^2]) };
    }

    public Scale Scale { get; }

    public double[] Edges { get; }

    /// <summary>Each sample's bin, or one beyond either end.</summary>
    public int[] Bins { get; }

    public int Count => Edges.Length - 1;

    /// <summary>The centres of the bins, with the two ends of the axis around them.</summary>
    public double[] Places => [Edges[0], .. Edges.Zip(Edges.Skip(1), (a, b) => (a + b) / 2), Edges[^1]];

    public bool Holds(int sample) => Bins[sample] >= 0 && Bins[sample] < Count;

    /// <summary>At most three round numbers. They keep clear of the ends, and so of the next panel's.</summary>
    private static double[] Ticks(double low, double high) => (
        from factor in new[] { 1, 2, 2.5, 4, 5, 10, 20, 40, 50 }
        let step = factor * Math.Pow(10, Math.Floor(Math.Log10(high - low)) - 1)
        let first = Math.Ceiling(low / step)
        let count = (int)(Math.Floor(high / step) - first) + 1
        where count <= 3
        select Enumerable.Range(0, count).Select(i => Math.Round((first + i) * step, 10) + 0.0).ToArray()).First();
}
