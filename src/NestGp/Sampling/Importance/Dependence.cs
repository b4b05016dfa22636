namespace NestGp.Sampling;

/// <summary>
/// Joins sets of coordinates that turn out to depend on each other, as two slow orbits do. A product over the sets
/// would miss the ridge between them.
/// </summary>
internal static class Dependence
{
    /// <summary>The mutual information, in nats, from which two sets are joined.</summary>
    private const double Strong = 0.2;

    /// <summary>A larger set needs more samples than there are, to fit its bends.</summary>
    private const int LargestSet = 10;

    /// <summary>Fewer effective samples cannot tell.</summary>
    private const int FewestSamples = 400;

    /// <summary>The sets, with the most dependent pairs joined. Two sets are left as they are.</summary>
    public static int[][] Join(int[][] sets, List<(double[] Position, double Weight)> samples)
    {
        double total = samples.Sum(sample => sample.Weight);
        if (sets.Length < 3 || WeightedPoints.SizeOf([.. samples.Select(each => each.Weight / total)]) < FewestSamples)
        {
            return sets;
        }

        const int Count = 4 * FewestSamples;
        double[][] points =
            [.. Discrete.Ladder(samples.Select(sample => sample.Weight), Count).Select(i => samples[i].Position)];
        double LogVolume(int[] set) =>
            Whitening.Fit(Array.ConvertAll(points, point => Array.ConvertAll(set, i => point[i]))).LogDeterminant;

        // For Gaussians it is the log of the volume that their correlation takes away.
        double[] alone = Array.ConvertAll(sets, LogVolume);
        var pairs =
            from a in Enumerable.Range(0, sets.Length)
            from b in Enumerable.Range(0, a)
            where sets[a].Length + sets[b].Length <= LargestSet
            let information = alone[a] + alone[b] - LogVolume([.. sets[a], .. sets[b]])
            where information > Strong
            orderby information descending
            select (First: sets[b], Second: sets[a]);
        List<int[]> joined = [.. sets];
        foreach ((int[] first, int[] second) in pairs)
        {
            if (joined.Contains(first) && joined.Remove(second))
            {
                joined[joined.IndexOf(first)] = [.. first, .. second];
            }
        }

        return [.. joined];
    }
}
