using MathNet.Numerics.LinearAlgebra;
using NestGp.Calibration;
using NestGp.Tests.Solvers;
using static System.FormattableString;

namespace NestGp.Tests.Outliers;

/// <summary>A few points with bad ones in awkward places, under a model whose every argument is fixed.</summary>
internal sealed record Case(string Kernel, double[] X, double[] Y)
{
    public const double Amplitude = 8, Length = 9, Fraction = 0.06, Scale = 12, Sigma = 0.5;

    public double[] Errors => [.. X.Select((_, i) => 1 + (0.2 * Math.Sin(i)))];

    public double[] Variances => Array.ConvertAll(Errors, error => (error * error) + (Sigma * Sigma));

    public Dataset Data => new(X, Y, Errors);

    public string KernelString => Invariant($"{Kernel}({Amplitude}, {Length})");

    public static string NoiseString => Invariant($"outliers({Fraction}, {Scale}, {Sigma})");

    public AllSubsets Truth => new(Covariance(X, X).ToArray(), Y, Variances, Fraction, Scale);

    /// <summary>There is a long gap before point 6, and points 9 and 10 are at one place.</summary>
    public static Case Of(string kernel, int count, params int[] bad)
    {
        double[] x = [.. Enumerable.Range(0, count).Select(i => (i == 10 ? 9 : i) + (i >= 6 ? 27.0 : 0))];
        double Signal(int i) =>
            (6 * Math.Cos((2 * Math.PI * x[i] / (kernel == "Cos" ? Length : 40)) + 1)) + Math.Sin(7.0 * i * i);
        return new Case(kernel, x, [.. x.Select((_, i) => Signal(i) + (bad.Contains(i) ? 11 : 0))]);
    }

    public Matrix<double> Covariance(double[] left, double[] right) =>
        Reference.Covariance(Kernel, [Amplitude, Length], left, right);

    public GaussianProcess Process(SolverKind solver = SolverKind.Auto) =>
        new(Data, KernelString, "zero", NoiseString, new() { Solver = solver });

    public FitResult Fit() => Inference.Fit(
        Data, new() { Kernels = [KernelString], Means = ["zero"], Noises = [NoiseString], Seed = 1, Threads = 1 });

    /// <summary>Each subset's probability, and the mean and variance of the process at one place given it.</summary>
    public (double Weight, double Mean, double Variance)[] Predictions(double place)
    {
        (Matrix<double> kernel, Vector<double> cross) = (Covariance(X, X), Covariance(X, [place]).Column(0));
        double[] variances = Variances;
        return
        [
            .. Truth.SubsetProbabilities.Index().Where(subset => subset.Item > 1e-9).Select(subset =>
            {
                var noise = variances.Select((v, i) => Math.Sqrt(v) * ((subset.Index >> i & 1) != 0 ? Scale : 1));
                Vector<double> weights = (kernel + Reference.Diagonal(noise)).Cholesky().Solve(cross);
                return (subset.Item, weights * Reference.Column(Y), (Amplitude * Amplitude) - (weights * cross));
            }),
        ];
    }
}
