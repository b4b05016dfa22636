using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Builds the distribution to draw from. Most of it is fitted to the posterior. The rest is defensive, and bounds
/// the weights where the fit is wrong: a wider copy of each fitted component, a few components that follow the nested
/// run from the prior to the posterior, and one that covers the prior.
/// </summary>
internal static class Proposal
{
    private const double WiderShare = 0.1;
    private const double LadderShare = 0.04;
    private const double PriorShare = 0.02;

    /// <param name="record">The nested runs.</param>
    /// <param name="positions">Their points in probit space.</param>
    /// <param name="pilots">Earlier importance draws, oldest first.</param>
    /// <param name="random">A stream for the fit.</param>
    public static StudentMixture Fit(
        NestedRecord record, double[][] positions, IReadOnlyList<WeightedDraws> pilots, RandomStream random)
    {
        int d = positions[0].Length;
        List<StudentComponent> components = [new(Whitening.Round(d, 0, 1), PriorShare), .. Ladder(record, positions)];
        StudentComponent[] fitted =
            new MixtureFit(Pool(record, positions, pilots), random.Fork(0)).Components(random.Fork(1));

        // A small mode's share is known least well, and costs little to raise.
        double total = fitted.Sum(component => component.Share);
        foreach (StudentComponent component in fitted)
        {
            double share = (0.9 * component.Share / total) + (0.1 / fitted.Length);
            components.Add(component with { Share = share * (1 - WiderShare - LadderShare - PriorShare) });
            components.Add(component with { Share = share * WiderShare, Scale = 1 + (2.5 / Math.Sqrt(d)) });
        }

        return new StudentMixture(components);
    }

    /// <summary>Every source of posterior samples, each with a say in proportion to what it knows.</summary>
    private static List<(double[] Position, double Weight)> Pool(
        NestedRecord record, double[][] positions, IReadOnlyList<WeightedDraws> pilots)
    {
        double nestedSay = record.EffectiveSize, pilotSay = pilots.Sum(pilot => pilot.EffectiveSize);
        double nestedShare = pilots.Count == 0 ? 1 : Math.Min(nestedSay / (nestedSay + (2 * pilotSay)), 0.5);
        List<(double[] Position, double Weight)> pool =
            [.. positions.Select((position, i) => (position, nestedShare * record.Weights[i]))];

        // The pilots keep their weights relative to each other, so that one which found a new mode is heard.
        double logTotal = LogSum.Of(pilots.SelectMany(pilot => pilot.LogWeights));
        foreach (WeightedDraws pilot in pilots.Where(pilot => pilot.EffectiveSize > 0))
        {
            pool.AddRange(pilot.LogWeights.Select(
                (logWeight, i) => (pilot.Probit(i), (1 - nestedShare) * Math.Exp(logWeight - logTotal))));
        }

        return pool;
    }

    private static IEnumerable<StudentComponent> Ladder(NestedRecord record, double[][] positions)
    {
        int d = positions[0].Length;
        int first = Array.FindIndex(record.Points, point => point.LogLikelihood > Evaluator.RejectedValue);
        int last = Discrete.Pick(Discrete.Cumulative(record.Weights), 0.2);
        int rungs = (int)Math.Clamp(Math.Ceiling(record.Information / Math.Max(3, d)), 1, 4);
        int size = (last - first) / rungs;
        return size < Ellipsoid.LeastMembers(d)
            ? []
            : Enumerable.Range(0, rungs).Select(rung =>
                new StudentComponent(Whitening.Fit(positions.AsSpan(first + (rung * size), size)), LadderShare / rungs));
    }
}
