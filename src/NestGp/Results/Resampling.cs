using NestGp.Numerics;

namespace NestGp.Results;

/// <summary>One posterior sample: a model of the joint posterior, a sample of that model, and its weight.</summary>
internal readonly record struct Pick(int Member, int Sample, double Weight);

/// <summary>Systematic resampling of a joint posterior.</summary>
internal static class Resampling
{
    /// <summary>
    /// Thins one model's samples, keeping its probability exactly. A sample of at least the threshold's weight stays
    /// as it is; the lighter ones are resampled to that weight (Fearnhead and Clifford 2003).
    /// </summary>
    /// <param name="joint">The posterior.</param>
    /// <param name="member">The model.</param>
    /// <param name="threshold">As a share of the model's weight, at most a half.</param>
    /// <param name="random">Gives the comb its offset.</param>
    public static List<Pick> Thin(JointPosterior joint, int member, double threshold, RandomStream random)
    {
        ReadOnlySpan<double> weights = joint.Members[member].Posterior.Weights.Span;
        var picks = new List<Pick>();
        double untilNext = threshold * random.NextUniform(), total = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] < threshold)
            {
                untilNext -= weights[i];
                if (untilNext >= 0)
                {
                    continue;
                }

                untilNext += threshold;
            }

            picks.Add(new Pick(member, i, Math.Max(weights[i], threshold)));
            total += picks[^1].Weight;
        }

        double scale = joint.Probabilities[member] / total;
        return picks.ConvertAll(pick => pick with { Weight = pick.Weight * scale });
    }

    /// <summary>Thins every model to about the given weight of the whole, leaving out models far below it.</summary>
    public static List<Pick> Thin(JointPosterior joint, double threshold, RandomStream random) =>
    [
        .. Enumerable.Range(0, joint.Members.Count)
            .Where(m => joint.Probabilities[m] > 1e-6 * threshold)
            .SelectMany(m => Thin(joint, m, Math.Min(threshold / joint.Probabilities[m], 0.5), random.Fork(m))),
    ];

    /// <summary>Draws of equal weight, shuffled so that any stretch of them is a fair sample too.</summary>
    public static Pick[] Equal(JointPosterior joint, int count, RandomStream random)
    {
        var picks = new Pick[count];
        Pick last = default;
        double offset = random.NextUniform(), cumulative = 0;
        int taken = 0;
        for (int m = 0; m < joint.Members.Count; m++)
        {
            ReadOnlySpan<double> weights = joint.Members[m].Posterior.Weights.Span;
            for (int i = 0; i < weights.Length; i++)
            {
                double weight = joint.Probabilities[m] * weights[i];
                last = weight > 0 ? new Pick(m, i, 1.0 / count) : last;
                for (cumulative += weight * count; taken < count && taken + offset < cumulative; taken++)
                {
                    picks[taken] = last;
                }
            }
        }

        // Rounding may leave the sum of the weights just short of the last tooth.
        picks.AsSpan(taken).Fill(last);
        for (int i = count - 1; i > 0; i--)
        {
            int j = random.NextIndex(i + 1);
            (picks[i], picks[j]) = (picks[j], picks[i]);
        }

        return picks;
    }
}
