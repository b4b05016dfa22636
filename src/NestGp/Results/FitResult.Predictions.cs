using NestGp.Numerics;
using NestGp.Results.Predictions;

namespace NestGp;

// Predictions, marginalised over models and parameters.
public sealed partial class FitResult
{
    private MixtureComponent[]? _components;

    /// <summary>Predicts the latent function, or what the options ask for, over all models and parameters.</summary>
    /// <param name="x">The places, in any order; in several dimensions, one row after another.</param>
    /// <param name="options">What to predict.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="InputException">A place is not finite, or a model cannot give what is asked.</exception>
    public Prediction Predict(
        ReadOnlySpan<double> x, PredictionOptions? options = null, CancellationToken cancellationToken = default)
    {
        options ??= new PredictionOptions();
        var what = Predictand.Create(this, x, options);
        var mixture =
            new Mixture([.. Components(options).SelectMany(what.Gaussians)], what, options.Threads ?? Threads);
        return new Prediction(mixture, x.ToArray(), [.. what.Target.Derivatives], cancellationToken);
    }

    /// <summary>Independent draws from the distribution that <see cref="Predict"/> describes.</summary>
    /// <param name="x">The places.</param>
    /// <param name="count">How many functions to draw.</param>
    /// <param name="options">What to draw. Several derivatives are drawn jointly.</param>
    /// <param name="seed">By default the fit's, so that the same call gives the same draws.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <returns>One row of outputs for each function, one after another.</returns>
    /// <exception cref="InputException">A place is not finite, or a model cannot give what is asked.</exception>
    public double[] SampleFunctions(
        ReadOnlySpan<double> x,
        int count,
        PredictionOptions? options = null,
        ulong? seed = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new PredictionOptions();
        var what = Predictand.Create(this, x, options with { Covariance = false });
        RandomStream random = Random(Purpose.Draws, seed);
        return FunctionDraws.Draw(
            Components(options), what, count, random, options.Threads ?? Threads, cancellationToken);
    }

    /// <summary>
    /// Predicts each observation from the others, to show how well the models fit and which points stray. The whole
    /// of several series gives the rows of one series after another.
    /// </summary>
    /// <param name="cancellationToken">Stops the work.</param>
    public LeaveOneOut LeaveOneOut(CancellationToken cancellationToken = default) =>
        Shown is null
            ? new([.. Panels.Select(series => series.LeaveOneOut(cancellationToken))])
            : new(Data, Components(new PredictionOptions()), Threads, cancellationToken);

    private int? Threads => Run.Setup.Options.Threads;

    internal MixtureComponent[] Components(PredictionOptions options)
    {
        if (options.Samples is < 1 or > 1_000_000)
        {
            throw new InputException($"samples must be from 1 to 1000000, not {options.Samples}.");
        }

        RandomStream random = Random(Purpose.Mixture);
        int plenty = MixtureComponents.Plenty(Joint);
        if (options.FromPrior)
        {
            return MixtureComponents.FromPrior(Joint, options.Samples ?? (4 * plenty), random);
        }

        // The mean function and the kernel need no factorisation, so they always get the full number.
        return (options.Samples ?? (options.Of == Predicted.Function ? null : plenty)) is { } count
            ? MixtureComponents.FromPosterior(Joint, count, random)
            : _components ??= MixtureComponents.FromPosterior(Joint, MixtureComponents.Affordable(Joint), random);
    }
}
