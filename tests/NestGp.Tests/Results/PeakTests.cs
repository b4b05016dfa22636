using MathNet.Numerics.Distributions;
using NestGp.Results;

namespace NestGp.Tests.Results;

public class PeakTests
{
    private static readonly Dictionary<string, Func<Random, double>> OnePeak = new()
    {
        ["flat"] = random => random.NextDouble(),
        ["normal"] = random => Normal.Sample(random, 2457000.3, 1e-5),
        ["skewed"] = random => LogNormal.Sample(random, 0, 1.5),
        ["exponential"] = random => Exponential.Sample(random, 1),
        ["heavy tails"] = random => StudentT.Sample(random, 0, 1, 1),
        ["log-uniform"] = random => Math.Pow(10, 6 * random.NextDouble()),
        ["peak on a flat background"] = random =>
            random.NextDouble() < 0.5 ? Normal.Sample(random, 3, 0.1) : 10 * random.NextDouble(),
        ["peak on a log-uniform background"] = random =>
            random.NextDouble() < 0.5 ? Normal.Sample(random, 30, 1) : Math.Pow(10, 3 * random.NextDouble()),
    };

    public static TheoryData<string> Shapes => [.. OnePeak.Keys];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void A_posterior_with_one_peak_is_not_divided(string shape)
    {
        var random = new Random(1);
        foreach (int size in new[] { 200, 1000, 8000 })
        {
            for (int trial = 0; trial < 40_000 / (size + 800); trial++)
            {
                Assert.Equal(1, Assert.Single(Modes(random, size, OnePeak[shape], spread: trial % 2)).Probability);
            }
        }
    }

    [Theory]
    [InlineData(200)]
    [InlineData(8000)]
    public void Narrow_aliases_are_told_apart_with_their_shares_and_widths(int size)
    {
        (double[] places, double[] shares) = ([0.7288, 0.6143, 0.4216, 0.3805], [0.55, 0.25, 0.14, 0.06]);
        ParameterMode[] modes = Modes(
            new Random(2), size, random => Normal.Sample(random, places[Categorical.Sample(random, shares)], 1e-5));
        Assert.Equal(4, modes.Length);
        Assert.Equal(1, modes.Sum(mode => mode.Probability), 1e-12);
        foreach ((ParameterMode mode, double place, double share) in modes.Zip(places, shares))
        {
            double error = 1 / Math.Sqrt(share * size);
            Assert.Equal(share, mode.Probability, 4 * share * error);
            Assert.Equal(place, mode.Median, 5e-5 * error);
            Assert.Equal(place, mode.Mean, 4e-5 * error);
            Assert.Equal(1e-5, mode.Std, 3e-5 * error);
        }
    }

    [Fact]
    public void Thirty_three_equal_aliases_are_all_found() => Assert.Equal(
        33, Modes(new Random(3), 1000, random => Normal.Sample(random, 700.0 / random.Next(2, 35), 1e-3)).Length);

    [Theory]
    [InlineData(2, 8000, 1)]
    [InlineData(5, 1000, 2)]
    [InlineData(7, 200, 2)]
    public void Two_Gaussians_are_two_peaks_only_if_a_valley_parts_them(double distance, int size, int peaks) =>
        Assert.Equal(
            peaks, Modes(new Random(4), size, random => Normal.Sample(random, distance * random.Next(2), 1)).Length);

    [Fact]
    public void An_alias_too_improbable_to_list_does_not_widen_the_peak()
    {
        ParameterMode only = Assert.Single(Modes(
            new Random(5), 8000, random => Normal.Sample(random, random.NextDouble() < 0.003 ? 9 : 4, 1e-3)));
        Assert.Equal(1e-3, only.Std, 5e-5);
    }

    [Fact]
    public void Under_a_logarithmic_prior_a_distant_plateau_is_a_peak_of_its_own()
    {
        var random = new Random(7);
        double[] values = [.. Enumerable.Range(0, 2000).Select(i =>
            i < 1800 ? Normal.Sample(random, 4.23, 1e-4) : 10 * Math.Pow(2000, Math.Sqrt(random.NextDouble())))];
        var modes = Peaks.Of(new SortedSamples(values, [.. values.Select(_ => 1.0 / 2000)]), logPrior: true);
        Assert.Equal([0.9, 0.1], modes.Select(mode => Math.Round(mode.Probability, 2)));
    }

    [Fact]
    public void A_few_heavy_samples_make_no_peaks()
    {
        var random = new Random(6);
        double[] values = [.. Enumerable.Range(0, 5000).Select(_ => random.NextDouble())];
        double[] weights = [.. values.Select((_, i) => i < 3 ? 0.04 : 0.88 / 4997)];
        Assert.Single(Peaks.Of(new SortedSamples(values, weights)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    public void Samples_that_all_agree_are_one_peak_of_no_width(int count)
    {
        ParameterMode only = Assert.Single(Peaks.Of(
            new SortedSamples([.. Enumerable.Repeat(2.5, count)], [.. Enumerable.Repeat(1.0 / count, count)])));
        Assert.Equal((2.5, 0), (only.Median, only.Std));
    }

    [Theory]
    [InlineData(2457000.312345, 2457000.312145, 2457000.312655, "2457000.31235 +0.00031 -0.00020")]
    [InlineData(12.34, 10, 120, "12.3 +107.7 -2.3")]
    [InlineData(2e-7, 1.5e-7, 3e-7, "(2.00 +1.00 -0.50)e-7")]
    public void Limits_are_rounded_to_two_digits_of_the_nearer(double median, double low, double high, string text) =>
        Assert.Equal(text, ParameterTable.WithLimits(median + (1e-15 * median), low, high));

    /// <summary>Log-normal weights leave an effective size of exp(−spread²) times the number of samples.</summary>
    private static ParameterMode[] Modes(Random random, int effectiveSize, Func<Random, double> draw, double spread = 1)
    {
        double[] weights = new double[(int)(Math.Exp(spread * spread) * effectiveSize)];
        LogNormal.Samples(random, weights, 0, spread);
        double total = weights.Sum();
        return Peaks.Of(new SortedSamples([.. weights.Select(_ => draw(random))], [.. weights.Select(w => w / total)]));
    }
}
