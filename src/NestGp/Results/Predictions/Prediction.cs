using NestGp.Results.Predictions;

namespace NestGp;

/// <summary>
/// A prediction marginalised over models and parameters: a mixture of Gaussians. Each array has one value for each
/// place, in the caller's order; with several derivatives, all places for one order and then for the next.
/// </summary>
public sealed class Prediction
{
    private readonly Mixture _mixture;

    internal Prediction(Mixture mixture, double[] x, IReadOnlyList<int> derivatives, CancellationToken token)
    {
        (_mixture, X, Derivatives) = (mixture, x, derivatives);
        (Mean, Std, MeanError, Covariance) = mixture.Moments(token);
    }

    /// <summary>The places, one row after another.</summary>
    public double[] X { get; }

    /// <summary>The orders of derivative that were asked for.</summary>
    public IReadOnlyList<int> Derivatives { get; }

    /// <summary>The mixture's mean.</summary>
    public double[] Mean { get; }

    /// <summary>The mixture's standard deviation, which includes the disagreement between its models.</summary>
    public double[] Std { get; }

    /// <summary>The scatter of <see cref="Mean"/> from seed to seed.</summary>
    public double[] MeanError { get; }

    /// <summary>The covariance between all outputs, square and row-major, if it was asked for.</summary>
    public double[]? Covariance { get; }

    /// <summary>The mixture's own quantile, which need not be that of a normal with its mean and deviation.</summary>
    /// <param name="q">The share of the probability below it.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">The share is not from 0 to 1.</exception>
    public double[] Quantile(double q, CancellationToken cancellationToken = default) =>
        Quantiles([q], cancellationToken)[0];

    /// <summary>Several quantiles. On a large grid this is faster than asking for each, as it makes one pass.</summary>
    /// <param name="q">The shares.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">A share is not from 0 to 1.</exception>
    public double[][] Quantiles(ReadOnlySpan<double> q, CancellationToken cancellationToken = default)
    {
        double[] shares = q.ToArray();
        Array.ForEach(shares, ParameterSummary.CheckShare);
        return _mixture.Quantiles(shares, cancellationToken);
    }
}
