namespace NestGp.Sampling;

/// <summary>
/// Some models with prior weights: their total evidence and their probabilities. The models' evidences are
/// independent, so errors follow from ∂lnZ/∂lnZⱼ = pⱼ and ∂pᵢ/∂lnZⱼ = pᵢ(δᵢⱼ − pⱼ).
/// </summary>
internal sealed class Weighing
{
    private readonly IReadOnlyList<ModelPosterior> _models;

    public Weighing(IReadOnlyList<ModelPosterior> models, IReadOnlyList<double> logWeights)
    {
        _models = models;
        double logTotal = LogSum.Of(logWeights);
        LogPriors = [.. logWeights.Select(logWeight => logWeight - logTotal)];
        double[] terms = [.. models.Select((model, i) => LogPriors[i] + model.LogEvidence.Value)];
        Probabilities = LogSum.Shares(terms);
        LogEvidence = new Estimate(LogSum.Of(terms), Math.Sqrt(Propagate(_ => 1)));
        EffectiveSampleSize =
            1 / Contributing.Sum(i => Probabilities[i] * Probabilities[i] / models[i].EffectiveSampleSize);
    }

    public Estimate LogEvidence { get; }

    public double[] LogPriors { get; }

    public double[] Probabilities { get; }

    public double EffectiveSampleSize { get; }

    private IEnumerable<int> Contributing => Enumerable.Range(0, _models.Count).Where(i => Probabilities[i] > 0);

    /// <summary>The probability that the true model is one of the members.</summary>
    public Estimate Probability(Func<int, bool> member) =>
        new(Math.Min(Total(member), 1), Math.Sqrt(Covariance(member, member)));

    /// <summary>The covariance of two such probabilities.</summary>
    public double Covariance(Func<int, bool> a, Func<int, bool> b)
    {
        // 1 − p is summed from the other models, since it may be far below the rounding of p.
        (double inA, double outOfA, double inB, double outOfB) =
            (Total(a), Total(i => !a(i)), Total(b), Total(i => !b(i)));
        return Propagate(i => (a(i) ? outOfA : -inA) * (b(i) ? outOfB : -inB));
    }

    /// <summary>The error of a statistic whose first-order change is δ(∫ φ L dπ)/Z.</summary>
    /// <param name="influence">φ at a model and a sample: 1 for lnZ, and f − ⟨f⟩ for a posterior mean of f.</param>
    public double Error(Func<int, int, double> influence) => Math.Sqrt(Contributing.Sum(i =>
        Probabilities[i] * Probabilities[i]
        * _models[i].Variance([.. Enumerable.Range(0, _models[i].Count).Select(sample => influence(i, sample))])));

    private double Total(Func<int, bool> member) => Contributing.Where(member).Sum(i => Probabilities[i]);

    private double Propagate(Func<int, double> factor) =>
        Contributing.Sum(i => factor(i) * Math.Pow(Probabilities[i] * _models[i].LogEvidence.Error, 2));
}
