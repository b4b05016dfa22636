namespace NestGp.Results.Predictions;

/// <summary>
/// Sums the mean and covariance of a Gaussian mixture, ⟨μ⟩ and ⟨Σ⟩ + Cov(μ) (Kroupa et al. 2024, Appendix B), and
/// the sampling error of that mean. Components arrive model after model, and none is kept.
/// </summary>
internal sealed class MixtureMoments(int outputs, bool withCovariance, bool modelWeightsAreExact)
{
    private readonly double[] _mean = new double[outputs];
    private readonly double[] _variance = new double[outputs];
    private readonly double[] _step = new double[outputs];
    private readonly double[]? _covariance = withCovariance ? new double[outputs * outputs] : null;
    private readonly Spread _model = new(outputs);
    private readonly Spread _withinModel = new(outputs);
    private readonly Spread _betweenModels = new(outputs);
    private readonly Neighbours _thinning = new(outputs);
    private readonly double[] _errorVariance = new double[outputs];
    private Member? _member;
    private double _weight;

    public void Add(
        MixtureComponent component,
        ReadOnlySpan<double> mean,
        ReadOnlySpan<double> variance,
        ReadOnlySpan<double> covariance)
    {
        if (component.Member != _member)
        {
            CloseModel();
            _member = component.Member;
            _thinning.Start(mean);
        }

        // West's (1979) update, which subtracts no two large sums.
        double weight = component.Weight, share = weight / (_weight + weight), spread = _weight * share;
        _weight += weight;
        for (int i = 0; i < outputs; i++)
        {
            _step[i] = mean[i] - _mean[i];
            _mean[i] += share * _step[i];
            _variance[i] += (weight * variance[i]) + (spread * _step[i] * _step[i]);
        }

        for (int i = 0; _covariance is not null && i < outputs; i++)
        {
            Span<double> sums = _covariance.AsSpan(i * outputs, i);
            ReadOnlySpan<double> row = covariance.Slice(i * outputs, i);
            double scale = spread * _step[i];
            for (int j = 0; j < sums.Length; j++)
            {
                sums[j] += (weight * row[j]) + (scale * _step[j]);
            }
        }

        _model.Add(weight, mean);
        _withinModel.Add(component.Scatter, mean);
        _thinning.Add(component.Thinning, mean);
    }

    /// <summary>Ends the sums. The covariance is row-major, and its diagonal is the square of Std.</summary>
    public (double[] Mean, double[] Std, double[] MeanError, double[]? Covariance) Finish()
    {
        CloseModel();
        _betweenModels.AddSquaresAbout(_mean, _errorVariance);
        for (int i = 0; _covariance is not null && i < outputs; i++)
        {
            _covariance[(i * outputs) + i] = _variance[i] / _weight;
            for (int j = 0; j < i; j++)
            {
                _covariance[(j * outputs) + i] = _covariance[(i * outputs) + j] /= _weight;
            }
        }

        return (
            _mean,
            Array.ConvertAll(_variance, sum => Math.Sqrt(sum / _weight)),
            Array.ConvertAll(_errorVariance, sum => Math.Sqrt(sum) / _weight),
            _covariance);
    }

    // Var⟨f⟩ = Σ_m [p_m² σ²(ln Z_m) (⟨f⟩_m − ⟨f⟩)² + Σ_k scatter_k (f_k − ⟨f⟩_m)²], and what thinning adds.
    private void CloseModel()
    {
        if (_member is not null)
        {
            double error = modelWeightsAreExact ? 0 : _model.Weight * _member.Posterior.LogEvidence.Error;
            _betweenModels.Add(error * error, _model.Mean);
            _withinModel.AddSquaresAbout(_model.Mean, _errorVariance);
            _thinning.AddSquaresAbout(_model.Mean, _errorVariance);
            _model.Clear();
            _withinModel.Clear();
        }
    }

    /// <summary>Σ (tₖ − tₖ₋₁)² for tₖ = uₖ (fₖ − c), with a centre c that is known only at the end.</summary>
    private sealed class Neighbours(int length)
    {
        private readonly double[] _origin = new double[length], _last = new double[length];
        private readonly double[] _squares = new double[length], _products = new double[length];
        private double _lastFactor, _factorSquares;

        /// <summary>Values are measured from the first, so that no digits are lost to their level.</summary>
        public void Start(ReadOnlySpan<double> first)
        {
            first.CopyTo(_origin);
            Array.ForEach([_last, _squares, _products], Array.Clear);
            (_lastFactor, _factorSquares) = (0, 0);
        }

        public void Add(double factor, ReadOnlySpan<double> values)
        {
            double rise = factor - _lastFactor;
            for (int i = 0; i < values.Length; i++)
            {
                double term = factor * (values[i] - _origin[i]), change = term - _last[i];
                (_squares[i], _products[i]) = (_squares[i] + (change * change), _products[i] + (change * rise));
                _last[i] = term;
            }

            (_lastFactor, _factorSquares) = (factor, _factorSquares + (rise * rise));
        }

        public void AddSquaresAbout(double[] centre, double[] sums)
        {
            for (int i = 0; i < sums.Length; i++)
            {
                double shift = centre[i] - _origin[i];
                sums[i] += Math.Max(_squares[i] + (shift * ((shift * _factorSquares) - (2 * _products[i]))), 0);
            }
        }
    }

    /// <summary>A running weighted mean of vectors, with the squares about it.</summary>
    private sealed class Spread(int length)
    {
        private readonly double[] _squares = new double[length];

        public double[] Mean { get; } = new double[length];

        public double Weight { get; private set; }

        public void Add(double weight, ReadOnlySpan<double> values)
        {
            if (weight > 0)
            {
                double share = weight / (Weight + weight), spread = Weight * share;
                Weight += weight;
                for (int i = 0; i < values.Length; i++)
                {
                    double step = values[i] - Mean[i];
                    Mean[i] += share * step;
                    _squares[i] += spread * step * step;
                }
            }
        }

        /// <summary>sums += Σ weight (value − centre)²</summary>
        public void AddSquaresAbout(double[] centre, double[] sums)
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += _squares[i] + (Weight * (Mean[i] - centre[i]) * (Mean[i] - centre[i]));
            }
        }

        public void Clear()
        {
            Weight = 0;
            Array.Clear(Mean);
            Array.Clear(_squares);
        }
    }
}
