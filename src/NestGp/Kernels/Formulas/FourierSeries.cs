namespace NestGp.Kernels;

/// <summary>
/// A stationary kernel as k(δ) = k(0) Σₕ qₕ cos(2πhδ/P), with no qₕ negative, for all lags up to a span. A kernel that
/// dies away has such a series too: that of its copies a period apart, if the period exceeds the span by its reach.
/// </summary>
internal abstract class FourierSeries
{
    /// <summary>P, such that the series errs by at most a fraction of k(0) within the span.</summary>
    public abstract double Period(ReadOnlySpan<double> arguments, double span, double fraction);

    /// <summary>A harmonic beyond which the weights sum to about a fraction or less. It may be huge.</summary>
    public abstract double Harmonics(ReadOnlySpan<double> arguments, double period, double fraction);

    /// <summary>Writes q₀, q₁, …, and returns a bound on the sum of the rest.</summary>
    public abstract double Weights(ReadOnlySpan<double> arguments, double period, Span<double> weights);

    /// <summary>
    /// For a truly periodic kernel, a difference of phase in turns beyond which the correlation stays below a
    /// fraction. Otherwise +∞.
    /// </summary>
    public virtual double PhaseReach(ReadOnlySpan<double> arguments, double fraction) => double.PositiveInfinity;
}
