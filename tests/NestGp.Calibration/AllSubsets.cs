namespace NestGp.Calibration;

/// <summary>
/// The likelihood of a Gaussian process with outliers as the plain sum over all 2ᴺ subsets, by a Cholesky factor that
/// grows a row at a time. It shares no code with the library.
/// </summary>
internal sealed class AllSubsets
{
    private readonly double[,] _kernel, _factor;
    private readonly double[] _residuals, _variances, _whitened, _logWeights;
    private readonly double _fraction, _scale;

    /// <param name="kernel">The covariance of the process.</param>
    /// <param name="residuals">y less the mean.</param>
    /// <param name="variances">The noise variances of good points.</param>
    /// <param name="fraction">The probability of an outlier.</param>
    /// <param name="scale">The factor on an outlier's standard deviation.</param>
    public AllSubsets(double[,] kernel, double[] residuals, double[] variances, double fraction, double scale)
    {
        int count = residuals.Length;
        (_kernel, _residuals, _variances, _fraction, _scale) = (kernel, residuals, variances, fraction, scale);
        (_factor, _whitened, _logWeights) = (new double[count, count], new double[count], new double[1 << count]);
        Extend(0, 0, 0);
        double largest = _logWeights.Max();
        LogLikelihood = largest + Math.Log(_logWeights.Sum(logWeight => Math.Exp(logWeight - largest)));
    }

    public double LogLikelihood { get; }

    /// <summary>The posterior probability of each subset. Bit i of its index says whether point i is in it.</summary>
    public double[] SubsetProbabilities =>
        Array.ConvertAll(_logWeights, logWeight => Math.Exp(logWeight - LogLikelihood));

    /// <summary>The probability that each point is an outlier.</summary>
    public double[] Probabilities
    {
        get
        {
            double[] subsets = SubsetProbabilities;
            return [.. _residuals.Select((_, i) => subsets.Where((_, subset) => (subset >> i & 1) != 0).Sum())];
        }
    }

    private void Extend(int point, int subset, double logWeight)
    {
        if (point == _residuals.Length)
        {
            _logWeights[subset] = logWeight;
            return;
        }

        double latent = _kernel[point, point], miss = _residuals[point];
        for (int j = 0; j < point; j++)
        {
            double value = _kernel[point, j];
            for (int k = 0; k < j; k++)
            {
                value -= _factor[point, k] * _factor[j, k];
            }

            _factor[point, j] = value /= _factor[j, j];
            (latent, miss) = (latent - (value * value), miss - (value * _whitened[j]));
        }

        for (int bad = 0; bad < 2; bad++)
        {
            double sd =
                _factor[point, point] = Math.Sqrt(latent + (_variances[point] * (bad == 1 ? _scale * _scale : 1)));
            double z = _whitened[point] = miss / sd, prior = bad == 1 ? _fraction : 1 - _fraction;
            Extend(point + 1, subset | (bad << point), logWeight + Math.Log(
                prior / sd / Math.Sqrt(2 * Math.PI)) - (z * z / 2));
        }
    }
}
