using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Builds the distribution to draw from. Most of it is fitted to the posterior, and then patched where known samples
/// would still get large weights. The rest is defensive, and bounds the weights where nothing is known: a wider copy
/// of each component, a few that follow the exploration from its start to the posterior, and one over the prior.
/// </summary>
internal static class Proposal
{
    private const double WiderShare = 0.1;
    private const double PriorShare = 0.02;
    private const int MostPatches = 4;

    /// <summary>A sample is poorly covered if its weight would be more than so many typical ones.</summary>
    private const double PoorlyCovered = 3;

    /// <param name="pool">The posterior samples.</param>
    /// <param name="path">Components that follow the exploration from its start to the posterior.</param>
    /// <param name="random">A stream for the fit.</param>
    /// <param name="team">The threads that share it.</param>
    public static StudentMixture Fit(
        SamplePool pool, IReadOnlyList<StudentComponent> path, RandomStream random, Team team)
    {
        List<StudentComponent> components = [new(Whitening.Round(pool.Dimensions, 0, 1), PriorShare), .. path];
        if (pool.Samples.Count == 0)
        {
            return new StudentMixture(components);
        }

        double rest = 1 - components.Sum(component => component.Share);
        components.AddRange(WithWiderCopies(new MixtureFit(pool.Samples, random).Components(team), rest));
        var mixture = new StudentMixture(components);
        for (int i = 0; i < MostPatches && Patch(pool, mixture, random.Fork(i), team) is [_, ..] patch; i++)
        {
            mixture = new StudentMixture([.. mixture.Components, .. patch]);
        }

        return mixture;
    }

    /// <summary>
    /// Components for the poorly covered samples, or none if those add little to the weights' variance.
    /// </summary>
    private static StudentComponent[] Patch(SamplePool pool, StudentMixture mixture, RandomStream random, Team team)
    {
        double[] shortfalls = pool.Shortfalls(mixture, team);
        List<(double[] Position, double Weight)> poor = [];
        double mass = 0, variance = 0;
        for (int i = 0; i < pool.Samples.Count; i++)
        {
            if (shortfalls[i] > PoorlyCovered)
            {
                (double[] position, double weight) = pool.Samples[i];
                poor.Add((position, weight * Math.Sqrt(shortfalls[i])));
                (mass, variance) = (mass + weight, variance + (weight * (shortfalls[i] - PoorlyCovered)));
            }
        }

        if (variance < 0.02)
        {
            return [];
        }

        // Too few samples to give a shape get the main component's, around each of the heaviest.
        StudentComponent[] fitted = new MixtureFit(poor, random).Components(team);
        Whitening main = mixture.Components.MaxBy(component => component.Share).Shape;
        return [.. WithWiderCopies(
            fitted.Length > 0
                ? fitted
                : [.. poor.OrderByDescending(sample => sample.Weight).Take(3)
                    .Select(sample => new StudentComponent(main.Around(sample.Position), sample.Weight))],
            Math.Clamp(1.5 * mass, 0.03, 1))];
    }

    public static IEnumerable<StudentComponent> WithWiderCopies(StudentComponent[] fitted, double totalShare)
    {
        double total = fitted.Sum(component => component.Share);
        foreach (StudentComponent component in fitted)
        {
            // A small mode's share is known least well, and costs little to raise.
            double share = totalShare * ((0.9 * component.Share / total) + (0.1 / fitted.Length));
            yield return new StudentComponent(component.Shape, share * (1 - WiderShare));
            yield return new StudentComponent(
                component.Shape, share * WiderShare, 1 + (2.5 / Math.Sqrt(component.Shape.Dimensions)));
        }
    }
}
