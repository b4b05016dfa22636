using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using static NestGp.Tests.Models.Sample;

namespace NestGp.Tests.Models;

public class EvidenceTests
{
    [Fact]
    public void The_evidence_of_a_sum_of_kernels_agrees_with_quadrature()
    {
        double Covariance(int i, int j, double smooth, double rough)
        {
            double lag = Math.Abs(X[i] - X[j]), periodic = Math.Cos(Math.Tau * lag / 5);
            return (smooth * smooth * Math.Exp(-lag * lag / 32) * periodic) + (rough * rough * Math.Exp(-lag / 0.7))
                + (i == j ? Errors[i] * Errors[i] : 0);
        }

        double expected = LogMean((u, v) => Density(_ => 3.5, (i, j) => Covariance(i, j, 4 * u, 2 * v)));
        AssertEvidence(
            expected, Data, "SE(uniform(0, 4), 4) * Cos(period=5) + E(uniform(0, 2), 0.7)", "constant(3.5)", "errors");
    }

    [Fact]
    public void The_evidence_of_a_fit_with_groups_agrees_with_quadrature()
    {
        // A level with a normal prior integrates out into a block of the covariance.
        static int Group(int row) => row % 3 == 0 ? 1 : 0;
        double Covariance(int i, int j, double[] jitter) => Math.Exp(-Math.Pow(X[i] - X[j], 2) / 2)
            + (Group(i) == Group(j) ? 4 : 0)
            + (i == j ? (Errors[i] * Errors[i]) + Math.Pow(jitter[Group(i)], 2) : 0);
        double expected = LogMean((u, v) => Density(i => 3 + Group(i), (i, j) => Covariance(i, j, [u, 2 * v])));
        AssertEvidence(
            expected,
            new Dataset(X, [.. Y.Select((y, row) => y + (1000 * Group(row)))], Errors, Extras),
            "SE(1, 1)",
            "constant([normal(3, 2), normal(1004, 2)])",
            "jitter([uniform(0, 1), uniform(0, 2)])");
    }

    private static void AssertEvidence(double expected, Dataset data, Kernel kernel, Mean mean, Noise noise)
    {
        var options = new FitOptions { Kernels = [kernel], Means = [mean], Noises = [noise], Seed = 1, Threads = 1 };
        Estimate evidence = Inference.Fit(data, options with { Precision = 0.01 }).LogEvidence;
        Assert.InRange(evidence.Error, 1e-6, 0.01);
        Assert.Equal(expected, evidence.Value, 4 * evidence.Error);
    }

    private static double LogMean(Func<double, double, double> overSquare) =>
        Math.Log(GaussLegendreRule.Integrate(overSquare, 0, 1, 0, 1, order: 32));

    private static double Density(Func<int, double> mean, Func<int, int, double> covariance)
    {
        var factor = Matrix<double>.Build.Dense(X.Length, X.Length, covariance).Cholesky();
        var residual = Vector<double>.Build.Dense(X.Length, i => Y[i] - mean(i));
        double squares = residual.DotProduct(factor.Solve(residual));
        return Math.Exp(-0.5 * (squares + factor.DeterminantLn + (X.Length * Math.Log(Math.Tau))));
    }
}
