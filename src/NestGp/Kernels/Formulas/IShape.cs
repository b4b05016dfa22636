using System.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// The formula of a stationary kernel, k(δ) = amplitude² × shape(δ). <see cref="Stationary{TShape}"/> vectorises
/// and differentiates it.
/// </summary>
internal interface IShape<TSelf>
    where TSelf : struct, IShape<TSelf>
{
    /// <summary>See <see cref="CovarianceFunction.IsSmooth"/>.</summary>
    static virtual bool IsSmooth => false;

    /// <summary>See <see cref="CovarianceFunction.IsMonotone"/>.</summary>
    static virtual bool IsMonotone => false;

    /// <summary>
    /// Whether <see cref="At"/> gives −ln(shape). After another special function, the exponential is faster in a pass
    /// of its own, because a processor overlaps more of two short chains of operations than of one long one.
    /// </summary>
    static virtual bool GivesExponent => false;

    /// <summary>A lag beyond which |shape| ≤ exp(−folds), if there is one. It lets a solver keep only a band.</summary>
    static virtual double Reach(ReadOnlySpan<double> shape, double folds) => double.PositiveInfinity;

    /// <summary>An angular frequency beyond which the spectrum holds about exp(−folds), or 0 if unknown.</summary>
    static virtual double Bandwidth(ReadOnlySpan<double> shape, double folds) => 0;

    /// <summary>See <see cref="CovarianceFunction.Series"/>.</summary>
    static virtual FourierSeries? Series => null;

    /// <summary>Does all that does not depend on the lag, divisions above all.</summary>
    /// <param name="shape">The arguments that follow the amplitude.</param>
    static abstract TSelf Create(ReadOnlySpan<Vector<double>> shape);

    /// <summary>The shape at a lag δ ≥ 0. It is 1 at zero, and never NaN.</summary>
    T At<T>(T lag)
        where T : struct, IReal<T>;
}
