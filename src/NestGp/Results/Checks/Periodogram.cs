namespace NestGp.Results;

/// <summary>The best level + Cos cos(2πf t) + Sin sin(2πf t) at one frequency f.</summary>
/// <param name="Frequency">f.</param>
/// <param name="Power">The weighted variance that it explains.</param>
/// <param name="Cos">The cosine's coefficient.</param>
/// <param name="Sin">The sine's coefficient.</param>
internal readonly record struct Sinusoid(double Frequency, double Power, double Cos, double Sin);

/// <summary>Weighted least-squares fits of a sinusoid and a level: the generalised Lomb–Scargle periodogram.</summary>
internal sealed class Periodogram
{
    /// <summary>Trial frequencies in the width of one peak, which is 1/T over a span T.</summary>
    public const int Oversampling = 4;

    /// <summary>
    /// Each halving finds a peak's frequency twice as well; these serve a signal 1,000 times its noise.
    /// </summary>
    private const int Halvings = 12;

    private readonly double[] _times;
    private readonly double[] _weights;
    private readonly double[] _values;

    public Periodogram(double[] times, double[] values, double[] weights)
    {
        double total = weights.Sum(), mean = values.Zip(weights, (value, weight) => value * weight).Sum() / total;
        (_times, _weights) = (times, Array.ConvertAll(weights, weight => weight / total));
        _values = Array.ConvertAll(values, value => value - mean);
    }

    /// <summary>The highest peaks between two frequencies, the highest first.</summary>
    public IEnumerable<Sinusoid> Highest(int count, double from, double to)
    {
        double step = 1 / (Oversampling * (_times.Max() - _times.Min()));
        Sinusoid[] scan = Scan(from, step, (int)Math.Max(0, (to - from) / step));
        return Enumerable.Range(1, Math.Max(0, scan.Length - 2))
            .Where(i => scan[i].Power > scan[i - 1].Power && scan[i].Power >= scan[i + 1].Power)
            .OrderByDescending(i => scan[i].Power)
            .Take(count)
            .Select(i => Enumerable.Range(1, Halvings).Select(halving => Math.ScaleB(step, -halving)).Aggregate(
                scan[i], (best, finer) => Scan(best.Frequency - finer, finer, 3).MaxBy(fit => fit.Power)));
    }

    /// <summary>The spectral window, from 0 to 1: how nearly the times repeat at this frequency.</summary>
    public double Window(double frequency) => double.Hypot(
        _times.Zip(_weights, (time, weight) => weight * double.CosPi(2 * frequency * time)).Sum(),
        _times.Zip(_weights, (time, weight) => weight * double.SinPi(2 * frequency * time)).Sum());

    /// <summary>Each point's phase is turned from one frequency to the next, which takes no sines.</summary>
    private Sinusoid[] Scan(double first, double step, int count)
    {
        var phases = Array.ConvertAll(_times, time => double.SinCosPi(2 * first * time));
        var turns = Array.ConvertAll(_times, time => double.SinCosPi(2 * step * time));
        var fits = new Sinusoid[count];
        for (int k = 0; k < count; k++)
        {
            double c = 0, s = 0, cc = 0, cs = 0, yc = 0, ys = 0;
            for (int i = 0; i < phases.Length; i++)
            {
                ((double sin, double cos), (double turnSin, double turnCos)) = (phases[i], turns[i]);
                double wc = _weights[i] * cos, ws = _weights[i] * sin;
                (c, s, cc, cs) = (c + wc, s + ws, cc + (wc * cos), cs + (wc * sin));
                (yc, ys) = (yc + (wc * _values[i]), ys + (ws * _values[i]));
                phases[i] = ((sin * turnCos) + (cos * turnSin), (cos * turnCos) - (sin * turnSin));
            }

            // The normal equations about the means. They are singular where every point has one of two phases.
            double ss = 1 - cc - (s * s);
            (cc, cs) = (cc - (c * c), cs - (c * s));
            double determinant = (cc * ss) - (cs * cs);
            (double a, double b) = determinant > 1e-9
                ? (((yc * ss) - (ys * cs)) / determinant, ((ys * cc) - (yc * cs)) / determinant)
                : (0, 0);
            fits[k] = new Sinusoid(first + (k * step), (a * yc) + (b * ys), a, b);
        }

        return fits;
    }
}
