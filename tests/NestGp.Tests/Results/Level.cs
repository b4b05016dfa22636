using NestGp.Tests.Solvers;

namespace NestGp.Tests.Results;

/// <summary>
/// One level measured several times, under a normal prior: a fit whose every answer has a closed form.
/// </summary>
internal static class Level
{
    public const double PriorSd = 2;

    public static readonly double[] X = [3, 0, 5, 1, 4, 2];
    public static readonly double[] Y = [1.3, 0.2, 2.4, 0.9, -0.4, 1.1];
    public static readonly double[] Errors = [0.8, 1, 1.2, 0.9, 1.1, 1];

    private static readonly Lazy<FitResult> Shared = new(() => Inference.Fit(Data, Options with { Precision = 0.005 }));

    public static Dataset Data => new(X, Y, Errors);

    public static FitOptions Options => new()
    {
        Kernels = ["none"],
        Means = ["constant(level=normal(0, 2))"],
        Noises = ["errors"],
        Seed = 3,
    };

    public static FitResult Fit => Shared.Value;

    /// <summary>The level's normal posterior, from all rows but the one left out.</summary>
    public static (double Mean, double Sd) Posterior(double priorMean = 0, double priorSd = PriorSd, int without = -1)
    {
        int[] rows = [.. Enumerable.Range(0, Y.Length).Where(row => row != without)];
        double precision = Math.Pow(priorSd, -2) + rows.Sum(row => Math.Pow(Errors[row], -2));
        double sum = (priorMean / priorSd / priorSd) + rows.Sum(row => Y[row] / Errors[row] / Errors[row]);
        return (sum / precision, Math.Pow(precision, -0.5));
    }

    public static double LogEvidence(double priorMean = 0, double priorSd = PriorSd) =>
        Reference.LogDensity(Reference.Diagonal(Errors) + (priorSd * priorSd), Y.Select(y => y - priorMean));
}
