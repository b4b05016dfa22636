using MathNet.Numerics;

namespace NestGp.Tests.Solvers.StateSpace;

/// <summary>A Gaussian process by dense elimination in <see cref="Exact"/> arithmetic.</summary>
internal sealed class ExactProcess
{
    /// <summary>
    /// Eliminates the data from the joint covariance of the data, the places, and a last row that is y.
    /// </summary>
    public ExactProcess(Func<Exact, Exact, Exact> kernel, double[] x, double[] y, double sigma, double[] places)
    {
        double[] all = [.. x, .. places];
        Exact[][] rows =
        [
            .. all.Select((at, i) => all[..(i + 1)].Select(other => kernel(at, other)).ToArray()),
            [.. y.Select(value => (Exact)value), .. new Exact[places.Length + 1]],
        ];
        double logDeterminant = 0;
        for (int k = 0; k < x.Length; k++)
        {
            Exact pivot = rows[k][k] + ((Exact)sigma * sigma);
            logDeterminant += Math.Log(2 * Math.PI * pivot.Rounded);
            for (int i = k + 1; i < rows.Length; i++)
            {
                Exact factor = rows[i][k] / pivot;
                for (int j = k + 1; j <= i; j++)
                {
                    rows[i][j] -= factor * rows[j][k];
                }
            }
        }

        LogLikelihood = (rows[^1][^1].Rounded - logDeterminant) / 2;
        Mean = [.. rows[^1][x.Length..^1].Select(value => -value.Rounded)];
        Variance = [.. rows[x.Length..^1].Select(row => row[^1].Rounded)];
    }

    public double LogLikelihood { get; }

    public double[] Mean { get; }

    public double[] Variance { get; }

    /// <summary>Rasmussen and Williams (2006), equation 4.16.</summary>
    public static Func<Exact, Exact, Exact> Matern(int p, double amplitude, double length)
    {
        Exact rate = ((Exact)((2 * p) + 1)).Sqrt() / length;
        return (a, b) =>
        {
            Exact s = (a - b).Abs() * rate, sum = 0;
            for (int i = 0; i <= p; i++)
            {
                sum = (sum * 2 * s) + Math.Round(SpecialFunctions.Factorial(p + i) / SpecialFunctions.Factorial(i)
                    / SpecialFunctions.Factorial(p - i));
            }

            return sum * amplitude * amplitude * SpecialFunctions.Factorial(p) / SpecialFunctions.Factorial(2 * p)
                * Exact.Decay(s);
        };
    }

    public static Func<Exact, Exact, Exact> Oscillator(double amplitude, double period, Exact damping) =>
        (a, b) => Exact.Oscillator(damping, 2 * Exact.Pi * (a - b).Abs() / period) * amplitude * amplitude;

    public static Func<Exact, Exact, Exact> Line(double offset, double slope, double origin) =>
        (a, b) => ((Exact)offset * offset) + ((a - origin) * (b - origin) * slope * slope);
}
