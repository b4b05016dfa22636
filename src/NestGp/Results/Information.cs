using NestGp.Sampling;

namespace NestGp.Results;

/// <summary>
/// The information statistics of a joint posterior. Each error comes from the statistic's influence function φ: its
/// first-order change is δ(∫ φ L dπ)/Z, whose scatter the sampler knows.
/// </summary>
internal sealed class Information
{
    private readonly JointPosterior _joint;
    private readonly (double Mean, double Variance)[] _ofModels;
    private readonly double _mean;
    private readonly double _variance;

    public Information(JointPosterior joint)
    {
        _joint = joint;
        _ofModels = [.. joint.Members.Select(member => Moments(member.Posterior))];
        _mean = joint.Average(m => _ofModels[m].Mean);
        _variance = joint.Average(m => _ofModels[m].Variance + Square(_ofModels[m].Mean - _mean));
        MeanLogLikelihood = WithError(_mean, (_, l) => l - _mean);
        KlDivergence = WithError(_mean - joint.LogEvidence.Value, (_, l) => KlInfluence(l, _mean));
        Dimensionality = WithError(2 * _variance, (_, l) => DimensionalityInfluence(l, _mean, _variance));
    }

    public Estimate MeanLogLikelihood { get; }

    public Estimate KlDivergence { get; }

    public Estimate Dimensionality { get; }

    /// <summary>The same three statistics for one model alone.</summary>
    public (Estimate MeanLogLikelihood, Estimate KlDivergence, Estimate Dimensionality) OfModel(int m)
    {
        ModelPosterior posterior = _joint.Members[m].Posterior;
        if (!double.IsFinite(posterior.LogEvidence.Value))
        {
            return (posterior.LogEvidence, default, default);
        }

        (double mean, double variance) = _ofModels[m];
        double[] influence = new double[posterior.Count];
        Estimate Own(double value, Func<double, double> ofLogLikelihood)
        {
            ReadOnlySpan<double> weights = posterior.Weights.Span, logLikelihoods = posterior.LogLikelihoods.Span;
            for (int i = 0; i < influence.Length; i++)
            {
                influence[i] = weights[i] > 0 ? ofLogLikelihood(logLikelihoods[i]) : 0;
            }

            return new(value, Math.Sqrt(posterior.Variance(influence)));
        }

        return (
            Own(mean, l => l - mean),
            Own(mean - posterior.LogEvidence.Value, l => KlInfluence(l, mean)),
            Own(2 * variance, l => DimensionalityInfluence(l, mean, variance)));
    }

    public Decomposition Decompose()
    {
        // A(m) and B(m, ln L) are a = ln(Z_m/Z) and b = ln(L/Z_m), less their averages. Both move with Z_m, which
        // gives the last term in each of their variances' influences.
        double LogZ(int m) => _joint.Members[m].Posterior.LogEvidence.Value;
        double meanLogZ = _joint.Average(LogZ);
        double A(int m) => LogZ(m) - meanLogZ;
        double B(int m, double l) => l - _mean - A(m);
        double varianceA = _joint.Average(m => Square(A(m)));
        double varianceB = _joint.Average(m => _ofModels[m].Variance + Square(B(m, _ofModels[m].Mean)));
        double OfModels(int m) => 2 * (Square(A(m)) - varianceA + (2 * A(m)));
        double OfParameters(int m, double l) => 2 * (Square(B(m, l)) - varianceB - (2 * B(m, _ofModels[m].Mean)));
        return new Decomposition(
            WithError(meanLogZ - _joint.LogEvidence.Value, (m, _) => A(m)),
            WithError(_mean - meanLogZ, (m, l) => KlInfluence(l, _mean) - A(m)),
            WithError(2 * varianceA, (m, _) => OfModels(m)),
            WithError(2 * varianceB, OfParameters),
            WithError(
                2 * (_variance - varianceA - varianceB),
                (m, l) => DimensionalityInfluence(l, _mean, _variance) - OfModels(m) - OfParameters(m, l)));
    }

    // D_KL = ⟨ln L⟩ − ln Z
    private static double KlInfluence(double logLikelihood, double mean) => logLikelihood - mean - 1;

    // d_B = 2 Var(ln L)
    private static double DimensionalityInfluence(double logLikelihood, double mean, double variance) =>
        2 * (Square(logLikelihood - mean) - variance);

    private static (double Mean, double Variance) Moments(ModelPosterior posterior) =>
        WeightedMoments.Of(posterior.LogLikelihoods.Span, posterior.Weights.Span);

    private static double Square(double value) => value * value;

    private Estimate WithError(double value, Func<int, double, double> influence) =>
        new(value, _joint.Error((m, i) => influence(m, _joint.Members[m].Posterior.LogLikelihoods.Span[i])));
}
