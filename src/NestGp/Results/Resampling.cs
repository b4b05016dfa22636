using NestGp.Numerics;

namespace NestGp.Results;

/// <summary>One posterior sample: a model of the joint posterior, a sample of that model, and its weight.</summary>
internal readonly record struct Pick(int Member, int Sample, double Weight);

/// <summary>Systematic resampling of a joint posterior.</summary>
internal static class Resampling
{
    /// <summary>
    /// At most about so many weighted samples, shared between the models by their probabilities, which they keep
    /// exactly.
    /// </summary>
    public static Pick[] Weighted(JointPosterior joint, double count, RandomStream random) =>
    [
        .. joint.Probabilities.Index().Where(model => model.Item > 1e-10).SelectMany(model => Thinning
            .Pick(joint.Members[model.Index], Math.Max(2, count * model.Item), random.Fork(model.Index))
            .Select(pick => new Pick(model.Index, pick.Sample, pick.Weight * model.Item))),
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
