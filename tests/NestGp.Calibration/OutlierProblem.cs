using System.Numerics;
using MathNet.Numerics.Integration;

namespace NestGp.Calibration;

/// <summary>
/// Sixteen points, which is more than the library enumerates, with a bad first point and two bad ones side by side
/// after a gap. Each evidence is the sum over all 2¹⁶ subsets, with the level integrated in closed form, and the
/// amplitude, the scale and the fraction by Gauss-Legendre quadrature.
/// </summary>
internal static class OutlierProblem
{
    private const double Length = 6, LevelSd = 5;

    private static readonly double[] X =
        [0, 0.7, 1.9, 2.4, 3.6, 4.1, 5.3, 6.2, 13, 13.6, 14.5, 15.7, 16.1, 17.4, 18.2, 19];

    private static readonly double[] Y =
        [9.8, 1.6, 3.9, 3.1, 5.6, 4.4, 5.9, 4.3, 3.9, 2.7, -4.6, -3.4, -5.1, -3.3, 0.6, -2.4];

    public static Problem Create() => Problem.OfProcesses(
        new Dataset(X, Y, [1.0]),
        new FitOptions
        {
            Kernels = [$"M32(loguniform(1, 30), {Length})", $"SE(loguniform(1, 30), {Length})"],
            Means = [$"constant(normal(0, {LevelSd}))"],
            Noises = ["outliers(loguniform(0.02, 0.3), loguniform(3, 30), 0)"],
        },
        [LogEvidence(
            r => (1 + (Math.Sqrt(3) * r)) * Math.Exp(-Math.Sqrt(3) * r)), LogEvidence(r => Math.Exp(-r * r / 2))]);

    private static double LogEvidence(Func<double, double> correlation)
    {
        // With a fraction of ½ every subset has the prior 2⁻ᴺ, which that of its size then replaces.
        int n = X.Length;
        double[] priors =
        [
            .. Enumerable.Range(0, n + 1).Select(bad => Math.Pow(2, n)
                * Average(f => Math.Pow(f, bad) * Math.Pow(1 - f, n - bad), 0.02, 0.3, 32)),
        ];
        double Likelihood(double amplitude, double scale)
        {
            double[,] kernel = new double[n, n];
            for (int at = 0; at < n * n; at++)
            {
                kernel[at / n, at % n] =
                    (LevelSd * LevelSd) + (amplitude * amplitude * correlation(
                        Math.Abs(X[at / n] - X[at % n]) / Length));
            }

            var all = new AllSubsets(kernel, Y, [.. Y.Select(_ => 1.0)], 0.5, scale);
            return Math.Exp(all.LogLikelihood)
                * all.SubsetProbabilities.Select((p, subset) => p * priors[BitOperations.PopCount((uint)subset)]).Sum();
        }

        return Math.Log(Average(amplitude => Average(scale => Likelihood(amplitude, scale), 3, 30, 12), 1, 30, 20));
    }

    /// <summary>The mean of a function under a log-uniform prior.</summary>
    private static double Average(Func<double, double> function, double low, double high, int nodes) =>
        GaussLegendreRule.Integrate(u => function(low * Math.Pow(high / low, u)), 0, 1, nodes);
}
