namespace NestGp.Sampling;

/// <summary>
/// The natural logarithm of a likelihood for a batch of points of the unit cube. It is called from several threads
/// at once, and must give a point the same value in any batch. −∞ or NaN rejects a point.
/// </summary>
/// <param name="cube">The points, one row after another.</param>
/// <param name="logLikelihoods">Receives one value for each point.</param>
public delegate void BatchLikelihood(ReadOnlySpan<double> cube, Span<double> logLikelihoods);

/// <summary>
/// A likelihood that may stop early: for a point that cannot exceed the contour, any finite value at or below the
/// contour will do.
/// </summary>
internal delegate void BoundedLikelihood(ReadOnlySpan<double> cube, Span<double> logLikelihoods, double contour);

/// <summary>A coordinate along which the likelihood may be a comb of narrow peaks, such as a period.</summary>
/// <param name="Dimension">The coordinate of the cube.</param>
/// <param name="Edges">Ascending from 0 to 1: cells narrow enough that no peak hides between their centres.</param>
internal sealed record Comb(int Dimension, double[] Edges)
{
    public double Width(int cell) => Edges[cell + 1] - Edges[cell];
}

/// <summary>One of the models that the sampler weighs: a likelihood over a unit cube, whose prior is uniform.</summary>
public sealed class SamplerModel
{
    /// <summary>Describes a model.</summary>
    /// <param name="dimensions">The number of free parameters, which may be zero.</param>
    /// <param name="likelihood">The log likelihood.</param>
    /// <param name="weight">The model's prior probability, up to a common factor.</param>
    public SamplerModel(int dimensions, BatchLikelihood likelihood, double weight = 1)
        : this(dimensions, (cube, logLikelihoods, _) => likelihood(cube, logLikelihoods), weight)
    {
        ArgumentNullException.ThrowIfNull(likelihood);
    }

    internal SamplerModel(int dimensions, BoundedLikelihood likelihood, double weight)
    {
        if (dimensions is < 0 or > 256)
        {
            throw new InputException($"A model may have from 0 to 256 free parameters, not {dimensions}.");
        }

        if (!(weight > 0) || !double.IsFinite(weight))
        {
            throw new InputException($"A model's weight must be positive and finite, not {weight}.");
        }

        (Dimensions, Likelihood, Weight) = (dimensions, likelihood, weight);
    }

    /// <summary>The number of free parameters.</summary>
    public int Dimensions { get; }

    /// <summary>The model's prior probability, up to a common factor.</summary>
    public double Weight { get; }

    /// <summary>What warnings call the model; by default its place in the list.</summary>
    public string? Name { get; init; }

    internal BoundedLikelihood Likelihood { get; }

    internal IReadOnlyList<Comb> Combs { get; init; } = [];

    /// <summary>
    /// Rough seconds for one call, from a formula and never from a clock: the default effort follows it.
    /// </summary>
    internal double Cost { get; init; } = 1e-6;
}
