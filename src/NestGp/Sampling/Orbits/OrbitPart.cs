namespace NestGp.Sampling;

/// <summary>
/// The best circular orbit of one period, beside the rest of a model. Its size and phase are a point of a plane whose
/// prior is a standard normal, and whose origin is the smallest orbit.
/// </summary>
internal readonly record struct OrbitFit
{
    /// <summary>What it adds to ln L.</summary>
    public double Gain { get; init; }

    public (double X, double Y) Centre { get; init; }

    /// <summary>With <see cref="Second"/>, two independent steps of one standard deviation.</summary>
    public (double X, double Y) First { get; init; }

    public (double X, double Y) Second { get; init; }

    /// <summary>The share of the prior in which an orbit is too small to be seen.</summary>
    public double UnseenShare { get; init; }
}

/// <summary>Fits one more orbit at each of some periods.</summary>
/// <param name="cube">
/// A point of the model's cube, in which the orbits that are not in use are at their smallest.
/// </param>
/// <param name="periods">Values of the period's coordinate.</param>
/// <param name="located">Whether more is wanted than the gains.</param>
internal delegate OrbitFit[] Periodogram(double[] cube, double[] periods, bool located);

/// <summary>A model's interchangeable orbits of unknown period. There may be only one.</summary>
/// <param name="Members">For each, the coordinates of its period, of its plane, and then the others.</param>
/// <param name="Fit">Their periodogram.</param>
/// <param name="Rows">The number of points in the series that they belong to.</param>
internal sealed record OrbitPart(int[][] Members, Periodogram Fit, int Rows);
