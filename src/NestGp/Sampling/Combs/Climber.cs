using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A rough search for the top of one peak of a comb. It keeps the best point so far and tries random changes of it on
/// all scales, since a peak may need other values of every parameter than the background does.
/// </summary>
/// <param name="start">A point of the model's cube.</param>
/// <param name="logLikelihood">Its log likelihood.</param>
/// <param name="low">The least value of each coordinate.</param>
/// <param name="high">The greatest.</param>
internal sealed class Climber(double[] start, double logLikelihood, double[] low, double[] high)
{
    /// <summary>
    /// It stops after this many tries for each coordinate without gaining 1 in lnL, and after ten times that in all.
    /// </summary>
    private const int Patience = 12;

    private double _milestone = logLikelihood;
    private int _triesAtMilestone;
    private int _tries;

    public double[] Point { get; private set; } = start;

    public double LogLikelihood { get; private set; } = logLikelihood;

    public bool HasStalled =>
        _tries - _triesAtMilestone >= Patience * Point.Length || _tries >= 10 * Patience * Point.Length;

    public double[] Mutate(ref RandomStream random)
    {
        double[] point = [.. Point];
        double scale = 0.5 * Math.Pow(0.02, random.NextUniform());
        int certain = random.NextIndex(point.Length);
        for (int i = 0; i < point.Length; i++)
        {
            if (i == certain || random.NextIndex(point.Length) == 0)
            {
                double moved = point[i] + (scale * (high[i] - low[i]) * random.NextNormal());
                double edge = moved <= low[i] ? low[i] : high[i];
                point[i] = moved > low[i] && moved < high[i] ? moved : (point[i] + edge) / 2;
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
