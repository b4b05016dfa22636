using NestGp.Numerics;
using NestGp.Sampling;

namespace NestGp.Results;

/// <summary>
/// Picks a few of one model's weighted samples to stand for all, by systematic resampling. A sample that is sure to
/// be picked keeps its weight (Fearnhead and Clifford 2003), and any other has it divided by its chance.
/// </summary>
internal static class Thinning
{
    /// <param name="member">The model and its samples.</param>
    /// <param name="count">At most about so many are picked; at least 2.</param>
    /// <param name="random">Gives the comb its offset.</param>
    /// <returns>Neighbours in the list are neighbours in the cube. The weights sum to 1.</returns>
    public static List<(int Sample, double Weight, double Chance)> Pick(
        Member member, double count, RandomStream random)
    {
        ModelPosterior posterior = member.Posterior;
        ReadOnlySpan<double> weights = posterior.Weights.Span, logLikelihoods = posterior.LogLikelihoods.Span;

        // The outskirts of the posterior hold the short lengths and large noises that set a prediction's variance,
        // so the chances follow L^½ there instead of L.
        double typical = WeightedMoments.Of(logLikelihoods, weights).Mean, total = 0;
        double[] sizes = new double[weights.Length];
        for (int i = 0; i < sizes.Length; i++)
        {
            total += sizes[i] = weights[i] * Math.Exp(Math.Clamp(typical - logLikelihoods[i], 0, 6) / 2);
        }

        var picks = new List<(int Sample, double Weight, double Chance)>();
        double untilNext = random.NextUniform(), sum = 0;
        foreach (int i in AlongZCurve(posterior, member.Quantiles))
        {
            double chance = Math.Min(1, count * sizes[i] / total);
            if (chance < 1)
            {
                if ((untilNext -= chance) >= 0)
                {
                    continue;
                }

                untilNext += 1;
            }

            picks.Add((i, weights[i] / chance, chance));
            sum += picks[^1].Weight;
        }

        return picks.ConvertAll(pick => pick with { Weight = pick.Weight / sum });
    }

    /// <summary>
    /// The samples in Morton's order, along which a comb spreads its picks evenly through the posterior. In two or
    /// three dimensions that cuts the error of an average by a factor of 2 to 3.
    /// </summary>
    private static int[] AlongZCurve(ModelPosterior posterior, ReadOnlySpan<double> points)
    {
        int count = posterior.Count, width = posterior.Dimensions, dimensions = Math.Min(width, 16);
        int bits = Math.Min(8, 32 / Math.Max(dimensions, 1));
        long[] keys = new long[count];
        double[] column = new double[count];
        long[] spread = [.. Enumerable.Range(0, 1 << bits)
            .Select(cell => Enumerable.Range(0, bits).Sum(bit => ((cell >> bit) & 1L) << (bit * dimensions)))];
        for (int j = 0; j < dimensions; j++)
        {
            for (int i = 0; i < count; i++)
            {
                column[i] = points[(i * width) + j];
            }

            (double mean, double variance) = WeightedMoments.Of(column, posterior.Weights.Span);
            double scale = Math.Sqrt(variance) + 1e-300;
            for (int i = 0; i < count; i++)
            {
                // A sigmoid of the distance from the mean gives every cell some of the samples.
                double gap = column[i] - mean, place = (1 + (gap / (scale + Math.Abs(gap)))) / 2;
                keys[i] |= spread[Math.Min((int)(place * spread.Length), spread.Length - 1)] << (31 + j);
            }
        }

        for (int i = 0; i < count; i++)
        {
            keys[i] |= (uint)i;
        }

        Array.Sort(keys);
        return Array.ConvertAll(keys, key => (int)(key & int.MaxValue));
    }
}
