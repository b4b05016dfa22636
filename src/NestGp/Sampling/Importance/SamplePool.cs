using System.Numerics;
using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>Every posterior sample that a region has, in probit space, with the posterior density at each.</summary>
internal sealed class SamplePool
{
    private const double NegligibleWeight = 1e-8;

    private readonly PointBlocks _blocks;
    private readonly double[] _logDensities;

    /// <param name="guide">The coordinates that the probit map applies to.</param>
    /// <param name="record">The nested runs.</param>
    /// <param name="positions">Their points in probit space.</param>
    /// <param name="pilots">Earlier importance draws.</param>
    public SamplePool(Region guide, NestedRecord record, double[][] positions, IReadOnlyList<WeightedDraws> pilots)
    {
        // Each source has a say in proportion to what it knows.
        double nestedSay = record.EffectiveSize, pilotSay = pilots.Sum(pilot => pilot.EffectiveSize);
        double nestedShare =
            pilots.Count == 0 ? 1 : Math.Max(Math.Min(nestedSay / (nestedSay + (2 * pilotSay)), 0.5), 0.1);
        List<double> logLikelihoods = [];
        for (int i = 0; i < positions.Length; i++)
        {
            if (record.Weights[i] > NegligibleWeight)
            {
                Samples.Add((positions[i], nestedShare * record.Weights[i]));
                logLikelihoods.Add(record.Points[i].LogLikelihood);
            }
        }

        // The pilots keep their weights relative to each other, so that one which found a new mode is heard.
        double logTotal = LogSum.Of(pilots.Select(pilot => pilot.LogKeptSum));
        foreach (WeightedDraws pilot in pilots)
        {
            for (int i = 0; i < pilot.KeptCount; i++)
            {
                if (Math.Exp(pilot.LogWeight(i) - logTotal) is > NegligibleWeight and var weight)
                {
                    Samples.Add((pilot.Probit(i), (1 - nestedShare) * weight));
                    logLikelihoods.Add(pilot.LogLikelihood(i));
                }
            }
        }

        _blocks = new PointBlocks(Samples.Count, guide.Dimensions);
        for (int i = 0; i < Samples.Count; i++)
        {
            _blocks.Set(i, Samples[i].Position);
        }

        _logDensities = Probit.ToCube(_blocks, guide, new double[Samples.Count * guide.Dimensions]);
        for (int i = 0; i < Samples.Count; i++)
        {
            _logDensities[i] += logLikelihoods[i];
        }
    }

    public List<(double[] Position, double Weight)> Samples { get; } = [];

    /// <summary>
    /// The importance weight that a draw from the mixture would have at each sample, in units of a typical one.
    /// </summary>
    public double[] Shortfalls(StudentMixture mixture, Team team)
    {
        double[] logRatios = [.. _logDensities];
        _blocks.Share(team, (first, end) => mixture.SubtractLogDensity(_blocks, logRatios, first, end));
        double sum = 0, total = 0;
        for (int i = 0; i < Samples.Count; i++)
        {
            (sum, total) = (sum + (Samples[i].Weight * logRatios[i]), total + Samples[i].Weight);
        }

        foreach (ref Vector<double> ratio in PointBlocks.AsVectors(logRatios))
        {
            ratio = Vector.Exp(Vector.Min(ratio - new Vector<double>(sum / total), new Vector<double>(30)));
        }

        return logRatios;
    }
}
