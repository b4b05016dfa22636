using NestGp.Models;

namespace NestGp.Means;

/// <summary>
/// Derivatives of a mean that has no formula for them, by central differences with a step for each point.
/// </summary>
internal static class Differences
{
    private const int Levels = 22;

    /// <summary>Weights of f(x + kh) for k = −3 … 3, exact for polynomials of degree 6.</summary>
    private static readonly double[][] Stencils =
    [
        [-1.0 / 60, 3.0 / 20, -3.0 / 4, 0, 3.0 / 4, -3.0 / 20, 1.0 / 60],
        [1.0 / 90, -3.0 / 20, 3.0 / 2, -49.0 / 18, 3.0 / 2, -3.0 / 20, 1.0 / 90],
        [1.0 / 8, -1, 13.0 / 8, 0, -13.0 / 8, 1, -1.0 / 8],
    ];

    /// <param name="mean">The function.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="points">The places.</param>
    /// <param name="order">1, 2 or 3.</param>
    /// <param name="scale">The largest distance over which the function might be simple.</param>
    /// <param name="result">Receives the derivatives.</param>
    public static void Derivative(
        MeanFunction mean, ReadOnlySpan<double> arguments, Points points, int order, double scale, Span<double> result)
    {
        // The steps have few bits, so that x + kh is exact. They double, and a larger one is believed only while it
        // agrees with the smaller ones: one that spans whole cycles of the function would look converged too.
        double step = Math.ScaleB(91.0 / 128, Math.ILogB(scale) - Levels - 1);
        double[] previous = new double[points.Count], best = new double[points.Count];
        Array.Fill(previous, double.NaN);
        Array.Fill(best, double.PositiveInfinity);
        result.Fill(double.NaN);
        for (int level = 0; level < Levels; level++, step *= 2)
        {
            var (estimates, rounding) = Estimate(mean, arguments, points, order, step);
            for (int i = 0; i < result.Length; i++)
            {
                double error = Math.Abs(estimates[i] - previous[i]) + rounding[i];
                bool resolved = step > 4e-14 * Math.Abs(points.X[i]);
                if (resolved && error < best[i] && !(Math.Abs(estimates[i] - result[i]) > 100 * best[i]))
                {
                    (result[i], best[i]) = (previous[i], error);
                }
            }

            previous = estimates;
        }
    }

    private static (double[] Estimates, double[] Rounding) Estimate(
        MeanFunction mean, ReadOnlySpan<double> arguments, Points points, int order, double step)
    {
        double[] estimates = new double[points.Count], rounding = new double[points.Count];
        double[] values = new double[points.Count];
        foreach (var (k, weight) in Stencils[order - 1].Index().Where(node => node.Item != 0))
        {
            double[] x = Array.ConvertAll(points.X, place => place + ((k - 3) * step));
            mean.Evaluate(arguments, new Points([x], points.Groups, points.Columns), values);
            double factor = weight / Math.Pow(step, order);
            for (int i = 0; i < x.Length; i++)
            {
                estimates[i] += factor * values[i];
                rounding[i] += 1e-15 * Math.Abs(factor * values[i]);
            }
        }

        return (estimates, rounding);
    }
}
