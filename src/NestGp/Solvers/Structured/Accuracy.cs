using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.Structured;

/// <summary>
/// Decides whether a structured solver's likelihood can stand for the dense one. To first order, an error δK moves
/// ln L by ½ αᵀ δK α − ½ tr(K⁻¹ δK), where α = K⁻¹ r. With σ² the least noise variance, |α|² ≤ χ²/σ².
/// </summary>
/// <param name="Count">The number of points, N.</param>
/// <param name="Signal">The kernel's largest variance.</param>
/// <param name="Noise">σ².</param>
/// <param name="Rate">How fast the kernel changes, √(−k″(0)/k(0)): one over the length of a squared
/// exponential.</param>
/// <param name="Growth">The error of an element of K, in units of a few ε k(0).</param>
internal readonly record struct Accuracy(int Count, double Signal, double Noise, double Rate, double Growth)
{
    /// <summary>
    /// The share of k(0) below which a covariance is left out: less than the diagonal's rounding error.
    /// </summary>
    public const double Negligible = 1e-17;

    /// <summary>What a truncation aims to cost ln L where there is no slack: a tenth of the least allowed.</summary>
    private const double TightTarget = Tolerance.Relative / 10;

    /// <summary>The share of the slack that it aims at. The error grows with χ²/N, which is not known yet.</summary>
    private const double ShareOfSlack = 0.05;

    /// <summary>The effect of the errors in K, as a share of χ² + N.</summary>
    private double RelativeRounding => 8 * Simd.Epsilon * ((Growth * Signal) + Noise) / Noise;

    /// <summary>Whether rounding leaves a prediction the same as the dense one.</summary>
    public bool IsWellConditioned => RelativeRounding < Tolerance.Relative;

    /// <summary>k(0) of a stationary kernel.</summary>
    public static double SignalOf(Block block, ReadOnlySpan<double> row)
    {
        double signal = 0;
        block.Kernel.Function.AtLags(block.KernelArguments(row), [0], new Span<double>(ref signal));
        return signal;
    }

    /// <summary>The share of k(0) that may be left out of K's elements, even if all errors add up.</summary>
    public static double NegligibleFor(Block block, ReadOnlySpan<double> row, in Tolerance tolerance)
    {
        var accuracy = new Accuracy(
            block.Data.Count, SignalOf(block, row), Observations.Of(block).LeastVariance(row), Rate: 0, Growth: 1);
        return Math.Min(double.MaxNumber(accuracy.Omissible(tolerance) / accuracy.Count, Negligible), 1e-3);
    }

    /// <summary>The share of k(0) that may be left out where the errors do not line up with the residuals.</summary>
    public double Omissible(in Tolerance tolerance) =>
        Math.Max(TightTarget, ShareOfSlack * tolerance.Absolute) * Noise / (Count * Signal);

    /// <summary>The error of ln L from leaving out the elements below a share of k(0), beyond rounding.</summary>
    public double BandError(double fraction, double logLikelihood) =>
        (fraction - Negligible) * Count * Signal / Noise * (ChiSquare(logLikelihood) + Count) / 2;

    /// <summary>
    /// For a stationary kernel. The rounding of a lag of many periods shifts the phase in proportion.
    /// </summary>
    public static Accuracy OfStationary(Block block, ReadOnlySpan<double> row, double noise) =>
        OfStationary(block.Kernel.Function, block.KernelArguments(row), block.Data.Points.X, noise);

    public static Accuracy OfStationary(
        CovarianceFunction kernel, ReadOnlySpan<double> arguments, double[] x, double noise)
    {
        double span = x[^1] - x[0], lag = span / (64.0 * x.Length);
        Span<double> k = stackalloc double[2];
        kernel.AtLags(arguments, [0, lag], k);
        double rate = k[0] > 0 && lag > 0 ? Math.Sqrt(2 * Math.Abs(1 - (k[1] / k[0]))) / lag : 0;
        double turns = rate * Math.Min(span, kernel.Reach(arguments, Negligible) / 4);
        return new Accuracy(x.Length, k[0], noise, rate, 1 + (turns / 16)) { IsSpiky = rate * lag > 0.3 };
    }

    /// <summary>For the sum of two kernels, whose errors add.</summary>
    public Accuracy Plus(Accuracy other) => this with
    {
        Signal = Signal + other.Signal,
        Growth = ((Growth * Signal) + (other.Growth * other.Signal)) / (Signal + other.Signal),
    };

    /// <summary>The kernel changes by much within the lag that probed it, so the rate is only a lower bound.</summary>
    public bool IsSpiky { get; init; }

    /// <summary>Whether a likelihood could be accepted at all. It saves work that would be thrown away.</summary>
    public bool IsWorthTrying(in Tolerance tolerance) =>
        RelativeRounding
        < (tolerance.HasContour ? 0.01 : Math.Clamp(2 * tolerance.Absolute / Count, Tolerance.Relative, 0.01));

    /// <summary>An upper bound on χ², as ln det K ≥ N ln σ².</summary>
    public double ChiSquare(double logLikelihood) =>
        Math.Max(0, (-2 * logLikelihood) - (Count * (Math.Log(Noise) + GaussianSum.LogTwoPi)));

    /// <summary>Steps aside from a row's sums unless the tolerance allows their error.</summary>
    /// <param name="sums">The sums. The first becomes NaN if they do not stand.</param>
    /// <param name="value">Their log density.</param>
    /// <param name="tolerance">What is allowed.</param>
    /// <param name="approximation">The solver's own error, beyond rounding.</param>
    public void Judge(Span<double> sums, double value, in Tolerance tolerance, double approximation = 0)
    {
        double error = approximation + (RelativeRounding * (ChiSquare(value) + Count) / 2);
        sums[0] = double.IsFinite(value) && tolerance.Allows(value, error) ? sums[0] : double.NaN;
    }
}
