using MathNet.Numerics.LinearAlgebra;

namespace NestGp.Sampling;

/// <summary>
/// A proposal that spreads its draws evenly in ln X, from the prior down to a posterior. In probit space the prior is
/// N(0, I) and the posterior is taken as N(m, C). Between them lie prior^(1−t) × posterior^t, which along an axis of C
/// with variance λ have the variance v = 1/(1 − t + t/λ) and the mean v t m/λ.
/// </summary>
internal static class PathProposal
{
    /// <summary>A component's draws spread over about this many nats of volume.</summary>
    private const double NatsPerRung = 2;

    private const int MostRungs = 32;

    /// <param name="posterior">Points of the posterior, in probit space.</param>
    /// <param name="depth">−ln X at the last rung.</param>
    public static StudentMixture Between(double[][] posterior, double depth)
    {
        int d = posterior[0].Length;
        Whitening fit = Whitening.Fit(posterior);
        double[] column = new double[d];
        var svd = CreateMatrix.DenseOfColumnArrays(Enumerable.Range(0, d).Select(j =>
        {
            fit.Axis(j, column);
            return column.ToArray();
        })).Svd();
        double[] variances = [.. svd.S.Select(width => Math.Clamp(width * width, 1e-24, 1))];
        double[] means = [.. svd.U.TransposeThisAndMultiply(CreateVector.DenseOfArray(fit.Centre))];
        (double Variance, double Mean) Along(int axis, double t)
        {
            double variance = 1 / (1 - t + (t / variances[axis]));
            return (variance, variance * t * means[axis] / variances[axis]);
        }

        // The divergence from the prior is about −ln X.
        double Divergence(double t) => Enumerable.Range(0, d).Select(axis => Along(axis, t))
            .Sum(axis => (axis.Variance + (axis.Mean * axis.Mean) - 1 - Math.Log(axis.Variance)) / 2);
        StudentComponent Rung(double divergence)
        {
            (double low, double high) = (1e-26, 1);
            while (high > 1.1 * low)
            {
                double middle = Math.Sqrt(low * high);
                (low, high) = Divergence(middle) < divergence ? (middle, high) : (low, middle);
            }

            double[] centre = new double[d], covariance = new double[d * d];
            for (int axis = 0; axis < d; axis++)
            {
                (double variance, double mean) = Along(axis, high);
                double[] direction = svd.U.Column(axis).ToArray();
                for (int i = 0; i < d; i++)
                {
                    centre[i] += direction[i] * mean;
                    for (int j = 0; j <= i; j++)
                    {
                        covariance[(i * d) + j] += direction[i] * variance * direction[j];
                    }
                }
            }

            return new StudentComponent(Whitening.Round(d, 0, 1).Refined(centre, covariance, out _), 1);
        }

        int rungs = (int)Math.Min(Math.Ceiling(depth / NatsPerRung), MostRungs);
        return new StudentMixture(
        [
            new StudentComponent(Whitening.Round(d, 0, 1), 1 + (0.1 * rungs)),
            .. Enumerable.Range(1, rungs).Select(rung => Rung(depth * rung / rungs)),
        ]);
    }
}
