using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>
/// One way to do a model's linear algebra. It gives the dense answer or steps aside, and is safe to share between
/// threads. A row holds all of the model's arguments, fixed and free, and lies in their domain. Predictions are those
/// of the latent process with a zero mean, given the residuals y − m(x): the likelihood layer adds the rest.
/// </summary>
internal abstract class Solver(Block block)
{
    /// <summary>Rough seconds for one likelihood.</summary>
    public abstract double Cost { get; }

    /// <summary>Rough seconds for a prediction at one place.</summary>
    public virtual double PredictionCost => 4 * Cost;

    protected Block Block => block;

    protected Observations Observations { get; } = Observations.Of(block);

    /// <summary>A row's value does not depend on the other rows.</summary>
    /// <param name="arguments">The rows.</param>
    /// <param name="result">The log likelihood, −∞ for a singular covariance, or NaN to step aside.</param>
    /// <param name="contour">A row that cannot reach this may get any finite value below it.</param>
    public abstract void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour);

    /// <summary>The outputs' means and variances, and their covariance unless that span is empty.</summary>
    public virtual bool TryPredict(
        ReadOnlySpan<double> row,
        Points at,
        Target target,
        Span<double> mean,
        Span<double> variance,
        Span<double> covariance) => false;

    /// <summary>Joint draws of the outputs, one after another.</summary>
    public virtual bool TryDraw(
        ReadOnlySpan<double> row, Points at, Target target, ref RandomStream random, Span<double> draws) => false;

    /// <summary>One draw at the data's points, not conditioned on the data.</summary>
    public virtual bool TryDrawPrior(ReadOnlySpan<double> row, ref RandomStream random, Span<double> latent) => false;

    /// <summary>yᵢ − E[yᵢ | the other observations], and its variance.</summary>
    public virtual bool TryLeaveOneOut(ReadOnlySpan<double> row, Span<double> residual, Span<double> variance) => false;
}
