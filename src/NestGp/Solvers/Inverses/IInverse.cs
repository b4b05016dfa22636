namespace NestGp.Solvers.Inverses;

/// <summary>
/// The inverse Λ = K⁻¹ of one row's covariance, a column at a time, and the residuals r seen through it. Changing one
/// point's noise is a rank-one change of K, and these are all that it needs.
/// </summary>
internal interface IInverse
{
    /// <summary>−½ (rᵀΛ r + ln det K + N ln 2π).</summary>
    double LogDensity { get; }

    /// <summary>Whether points that are near in their sorted order are the ones that predict each other.</summary>
    bool IsChain { get; }

    /// <summary>
    /// Whether a point may be bad although its leave-one-out residual is small, as a bad twin would make it.
    /// </summary>
    bool MayHide(int point);

    /// <summary>Writes Λ r, and the diagonal of Λ.</summary>
    void Read(Span<double> pulls, Span<double> diagonal);

    /// <summary>Writes Λⱼᵢ at column[j], for j within some bounds that include i.</summary>
    /// <param name="point">i.</param>
    /// <param name="bounds">The points wanted.</param>
    /// <param name="negligible">The ends may be left out where Λⱼᵢ²/Λⱼⱼ is below this.</param>
    /// <param name="column">As long as the data, in whole vectors. Outside the result it may be overwritten.</param>
    /// <returns>The points written.</returns>
    Interval Column(int point, Interval bounds, double negligible, Span<double> column);
}

/// <summary>The points from one index up to, but not including, another.</summary>
internal readonly record struct Interval(int From, int To)
{
    public int Length => To - From;

    public bool Contains(int point) => point >= From && point < To;

    public Interval Within(Interval other) => new(Math.Max(From, other.From), Math.Min(To, other.To));
}
