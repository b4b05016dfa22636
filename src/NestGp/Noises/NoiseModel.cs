namespace NestGp.Noises;

/// <summary>
/// The mathematics of a noise model. In each group of points the noise covariance is Scale × C + Added × I, where C
/// is the data's own covariance: the squared error bars on a diagonal, or a full matrix. Between points of two
/// groups, C is multiplied by the root of the product of their scales.
/// </summary>
internal abstract class NoiseModel
{
    public abstract int ArgumentCount { get; }

    /// <summary>False if Scale is always zero, so that every point of a group has the same variance.</summary>
    public abstract bool UsesErrors { get; }

    /// <param name="arguments">All of the model's arguments, fixed and free.</param>
    /// <param name="group">The group's index, or 0 for data without groups.</param>
    public abstract (double Scale, double Added) Coefficients(ReadOnlySpan<double> arguments, int group);
}
