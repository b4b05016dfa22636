namespace NestGp.Results;

/// <summary>
/// Where to centre the summary of an angle or an epoch, which means the same after a whole turn. A peak that lies
/// across the ends of the prior's range is one peak, and its samples are moved by whole turns to join up. The turn of
/// an epoch is each sample's own period.
/// </summary>
/// <param name="Centre">Each sample is taken to within half a turn of this.</param>
/// <param name="Turns">All are then moved by so many turns, which leaves most of the weight where it was.</param>
internal sealed record Circle(double Centre, double Turns)
{
    /// <summary>The trial centres stand at so many quantiles, and a quarter of a turn to each side of them.</summary>
    private const int TrialQuantiles = 16;

    /// <summary>The trials are compared on so many samples, which is ample to find the emptiest side.</summary>
    private const int TrialSamples = 512;

    /// <summary>Samples stay as they are unless moving them cuts their variance to below this share.</summary>
    private const double WorthMoving = 0.9;

    /// <summary>
    /// The centre with the least mean squared distance in turns, or null if the samples are well as they are.
    /// </summary>
    public static Circle? Fit(double[] values, double[] weights, double[] turns)
    {
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort([.. values], order);
        var sorted = new SortedSamples([.. order.Select(i => values[i])], [.. order.Select(i => weights[i])]);
        int[] few = [.. Enumerable.Range(0, TrialSamples)
            .Select(i => order[Math.Min(sorted.FirstAtShare((i + 0.5) / TrialSamples), order.Length - 1)])];

        double Offset(int i, double centre) => Math.IEEERemainder((values[i] - centre) / turns[i], 1);
        double Improve(double centre) =>
            centre + (few.Sum(i => Offset(i, centre) / turns[i]) / few.Sum(i => 1 / (turns[i] * turns[i])));
        double best = few.Where((_, rank) => rank % (TrialSamples / TrialQuantiles) == 0)
            .SelectMany(i => new[] { values[i], values[i] - (turns[i] / 4), values[i] + (turns[i] / 4) })
            .Select(Improve)
            .MinBy(centre => few.Sum(i => Math.Pow(Offset(i, centre), 2)));

        var byTurns = Enumerable.Range(0, values.Length).AggregateBy(
            i => Math.Round((values[i] - best) / turns[i]) + 0.0, 0.0, (mass, i) => mass + weights[i]);
        var circle = new Circle(best, byTurns.FirstOrDefault(group => group.Value > 0.5).Key);

        // Measured in turns, the few samples of a very long period cannot outweigh the rest.
        double[] inTurns = [.. weights.Select((weight, i) => weight * Math.Pow(turns[few[0]] / turns[i], 2))];
        double total = inTurns.Sum();
        double Spread(double[] of) => WeightedMoments.Of(of, Array.ConvertAll(inTurns, w => w / total)).Variance;
        return Spread(circle.Move(values, turns)) < WorthMoving * Spread(values) ? circle : null;
    }

    public double[] Move(double[] values, double[] turns) =>
        [.. values.Select((value, i) => value - ((Math.Round((value - Centre) / turns[i]) - Turns) * turns[i]))];
}
