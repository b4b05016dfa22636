using NestGp.Models;
using NestGp.Numerics;
using NestGp.Priors;

namespace NestGp.Results.Predictions;

/// <summary>One Gaussian of a predictive mixture: a model at one value of its parameters.</summary>
/// <param name="Member">The model.</param>
/// <param name="Theta">Its free parameters.</param>
/// <param name="Weight">The component's share of the mixture.</param>
/// <param name="Scatter">
/// What the component adds to the sampling variance of a mean ⟨f⟩, for each unit of (f − ⟨f⟩ of its model)².
/// </param>
internal readonly record struct MixtureComponent(
    Member Member, ReadOnlyMemory<double> Theta, double Weight, double Scatter);

/// <summary>
/// Chooses the components of a mixture, model after model. The choice depends on the result alone, never on the
/// places or the threads, so that two predictions from one result agree wherever they meet.
/// </summary>
internal static class MixtureComponents
{
    public const int Most = 3000;

    private const int Fewest = 128;
    private const double Seconds = 0.5;

    // Below this probability a model is left out, since each one costs a factorisation however little it weighs.
    private const double Negligible = 1e-8;

    /// <summary>As many components as can be factorised in about half a second.</summary>
    public static int Affordable(JointPosterior joint) =>
        (int)Math.Clamp(Seconds / joint.Average(m => joint.Members[m].Process.PredictionCost), Fewest, Most);

    public static MixtureComponent[] FromPosterior(JointPosterior joint, int count, RandomStream random)
    {
        var components = new List<MixtureComponent>();
        for (int m = 0; m < joint.Members.Count; m++)
        {
            (Member member, double probability) = (joint.Members[m], joint.Probabilities[m]);
            if (probability < Negligible)
            {
                continue;
            }

            // An improbable model can still carry much of the variance, so it gets more than its share.
            double threshold = 1 / Math.Max(2, (count * probability) + (count * Math.Sqrt(probability) / 30));
            foreach (Pick pick in Resampling.Thin(joint, m, threshold, random.Fork(member.Index)))
            {
                // A sample of weight w adds w² to the variance, and thinning adds w (threshold − w) if it is
                // lighter. Over its chance of being picked, that is the square of the weight that it has now.
                ReadOnlyMemory<double> theta = member.Theta(pick.Sample).ToArray();
                double scatter = member.Posterior.Count > 1 ? pick.Weight * pick.Weight : 0;
                components.Add(new MixtureComponent(member, theta, pick.Weight, scatter));
            }
        }

        return [.. components];
    }

    public static MixtureComponent[] FromPrior(JointPosterior joint, int count, RandomStream random)
    {
        var components = new List<MixtureComponent>();
        for (int m = 0; m < joint.Members.Count; m++)
        {
            Member member = joint.Members[m];
            RandomStream own = random.Fork(member.Index);
            int draws = member.Free.Count == 0 ? 1 : Math.Max(2, (int)Math.Ceiling(count * joint.Priors[m]));
            double weight = joint.Priors[m] / draws;
            for (int i = 0; i < draws; i++)
            {
                double[] theta = [.. member.Free.Select(_ => own.NextUniform())];
                foreach ((int j, Parameter sampled) in member.Model.Free.Index())
                {
                    // A narrowed prior is a part of the cube that was sampled.
                    Distribution prior = member.Free[j].Prior;
                    theta[j] = prior == sampled.Prior ? theta[j] : sampled.Prior.Cdf(prior.Quantile(theta[j]));
                }

                member.Model.PriorTransform(theta, theta);
                if (member.Model.InDomain(theta))
                {
                    components.Add(new MixtureComponent(member, theta, weight, weight * weight));
                }
            }
        }

        return components.Count > 0
            ? [.. components]
            : throw new InputException("The priors lie almost wholly outside their parameters' domains.");
    }
}
