using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A rough search for the top of one peak of a comb. It keeps the best point so far and tries random changes of it on
/// all scales, since a peak may need other values of the other parameters than the background does.
/// </summary>
/// <param name="start">A point of the model's cube.</param>
/// <param name="logLikelihood">Its log likelihood.</param>
/// <param name="dimension">The comb's coordinate.</param>
/// <param name="window">The range of that coordinate in which it stays.</param>
/// <param name="others">The other coordinates that it changes.</param>
internal sealed class Climber(
    double[] start, double logLikelihood, int dimension, (double Low, double High) window, int[] others)
{
    /// <summary>
    /// It stops after this many tries for each coordinate without gaining 1 in lnL, and after ten times that in all.
    /// </summary>
    private const int Patience = 12;

    /// <summary>A step is from half of a coordinate's range down to this share of that.</summary>
    private const double FinestStep = 0.02;

    private readonly int[] _moving = [dimension, .. others];
    private double _milestone = logLikelihood;
    private int _triesAtMilestone;
    private int _tries;

    public double[] Point { get; private set; } = start;

    public double LogLikelihood { get; private set; } = logLikelihood;

    public int Dimension => dimension;

    public double Width => window.High - window.Low;

    public bool HasStalled =>
        _tries - _triesAtMilestone >= Patience * _moving.Length || _tries >= 10 * Patience * _moving.Length;

    public bool Moves(int coordinate) => _moving.Contains(coordinate);

    /// <summary>The best point with one coordinate changed, and on average one more.</summary>
    public double[] Mutate(ref RandomStream random)
    {
        double[] point = [.. Point];
        double scale = 0.5 * Math.Pow(FinestStep, random.NextUniform());
        int certain = _moving[random.NextIndex(_moving.Length)];
        foreach (int i in _moving)
        {
            if (i == certain || random.NextIndex(_moving.Length) == 0)
            {
                (double low, double high) = i == dimension ? window : (0, 1);
                double moved = point[i] + (scale * (high - low) * random.NextNormal());
                point[i] = moved > low && moved < high ? moved : (point[i] + (moved <= low ? low : high)) / 2;
            }
        }

        return point;
    }

    public void Learn(double[] point, double value)
    {
        _tries++;
        (Point, LogLikelihood) = value > LogLikelihood ? (point, value) : (Point, LogLikelihood);
        (_milestone, _triesAtMilestone) = value > _milestone + 1 ? (value, _tries) : (_milestone, _triesAtMilestone);
    }
}
