using NestGp.Models;
using NestGp.Models.Syntax;
using NestGp.Priors;

namespace NestGp.Results;

/// <summary>Moves a posterior to narrower priors by importance weights, π′/π, where its samples allow it.</summary>
internal static class Narrowing
{
    // The share of a new prior that may lie where the old one drew no samples.
    private const double Stray = 1e-4;
    private const double FewestSamples = 100;
    private const double FewestInModel = 25;

    /// <exception cref="InputException">The new prior reaches where the sampled one did not.</exception>
    public static Distribution Parse(Parameter sampled, Prior? text)
    {
        Distribution old = sampled.Prior, prior = PriorReader.Parse(text?.ToString() ?? "");
        if (prior is Fixed)
        {
            throw new InputException($"Reweighting cannot hold {sampled.Name} fixed at {prior}. Fit again with it.");
        }

        double least = double.IsFinite(old.Lower) ? old.Lower : old.Quantile(Stray);
        double greatest = double.IsFinite(old.Upper) ? old.Upper : old.Quantile(1 - Stray);
        if (prior.Quantile(Stray) < least || prior.Quantile(1 - Stray) > greatest)
        {
            throw new InputException($"The prior {prior} of {sampled.Name} is wider than the {old} that was "
                + "sampled, so the run has no samples for part of it. Fit again with the new prior.");
        }

        return prior;
    }

    public static Member Apply(Member member, IReadOnlyDictionary<string, Distribution> priors)
    {
        if (!member.Free.Any(parameter => priors.ContainsKey(parameter.Name)))
        {
            return member;
        }

        Parameter[] free =
            [.. member.Free.Select(p => priors.TryGetValue(p.Name, out Distribution? d) ? With(p, d) : p)];
        double[] ratios = new double[member.Posterior.Count];
        for (int i = 0; i < ratios.Length; i++)
        {
            ReadOnlySpan<double> theta = member.Theta(i);
            double logRatio = 0;
            for (int j = 0; j < free.Length; j++)
            {
                logRatio += LogRatio(member.Free[j], free[j], theta[j]);
            }

            ratios[i] = Math.Exp(logRatio);
        }

        return new Member(member, free, ratios.Length == 0 ? member.Posterior : member.Posterior.Reweighted(ratios));
    }

    /// <summary>Refuses a posterior that rests, or might rest, on a handful of samples.</summary>
    /// <param name="joint">The reweighted posterior, or null if no sample is left.</param>
    /// <param name="sampled">The models as they were sampled, by their place in the set.</param>
    public static JointPosterior RequireSupport(JointPosterior? joint, IReadOnlyList<Member?> sampled)
    {
        const string Advice = "Fit again with the new priors, or first with a smaller precision.";
        if (joint is null)
        {
            throw new InputException($"Too few samples support the new priors: none lies inside them. {Advice}");
        }

        double inverseSize = 0;
        foreach ((int m, Member member) in joint.Members.Index())
        {
            Member old = sampled[member.Index]!;
            if (member == old || old.Posterior.Count == 0)
            {
                continue;
            }

            // If n samples leave a region nearly empty, it may still hold 3/n of the old posterior.
            double left = member.Posterior.Count == 0 ? 0 : member.Posterior.EffectiveSampleSize;
            double unseen = 3 / old.Posterior.EffectiveSampleSize * Math.Exp(
                joint.LogPriors[m] + old.Posterior.LogEvidence.Value - joint.LogEvidence.Value
                + old.Free.Zip(member.Free, TypicalLogRatio).Sum());
            if (left < Math.Min(FewestInModel, old.Posterior.EffectiveSampleSize / 2)
                && Math.Max(joint.Probabilities[m], unseen) > 0.02)
            {
                throw new InputException(FormattableString.Invariant(
                    $"Too few samples support the new priors: those of {member.Name} are worth {left:F0}. {Advice}"));
            }

            inverseSize += left > 0 ? joint.Probabilities[m] * joint.Probabilities[m] / left : 0;
        }

        return inverseSize * FewestSamples <= 1 ? joint : throw new InputException(FormattableString.Invariant(
            $"Too few samples support the new priors: they are worth {1 / inverseSize:F0} in all. {Advice}"));
    }

    private static Parameter With(Parameter old, Distribution prior) => old with
    {
        Prior = prior,
        LowerEdgeIsNatural = old.LowerEdgeIsNatural && prior.Lower <= old.Prior.Lower,
        UpperEdgeIsNatural = old.UpperEdgeIsNatural && prior.Upper >= old.Prior.Upper,
    };

    private static double LogRatio(Parameter old, Parameter narrowed, double value) =>
        old.Prior == narrowed.Prior ? 0
        : old.Prior.LogDensity(value) is var density && double.IsFinite(density)
            ? narrowed.Prior.LogDensity(value) - density
        : double.NegativeInfinity;

    private static double TypicalLogRatio(Parameter old, Parameter narrowed) =>
        LogRatio(old, narrowed, narrowed.Prior.Quantile(0.5));
}
