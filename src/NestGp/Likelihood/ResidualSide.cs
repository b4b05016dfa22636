using System.Numerics;
using NestGp.Numerics;
using NestGp.Solvers;

namespace NestGp.Likelihood;

/// <summary>The residual r alone, which gives the Gaussian ln L = −½ (rᵀK⁻¹r + ln det K + N ln 2π).</summary>
internal sealed class ResidualSide(Observations observations) : RightSides(observations, 1)
{
    private readonly double _normalisation = observations.Count * GaussianSum.LogTwoPi;

    public override void Fill(ReadOnlySpan<double> row, Span<double> sides) => Observations.Residuals(row, sides);

    public override Vector<double> LogDensity(ReadOnlySpan<Vector<double>> sums) =>
        -0.5 * (sums[1] + sums[0] + new Vector<double>(_normalisation));

    /// <summary>−∞ for a singular K or an undefined mean.</summary>
    public double LogLikelihood(double logDeterminant, double chiSquare) =>
        -0.5 * (chiSquare + logDeterminant + _normalisation) is var value and not double.NaN
            ? value
            : double.NegativeInfinity;
}
