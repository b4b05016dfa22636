namespace NestGp.Sampling;

/// <summary>A peak of a periodogram.</summary>
/// <param name="Cells">Its cells, from valley to valley.</param>
/// <param name="Period">The period's coordinate at its top.</param>
/// <param name="Width">The standard deviation of that.</param>
/// <param name="Fit">The orbit there.</param>
internal sealed record OrbitPeak(int[] Cells, double Period, double Width, OrbitFit Fit)
{
    /// <summary>
    /// The factor by which an orbit in this peak changes the evidence, its prior mass included, by Laplace's method.
    /// </summary>
    public double LogRatio => Fit.Gain + Math.Log(Math.Sqrt(Math.Tau) * Width)
        + Math.Log(Math.Abs((Fit.First.X * Fit.Second.Y) - (Fit.First.Y * Fit.Second.X)) + 1e-12)
        - (((Fit.Centre.X * Fit.Centre.X) + (Fit.Centre.Y * Fit.Centre.Y)) / 2);

    /// <summary>
    /// Its posterior over one orbit's coordinates, in probit space, with the orbit's shape at its prior.
    /// </summary>
    /// <param name="dimensions">The number of those coordinates.</param>
    /// <param name="toProbit">Maps the period's coordinate.</param>
    /// <param name="widening">A factor for the widths that the periodogram gave.</param>
    public Whitening Shape(int dimensions, Func<double, double> toProbit, double widening)
    {
        double[] centre = new double[dimensions], covariance = new double[dimensions * dimensions];
        for (int i = 0; i < dimensions; i++)
        {
            covariance[i * (dimensions + 1)] = 1;
        }

        (centre[0], centre[1], centre[2]) = (toProbit(Period), Fit.Centre.X, Fit.Centre.Y);
        double width = Math.Clamp(
            Math.Min(toProbit(Period + (Width / 8)) - centre[0], centre[0] - toProbit(Period - (Width / 8))) * 8, 1e-9,
                1);
        ((double ax, double ay), (double bx, double by), double square) = (Fit.First, Fit.Second, widening * widening);
        covariance[0] = square * width * width;
        covariance[dimensions + 1] = square * ((ax * ax) + (bx * bx) + 1e-6);
        covariance[(2 * dimensions) + 1] = square * ((ax * ay) + (bx * by));
        covariance[(2 * dimensions) + 2] = square * ((ay * ay) + (by * by) + 1e-6);
        return Whitening.Round(dimensions, 0, 1).Refined(centre, covariance, out _);
    }
}

/// <summary>The cells that one orbit's period is confined to.</summary>
/// <param name="Cells">Ascending.</param>
/// <param name="Shares">If they hold several peaks, how much of the draws each cell of the comb should get.</param>
internal sealed record Window(int[] Cells, double[]? Shares)
{
    /// <summary>If they hold several peaks, the best phase along them, in an orbit's own coordinates.</summary>
    public Twist? Phases { get; init; }

    public bool Contains(int cell) => Array.BinarySearch(Cells, cell) >= 0;

    /// <summary>A region in which one orbit lies in the window, in coordinates that follow its posterior.</summary>
    /// <param name="region">The region, or another guide to it.</param>
    /// <param name="comb">The comb of the orbit's period.</param>
    /// <param name="orbit">The orbit's coordinates.</param>
    public Region Guide(Region region, int comb, ReadOnlySpan<int> orbit) => Phases is null
        ? region.With(comb, Cells, Shares)
        : region.With(comb, Cells, Shares).With(Phases with { Period = orbit[0], X = orbit[1], Y = orbit[2] });
}

/// <summary>
/// Neighbouring peaks of about one height. Gaps between seasons split a signal into such fringes, among which only the
/// period differs, so they are sampled as one mode.
/// </summary>
/// <param name="Window">From the first to the last.</param>
/// <param name="Fringes">The highest first.</param>
internal sealed record PeakFamily(Window Window, OrbitPeak[] Fringes)
{
    public OrbitPeak Top => Fringes[0];

    public double LogRatio { get; } = LogSum.Of(Fringes.Select(fringe => fringe.LogRatio));
}
