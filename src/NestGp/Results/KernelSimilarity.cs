using MathNet.Numerics.Statistics;
using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Results;

/// <summary>The similarity Δ of a reconstructed kernel to a known one (Kroupa et al. 2024, Appendix G).</summary>
internal static class KernelSimilarity
{
    private const int Samples = 1000;

    /// <summary>
    /// Δ(t_j) = Σ_{t_i ≤ t_j} p_i(k(0, t_i)) / N, with p_i the density of N posterior kernels at t_i.
    /// </summary>
    public static double[] Of(FitResult result, Kernel reference, ReadOnlySpan<double> lags, RandomStream random)
    {
        if (result.Data.Dimensions > 1)
        {
            throw new InputException("The similarity of kernels needs x in one dimension.");
        }

        Model known =
            ModelSet.Single(result.Data, reference, "zero", "white(sigma=1)", null, result.Run.Setup.Components);
        if (known.Free.Count > 0)
        {
            throw new InputException(
                $"The reference kernel needs a number for every argument, but {known.Free[0].Name} is free.");
        }

        Points places = result.Data.PointsAt(lags);
        double[] truth = new double[places.Count], similarity = new double[places.Count];
        new SeriesLikelihood(new ModelLikelihood(known), 0).Kernel([], places, truth);
        Pick[] picks = Resampling.Equal(result.Joint, Samples, random);
        double sum = 0, scale = truth.DefaultIfEmpty().Max();
        foreach (int[] stretch in Enumerable.Range(0, places.Count).OrderBy(i => places.X[i]).Chunk(256))
        {
            Points some = places.Select(stretch);
            double[][] curves = Array.ConvertAll(picks, pick =>
            {
                Member member = result.Joint.Members[pick.Member];
                double[] curve = new double[stretch.Length];
                member.Likelihood.Kernel(member.Theta(pick.Sample), some, curve);
                return curve;
            });
            foreach ((int j, int place) in stretch.Index())
            {
                sum += Density(Array.ConvertAll(curves, curve => curve[j]), truth[place], scale) / Samples;
                similarity[place] = sum;
            }
        }

        return similarity;
    }

    /// <summary>
    /// A Gaussian kernel density estimate with Scott's bandwidth. Kernels that have decayed to zero are the appendix's
    /// delta function: they keep their share of the probability, and add no density.
    /// </summary>
    private static double Density(double[] values, double at, double scale)
    {
        double[] spread = Array.FindAll(values, value => Math.Abs(value) > 1e-100 * scale);
        double bandwidth = spread.StandardDeviation() * Math.Pow(spread.Length, -0.2);
        return bandwidth > 0
            ? spread.Sum(value => KernelDensity.GaussianKernel((at - value) / bandwidth)) / bandwidth / values.Length
            : 0;
    }
}
