namespace NestGp.Sampling;

/// <summary>
/// The log likelihood along a comb, with the other parameters at one setting. Cells not tried hold −∞.
/// </summary>
internal sealed class Spectrum(double[] setting, double[] logWidths)
{
    public double[] Setting => setting;

    public double[] LogLikelihoods { get; } = [.. logWidths.Select(_ => double.NegativeInfinity)];

    /// <summary>
    /// Each cell's share of the posterior at this setting. A cell's centre can miss a twentieth of a peak's height,
    /// so a spectrum that spans more than 20 in lnL is tempered to that.
    /// </summary>
    public double[] Scores => field ??= Shares(Tempering(), _ => true);

    /// <summary>The local maxima of the scores, best first, down to a share of the best.</summary>
    public IEnumerable<int> Maxima(double leastShare)
    {
        double[] scores = Scores;
        double least = leastShare * scores.Max();
        return Enumerable.Range(0, scores.Length)
            .Where(i => scores[i] > least && (i == 0 || scores[i] >= scores[i - 1]))
            .Where(i => i == scores.Length - 1 || scores[i] > scores[i + 1])
            .OrderByDescending(i => scores[i]);
    }

    public double[] Shares(double tempering, Func<int, bool> included) => LogSum.Shares(LogLikelihoods.Select(
        (value, i) => included(i) && value > Evaluator.RejectedValue
            ? (tempering * value) + logWidths[i]
            : double.NegativeInfinity));

    private double Tempering()
    {
        double[] valid = [.. LogLikelihoods.Where(value => value > Evaluator.RejectedValue)];
        Array.Sort(valid);
        return valid.Length == 0 ? 1 : Math.Min(1, 20 / (valid[^1] - valid[valid.Length / 2]));
    }
}
