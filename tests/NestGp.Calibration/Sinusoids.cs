using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;
using NestGp.Sampling;

namespace NestGp.Calibration;

/// <summary>
/// Sinusoids in unit noise at random times. A circular orbit whose K has a Rayleigh prior is A cos + B sin with
/// normal A and B, and so is the kernel Cos at a given amplitude. Their evidence is then a closed form at given
/// frequencies, which are summed over.
/// </summary>
internal sealed class Sinusoids
{
    public const string Orbit = "keplerian(period=loguniform(1, 10), semi_amplitude=rayleigh(2, 20), eccentricity=0)";
    public const string Cosine = "Cos(uniform(0.5, 4), loguniform(1, 10))";

    private const double Span = 50, OrbitScale = 2;

    /// <summary>
    /// The step in frequency is about a peak's standard deviation, where the midpoint rule is exact to 1e-8.
    /// </summary>
    private const int Frequencies = 700;

    private readonly double[] _x;
    private readonly double[] _y;
    private readonly (double[] Cos, double[] Sin, double LogMass)[] _waves;

    /// <param name="seed">Of the times and the noise.</param>
    /// <param name="signals">The amplitude and period of each sinusoid.</param>
    public Sinusoids(int seed, params (double Amplitude, double Period)[] signals)
    {
        var random = new Random(seed);
        _x = [.. Enumerable.Range(0, 50).Select(_ => Span * random.NextDouble())];
        _y = Array.ConvertAll(_x, x => Normal.Sample(random, 0, 1)
            + signals.Sum(signal => signal.Amplitude * Math.Sin((Math.Tau * x / signal.Period) + signal.Period)));
        const double Step = 0.9 / Frequencies;
        _waves = [.. Enumerable.Range(0, Frequencies).Select(i => 0.1 + ((i + 0.5) * Step)).Select(f => (
            Array.ConvertAll(_x, x => Math.Cos(Math.Tau * f * x)),
            Array.ConvertAll(_x, x => Math.Sin(Math.Tau * f * x)),
            Math.Log(Step / (f * Math.Log(10)))))];
    }

    public Dataset Data => new(_x, _y, Generate.Repeat(_x.Length, 1.0));

    /// <summary>The standard deviations that A and B may have, with their log prior masses.</summary>
    public static (double Scale, double LogMass)[] OfOrbit => [(OrbitScale, 0)];

    /// <inheritdoc cref="OfOrbit"/>
    public static (double Scale, double LogMass)[] OfCosine => new GaussLegendreRule(0.5, 4, 12) is var rule
        ? [.. rule.Abscissas.Zip(rule.Weights, (amplitude, weight) => (amplitude, Math.Log(weight / 3.5)))]
        : [];

    /// <summary>
    /// One signal, which the kernel may take alone, or the kernel or an orbit may take beside the other.
    /// </summary>
    public static Problem Rivals()
    {
        var sample = new Sinusoids(1, (1.4, 3.3));
        return Problem.OfProcesses(
            sample.Data,
            new FitOptions { Kernels = [Cosine], Means = ["zero(weight=0.05)", Orbit], Noises = ["errors"] },
            [sample.LogEvidence(OfCosine), sample.LogEvidence(OfCosine, OfOrbit)]);
    }

    /// <summary>A clear signal and a doubtful one, with one orbit or two.</summary>
    public static Problem Orbits()
    {
        var sample = new Sinusoids(2, (1.6, 2.3), (0.8, 5.9));
        return Problem.OfProcesses(
            sample.Data,
            new FitOptions { Kernels = ["none"], Means = [Orbit, $"{Orbit} + {Orbit}"], Noises = ["errors"] },
            [sample.LogEvidence(OfOrbit), sample.LogEvidence(OfOrbit, OfOrbit)]);
    }

    /// <summary>The evidence of one sinusoid.</summary>
    public double LogEvidence((double Scale, double LogMass)[] first) => NoiseAlone() + LogSum.Of(
        from wave in _waves
        from prior in first
        select wave.LogMass + prior.LogMass + Gain(Sums(wave.Cos, wave.Sin), prior.Scale));

    /// <summary>The evidence of two, over both frequencies, and so with both labellings.</summary>
    public double LogEvidence((double Scale, double LogMass)[] first, (double Scale, double LogMass)[] second)
    {
        Normals[] own = Array.ConvertAll(_waves, wave => Sums(wave.Cos, wave.Sin));
        IEnumerable<double> Terms(int i, int j)
        {
            var ((c1, s1, mass1), (c2, s2, mass2)) = (_waves[i], _waves[j]);
            (double cc, double cs, double sc, double ss) = (Dot(c1, c2), Dot(c1, s2), Dot(s1, c2), Dot(s1, s2));
            foreach ((double scale, double logMass) in first)
            {
                // Integrating the first sinusoid out takes uᵀ(H + I/s²)⁻¹v from each sum u·v of the second.
                Normals a = own[i], b = own[j];
                (double p, double q) = (a.Cc + (1 / (scale * scale)), a.Ss + (1 / (scale * scale)));
                double Taken(double u1, double u2, double v1, double v2) =>
                    ((q * u1 * v1) - (a.Cs * ((u1 * v2) + (u2 * v1))) + (p * u2 * v2)) / ((p * q) - (a.Cs * a.Cs));
                var left = new Normals(
                    b.Cy - Taken(cc, sc, a.Cy, a.Sy),
                    b.Sy - Taken(cs, ss, a.Cy, a.Sy),
                    b.Cc - Taken(cc, sc, cc, sc),
                    b.Cs - Taken(cc, sc, cs, ss),
                    b.Ss - Taken(cs, ss, cs, ss));
                double known = mass1 + mass2 + logMass + Gain(a, scale);
                foreach ((double otherScale, double otherMass) in second)
                {
                    yield return known + otherMass + Gain(left, otherScale);
                }
            }
        }

        IEnumerable<int> all = Enumerable.Range(0, Frequencies);
        return NoiseAlone() + LogSum.Of(all.Select(i => LogSum.Of(all.SelectMany(j => Terms(i, j)))));
    }

    /// <summary>½ bᵀ(H + I/s²)⁻¹b − ½ ln det(I + s²H).</summary>
    private static double Gain(Normals sums, double scale)
    {
        (double p, double q) = (sums.Cc + (1 / (scale * scale)), sums.Ss + (1 / (scale * scale)));
        double determinant = (p * q) - (sums.Cs * sums.Cs);
        double fit = (q * sums.Cy * sums.Cy) - (2 * sums.Cs * sums.Cy * sums.Sy) + (p * sums.Sy * sums.Sy);
        return ((fit / determinant) - Math.Log(determinant * Math.Pow(scale, 4))) / 2;
    }

    private static double Dot(double[] a, double[] b) => System.Numerics.Tensors.TensorPrimitives.Dot<double>(a, b);

    private double NoiseAlone() => _y.Sum(y => Normal.PDFLn(0, 1, y));

    private Normals Sums(double[] cos, double[] sin) =>
        new(Dot(cos, _y), Dot(sin, _y), Dot(cos, cos), Dot(cos, sin), Dot(sin, sin));

    /// <summary>The sums of the normal equations: b = (Cy, Sy), and H.</summary>
    private readonly record struct Normals(double Cy, double Sy, double Cc, double Cs, double Ss);
}
