namespace NestGp.Sampling;

/// <summary>
/// The points of one or more nested runs over the same region, in order of death, and the integral that they give.
/// The live count n is recounted from births and deaths, so runs merge, may be cut short, and tied points leave
/// with n falling (Fowlie, Handley and Su 2021). Each death takes 1/n of the volume, which makes the evidence
/// unbiased (Walter 2017).
/// </summary>
internal sealed class NestedRecord
{
    public NestedRecord(IEnumerable<NestedPoint> points)
    {
        Points = [.. points.OrderBy(point => point.LogLikelihood)];
        double[] births = Array.ConvertAll(Points, point => point.BirthContour);
        Array.Sort(births);
        LiveCounts = new int[Points.Length];
        LogVolumes = new double[Points.Length];
        double[] logWeights = new double[Points.Length];
        double logVolume = 0;
        for (int i = 0, born = 0; i < Points.Length; i++)
        {
            double logLikelihood = Points[i].LogLikelihood;
            while (born < births.Length && births[born] < logLikelihood)
            {
                born++;
            }

            int n = LiveCounts[i] = Math.Max(born - i, 1);
            logWeights[i] = logLikelihood > Evaluator.RejectedValue
                ? logLikelihood + logVolume - Math.Log(n)
                : double.NegativeInfinity;
            LogVolumes[i] = logVolume += Math.Log(1 - (1.0 / n));
        }

        LogEvidence = LogSum.Of(logWeights);
        Weights = LogSum.Shares(logWeights);
        Variance = VarianceOfSum(Weights, LiveCounts);
    }

    public NestedPoint[] Points { get; }

    /// <summary>The number of live points as each one dies.</summary>
    public int[] LiveCounts { get; }

    /// <summary>The volume left after each death.</summary>
    public double[] LogVolumes { get; }

    /// <summary>The posterior weights, which sum to 1.</summary>
    public double[] Weights { get; }

    public double LogEvidence { get; }

    /// <summary>The variance of the log evidence.</summary>
    public double Variance { get; }

    public double EffectiveSize => Weights.Sum(weight => weight * weight) is > 0 and var sum ? 1 / sum : 0;

    /// <summary>The Kullback-Leibler divergence, ⟨lnL⟩ − lnZ.</summary>
    public double Information => Enumerable.Range(0, Points.Length)
        .Sum(i => Weights[i] > 0 ? Weights[i] * (Points[i].LogLikelihood - LogEvidence) : 0);

    /// <summary>
    /// The variance of Σ tᵢ, where tᵢ is a dead point's weight times any function of it. Deaths are a Poisson process
    /// in ln X. One more would add its own term and shrink all later ones by 1/n, so the variance is
    /// Σ (tᵢ − Σ_{j>i} tⱼ/(nᵢ − 1))². This is the limit of resampling threads (Higson et al. 2018): it holds the
    /// scatter of the volumes and that of the points within their contours.
    /// </summary>
    public static double VarianceOfSum(ReadOnlySpan<double> terms, ReadOnlySpan<int> liveCounts)
    {
        double later = 0, variance = 0;
        for (int i = terms.Length - 1; i >= 0; later += terms[i--])
        {
            double effect = liveCounts[i] > 1 ? terms[i] - (later / (liveCounts[i] - 1)) : 0;
            variance += effect * effect;
        }

        // What is left below this is the rounding of an exact answer.
        return variance > 1e-24 * later * later ? variance : 0;
    }
}
