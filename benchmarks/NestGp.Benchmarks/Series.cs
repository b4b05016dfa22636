using MathNet.Numerics.LinearAlgebra;
using NestGp.Numerics;

namespace NestGp.Benchmarks;

/// <summary>A wave with noise on 0 ≤ x ≤ 100.</summary>
internal sealed class Series
{
    public const double Noise = 0.3;

    public Series(int count, bool even = false)
    {
        var random = new RandomStream(1);
        X = [.. Enumerable.Range(0, count).Select(i => 100 * (i + (even ? 0 : random.NextUniform())) / count)];
        Y = [.. X.Select(x => Math.Sin(x / 3) + (Noise * random.NextNormal()))];
    }

    public double[] X { get; }

    public double[] Y { get; }

    public GaussianProcess Process(string kernel, SolverKind solver) =>
        new(new Dataset(X, Y, [Noise]), kernel, "zero", "errors", new GaussianProcessOptions { Solver = solver });

    /// <summary>The squared exponential of unit amplitude, with the noise.</summary>
    public Matrix<double> Covariance(double length) => Matrix<double>.Build.Dense(X.Length, X.Length, (i, j) =>
    {
        double lag = (X[i] - X[j]) / length;
        return Math.Exp(-lag * lag / 2) + (i == j ? Noise * Noise : 0);
    });
}
