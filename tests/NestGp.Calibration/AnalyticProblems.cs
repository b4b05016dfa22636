using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using NestGp.Sampling;

namespace NestGp.Calibration;

/// <summary>
/// The field's standard test likelihoods. Each stands beside a small Gaussian with half its evidence, so that there
/// is a probability, 2/3, to get right as well.
/// </summary>
internal static class AnalyticProblems
{
    private const double LogRootTwoPi = Constants.LogSqrt2Pi;

    public delegate double PointLikelihood(ReadOnlySpan<double> cube);

    public static SamplerModel Model(int dimensions, PointLikelihood likelihood) => new(dimensions, (cube, result) =>
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = likelihood(cube.Slice(i * dimensions, dimensions));
        }
    });

    /// <summary>A normalised Gaussian of width 0.05 whose neighbouring coordinates are correlated at 0.8.</summary>
    public static Problem Gaussian(int dimensions)
    {
        double logHeight = -(dimensions * (LogRootTwoPi + Math.Log(0.05))) - ((dimensions - 1) * Math.Log(0.6));
        return Beside(dimensions, 0, u =>
        {
            double sum = Square((u[0] - 0.5) / 0.05);
            for (int i = 1; i < u.Length; i++)
            {
                sum += Square((u[i] - 0.5 - (0.8 * (u[i - 1] - 0.5))) * (1 / 0.03));
            }

            return logHeight - (sum / 2);
        });
    }

    /// <summary>
    /// Two rings of radius 2 and width 0.1 in a square of side 12. Each integrates to its circumference.
    /// </summary>
    public static Problem Shells() => Beside(2, Math.Log(2 * 4 * Math.PI / 144), u =>
    {
        double x = (12 * u[0]) - 6, y = (12 * u[1]) - 6;
        double Ring(double centre) => LogNormal(Math.Sqrt(Square(x - centre) + (y * y)) - 2, 0.1);
        return LogSum.Of(Ring(-3.5), Ring(3.5));
    });

    /// <summary>Eighteen sharp peaks. The midpoint rule converges exponentially on it.</summary>
    public static Problem EggBox()
    {
        static double At(double a, double b) =>
            Math.Pow(2 + (Math.Cos(5 * Math.PI * a) * Math.Cos(5 * Math.PI * b)), 5);
        const int Side = 600;
        double logEvidence = LogSum.Of(Enumerable.Range(0, Side * Side)
            .Select(i => At(((i / Side) + 0.5) / Side, ((i % Side) + 0.5) / Side))) - (2 * Math.Log(Side));
        return Beside(2, logEvidence, u => At(u[0], u[1]));
    }

    /// <summary>
    /// Four modes in ten dimensions, half of them skewed, in a cube of side 60 (Beaujean and Caldwell 2013).
    /// </summary>
    public static Problem LogGamma() => Beside(10, -10 * Math.Log(60), u =>
    {
        static double Skewed(double x) => x - Math.Exp(x);
        double first = (60 * u[0]) - 30, second = (60 * u[1]) - 30;
        double sum = LogSum.Of(Skewed(first - 10), Skewed(first + 10)) + LogNormal(Math.Abs(second) - 10, 1)
            - Math.Log(4);
        for (int i = 2; i < 10; i++)
        {
            double x = (60 * u[i]) - 40;
            sum += i < 6 ? Skewed(x) : -(x * x / 2) - LogRootTwoPi;
        }

        return sum;
    });

    /// <summary>v ~ N(0, 1.5²) and five more coordinates ~ N(0, eᵛ), in a cube of side 20.</summary>
    public static Problem Funnel()
    {
        double mass = Integrate.GaussLegendre(
            v => Normal.PDF(0, 1.5, v) * Math.Pow(SpecialFunctions.Erf(10 / Math.Sqrt(2 * Math.Exp(v))), 5), -10, 10,
                256);
        return Beside(6, Math.Log(mass) - (6 * Math.Log(20)), u =>
        {
            double v = (20 * u[0]) - 10, square = 0;
            foreach (double coordinate in u[1..])
            {
                square += Square((20 * coordinate) - 10);
            }

            return LogNormal(v, 1.5) - (square * Math.Exp(-v) / 2) - (5 * (LogRootTwoPi + (v / 2)));
        });
    }

    /// <summary>A Gaussian of width 0.05 that is flat within one standard deviation and beyond three.</summary>
    public static Problem Plateau()
    {
        double area = Math.PI * 0.05 * 0.05, top = Math.Exp(-0.5), floor = Math.Exp(-4.5);
        double evidence = (top * area) + (2 * area * (top - floor)) + (floor * (1 - (9 * area)));
        return Beside(
            2, Math.Log(evidence), u => -Math.Clamp((Square(u[0] - 0.4) + Square(u[1] - 0.6)) / 0.0025, 1, 9) / 2);
    }

    private static Problem Beside(int dimensions, double logEvidence, PointLikelihood likelihood)
    {
        double rival = logEvidence - Math.Log(2);
        return new Problem(
            [Model(dimensions, likelihood),
                Model(2, u => rival + LogNormal(u[0] - 0.4, 0.05) + LogNormal(u[1] - 0.5, 0.02))],
            [logEvidence, rival]);
    }

    private static double LogNormal(double x, double width) =>
        -(Square(x / width) / 2) - LogRootTwoPi - Math.Log(width);

    private static double Square(double x) => x * x;
}
