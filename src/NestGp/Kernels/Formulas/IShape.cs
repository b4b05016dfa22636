using System.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// The formula of a stationary kernel, k(δ) = amplitude² × shape(δ). <see cref="Stationary{TShape}"/> vectorises
/// and differentiates it.
/// </summary>
internal interface IShape<TSelf>
    where TSelf : struct, IShape<TSelf>
{
    /// <summary>Does all that does not depend on the lag, divisions above all.</summary>
    /// <param name="shape">The arguments that follow the amplitude.</param>
    static abstract TSelf Create(ReadOnlySpan<Vector<double>> shape);

    /// <summary>The shape at a lag δ ≥ 0. It is 1 at zero, and never NaN.</summary>
    T At<T>(T lag)
        where T : struct, IReal<T>;
}
