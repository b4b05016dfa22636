using MathNet.Numerics.LinearAlgebra;
using NestGp.Numerics;

namespace NestGp.Tests.Solvers;

/// <summary>
/// Textbook Gaussian-process algebra by MathNet, with the kernels written out from their definitions.
/// </summary>
internal static class Reference
{
    public static readonly string[] KernelNames =
        ["E", "M32", "M52", "M72", "M92", "SE", "RQ", "ESS", "Cos", "L", "QP"];

    static Reference() => MathNet.Numerics.Control.UseSingleThread();

    /// <summary>k(x, x′) with the free parameters in the order of the model string, and the origin of L at 0.</summary>
    public static double Kernel(string name, double[] p, double x, double y)
    {
        double lag = Math.Abs(x - y), r = lag / p[1];
        double Matern(int twiceNu, params double[] coefficients)
        {
            double s = Math.Sqrt(twiceNu) * r;
            return Math.Exp(-s) * coefficients.Reverse().Aggregate((sum, coefficient) => (sum * s) + coefficient);
        }

        double Periodic(double gamma, double period) =>
            Math.Exp(-gamma * Math.Pow(Math.Sin(Math.PI * lag / period), 2));
        return name == "L" ? (p[0] * p[0]) + (p[1] * p[1] * x * y) : p[0] * p[0] * name switch
        {
            "E" => Math.Exp(-r),
            "M32" => Matern(3, 1, 1),
            "M52" => Matern(5, 1, 1, 1 / 3.0),
            "M72" => Matern(7, 1, 1, 2 / 5.0, 1 / 15.0),
            "M92" => Matern(9, 1, 1, 3 / 7.0, 2 / 21.0, 1 / 105.0),
            "SE" => Math.Exp(-r * r / 2),
            "RQ" => Math.Pow(1 + (r * r / (2 * p[2])), -p[2]),
            "ESS" => Periodic(p[1], p[2]),
            "Cos" => Math.Cos(2 * Math.PI * r),
            "QP" => Math.Exp(-r * r / 2) * Periodic(p[2], p[3]),
            _ => throw new ArgumentException(name),
        };
    }

    public static string Spec(string name) => name == "L" ? "L(origin=0)" : name;

    public static Matrix<double> Covariance(string name, double[] p, double[] left, double[] right) =>
        Matrix<double>.Build.Dense(left.Length, right.Length, (i, j) => Kernel(name, p, left[i], right[j]));

    public static Matrix<double> Diagonal(IEnumerable<double> deviations) =>
        Matrix<double>.Build.DenseOfDiagonalArray([.. deviations.Select(sd => sd * sd)]);

    public static Vector<double> Column(IEnumerable<double> values) => Vector<double>.Build.DenseOfEnumerable(values);

    public static double LogDensity(Matrix<double> covariance, IEnumerable<double> residuals)
    {
        var factor = covariance.Cholesky();
        Vector<double> r = Column(residuals);
        return -0.5 * (r.DotProduct(factor.Solve(r)) + factor.DeterminantLn + (r.Count * Math.Log(2 * Math.PI)));
    }

    public static double[] Uniform(int count, double low, double high, int seed)
    {
        var random = new RandomStream((ulong)seed);
        return [.. Enumerable.Range(0, count).Select(_ => low + ((high - low) * random.NextUniform()))];
    }

    /// <summary>A wave with noise, at unsorted places from 0 to 10.</summary>
    public static (double[] X, double[] Y, double[] Errors) Data(int count, int seed = 1)
    {
        double[] x = Uniform(count, 0, 10, seed), scatter = Uniform(count, -0.5, 0.5, seed + 1000);
        double[] y = [.. x.Select((value, i) => 1 + Math.Sin(value) + scatter[i])];
        return (x, y, Uniform(count, 0.25, 0.5, seed + 2000));
    }

    public static double[] Grid(int count, double low, double high) =>
        [.. Enumerable.Range(0, count).Select(i => low + ((high - low) * i / (count - 1)))];

    public static GaussianProcess Process(
        Dataset data, string kernel, string mean = "zero", string noise = "errors", SolverKind solver =
            SolverKind.Auto) =>
        new(data, Spec(kernel), mean, noise, new GaussianProcessOptions { Solver = solver });

    public static void AssertClose(double expected, double actual, double tolerance, string context = "") =>
        Assert.True(
            expected == actual || Math.Abs(expected - actual) <= tolerance * Math.Max(1, Math.Abs(expected)),
            $"Expected {expected:R}, not {actual:R}. {context}");

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach ((int index, (double first, double second)) in expected.Zip(actual).Index())
        {
            AssertClose(first, second, tolerance, $"At index {index}.");
        }
    }
}
