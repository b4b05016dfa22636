using MathNet.Numerics.LinearAlgebra;

namespace NestGp.Sampling;

/// <summary>
/// The Gaussian that the values of a log density point to. A quadratic g·y − ½ yᵀH y is fitted to them by least
/// squares, in coordinates y in which the draws are round; its peak is at H⁻¹g, with the covariance H⁻¹. Weights can
/// move a population only as far as its own draws reach, while this follows a thin ridge many widths beyond them.
/// </summary>
internal static class NewtonStep
{
    /// <summary>Above this a quadratic has more coefficients than a round has draws to spare.</summary>
    private const int MostDimensions = 12;

    /// <summary>The Gaussian is at most this many times as wide as the draws, in any direction.</summary>
    private const double MostWidening = 3;

    /// <summary>Its centre is at most this many of their widths away.</summary>
    private const double LongestStep = 8;

    /// <summary>The quadratic must explain all but this share of the variance of the values.</summary>
    private const double MostUnexplained = 0.25;

    /// <summary>
    /// Null if a quadratic does not fit.
    /// </summary>
    /// <param name="points">The draws.</param>
    /// <param name="logDensities">The log density at each. The highest are used.</param>
    public static Whitening? From(double[][] points, double[] logDensities)
    {
        int d = points[0].Length, terms = (d + 1) * (d + 2) / 2, count = (4 * terms) + 8;
        int[] best = [.. Enumerable.Range(0, points.Length).Where(i => double.IsFinite(logDensities[i]))
            .OrderByDescending(i => logDensities[i]).Take(count)];
        if (d > MostDimensions || best.Length < count)
        {
            return null;
        }

        Whitening frame = Whitening.Fit(Array.ConvertAll(best, i => points[i]));
        double[] values = Array.ConvertAll(best, i => logDensities[i] - logDensities[best[0]]);
        double[][] rows = Array.ConvertAll(best, i => Terms(frame, points[i]));
        Matrix<double> design = CreateMatrix.DenseOfRowArrays(rows);
        Vector<double> heights = CreateVector.Dense(values);
        Matrix<double> normal =
            design.TransposeThisAndMultiply(design) + CreateMatrix.DenseDiagonal(terms, 1e-6 * count);
        Vector<double> fitted = normal.LU().Solve(design.TransposeThisAndMultiply(heights));
        double mean = values.Average(), variance = values.Sum(value => (value - mean) * (value - mean));
        if (!(Math.Pow(((design * fitted) - heights).L2Norm(), 2) < MostUnexplained * variance))
        {
            return null;
        }

        Matrix<double> curvature = CreateMatrix.Dense(
            d, d, (i, j) => -fitted[1 + d + (Math.Max(i, j) * (Math.Max(i, j) + 1) / 2) + Math.Min(i, j)]);
        var eigen = curvature.Evd(Symmetricity.Symmetric);
        Vector<double> variances =
            eigen.D.Diagonal().Map(value => 1 / Math.Max(value, 1 / (MostWidening * MostWidening)));
        Matrix<double> covariance =
            (eigen.EigenVectors * CreateMatrix.DenseOfDiagonalVector(variances))
                .TransposeAndMultiply(eigen.EigenVectors);
        Vector<double> slope = fitted.SubVector(1, d), step = covariance * slope;
        step *= Math.Min(1, LongestStep / step.L2Norm());
        return double.IsFinite(step.Sum()) ? frame.Refined(step.ToArray(), covariance.ToRowMajorArray(), out _) : null;
    }

    /// <summary>1, each yᵢ, and each yᵢyⱼ with j ≤ i, halved where j = i.</summary>
    private static double[] Terms(Whitening frame, double[] point)
    {
        int d = point.Length;
        double[] terms = new double[(d + 1) * (d + 2) / 2];
        terms[0] = 1;
        frame.Whiten(point, terms.AsSpan(1, d));
        for (int i = 0, at = 1 + d; i < d; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                terms[at++] = terms[1 + i] * terms[1 + j] / (i == j ? 2 : 1);
            }
        }

        return terms;
    }
}
