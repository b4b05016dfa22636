namespace NestGp.Sampling;

/// <summary>
/// A region's evidence and weighted posterior samples, with what it takes to give any average an error.
/// </summary>
/// <param name="LogEvidence">The region's part of the model's evidence: its prior mass is included.</param>
/// <param name="Variance">The variance of that.</param>
/// <param name="KeptShare">The share of the importance draws that the samples come from; 0 for a nested run.</param>
/// <param name="Points">Rows of the model's cube, until they are mapped to its parameters.</param>
/// <param name="LogLikelihoods">One for each row.</param>
/// <param name="Weights">They sum to 1. Samples of negligible weight are left out.</param>
/// <param name="LiveCounts">For a nested run, the live points as each sample died; otherwise empty.</param>
internal sealed record RegionSamples(
    double LogEvidence,
    double Variance,
    double KeptShare,
    double[] Points,
    double[] LogLikelihoods,
    double[] Weights,
    int[] LiveCounts)
{
    public static RegionSamples Read(BinaryReader reader, int dimensions, bool inCube)
    {
        var samples = new RegionSamples(
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadPoints(inCube),
            reader.ReadArray(),
            reader.ReadArray(),
            Array.ConvertAll(reader.ReadArray(), count => (int)count));
        int count = samples.Weights.Length;
        Binary.Require(
            samples is { LogEvidence: < double.PositiveInfinity, Variance: >= 0 and < 1e9, KeptShare: >= 0 and <= 1 }
            && (count == 0) == double.IsNegativeInfinity(samples.LogEvidence)
            && samples.Points.Length == (long)count * dimensions
            && samples.LogLikelihoods.Length == count
            && samples.LiveCounts.Length == (samples.KeptShare > 0 ? 0 : count)
            && samples.Weights.All(value => value is >= 0 and <= 1)
            && (count == 0 || Math.Abs(samples.Weights.Sum() - 1) < 1e-6));
        return samples;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(LogEvidence);
        writer.Write(Variance);
        writer.Write(KeptShare);
        writer.WriteArray(Points);
        writer.WriteArray(LogLikelihoods);
        writer.WriteArray(Weights);
        writer.WriteArray(Array.ConvertAll(LiveCounts, count => (double)count));
    }

    /// <summary>
    /// The variance from seed to seed of T = Σ tᵢ, where tᵢ is a sample's weight times any function of it.
    /// </summary>
    public double VarianceOfSum(ReadOnlySpan<double> terms)
    {
        double total = 0, within = 0, shared = 0;
        foreach (double term in terms)
        {
            total += term;
        }

        if (KeptShare == 0)
        {
            // The deaths before the first sample scale all of T alike.
            double earlier = Variance - NestedRecord.VarianceOfSum(Weights, LiveCounts);
            return NestedRecord.VarianceOfSum(terms, LiveCounts) + (total * total * Math.Max(earlier, 0));
        }

        // T is the evidence, from all the draws, times a posterior mean from those that were kept.
        for (int i = 0; i < terms.Length; i++)
        {
            double deviation = terms[i] - (Weights[i] * total);
            within += deviation * deviation;
            shared += deviation * Weights[i];
        }

        return Math.Max((total * total * Variance) + within + (2 * total * KeptShare * shared), 0);
    }
}
