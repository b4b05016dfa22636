using NestGp.Numerics;

namespace NestGp.Calibration;

/// <summary>
/// The H(z) tables under the paper's priors. Their evidences come from Gauss-Legendre quadrature over the kernel's
/// and the noise's parameters, with the mean integrated in closed form.
/// </summary>
internal static class HubbleProblems
{
    private const string Amplitude = "uniform(0, 500)";

    private static readonly Kernel[] _stationary =
        [.. "E M32 M52 M72 SE".Split().Select(name => (Kernel)$"{name}({Amplitude}, uniform(0, 20))")];

    private static readonly Kernel _linear = $"L({Amplitude}, {Amplitude}, origin=0)";

    private static readonly FitOptions _six =
        new() { Kernels = [.. _stationary, _linear], Means = ["zero"], Noises = ["errors"] };

    private static readonly FitOptions _sixtyThree = new()
    {
        Kernels = [.. _stationary, $"Cos({Amplitude}, uniform(0.5, 5))", _linear],
        Means = ["zero", "constant(uniform(-600, 700))", "constant(uniform(-900, 1000))"],
        Noises = ["errors", "scaled(uniform(0, 5))", "white(uniform(0, 500))"],
    };

    /// <summary>Six kernels on the BAO table.</summary>
    public static Problem Six() => Problem.OfProcesses(
        Read("bao.csv"), _six, [-82.5711, -70.3801, -70.7380, -70.8787, -71.1607, -71.0345]);

    /// <summary>Seven kernels, three means and three noises on the chronometers.</summary>
    public static Problem SixtyThree() => Problem.OfProcesses(
        Read("cc.csv"),
        _sixtyThree,
        [
            -132.7760, -130.5966, -134.0529, -133.5000, -131.3314, -134.7585, -133.8794, -131.7108, -135.1378,
            -128.7909, -128.7749, -131.2220, -129.2905, -129.2884, -131.7136, -129.6105, -129.6131, -132.0326,
            -129.0914, -129.7199, -131.4317, -129.5394, -130.1727, -131.8959, -129.8548, -130.4971, -132.2124,
            -129.2078, -130.0203, -131.5133, -129.6316, -130.4246, -131.9656, -129.9453, -130.7451, -132.2817,
            -129.4095, -130.4101, -131.6631, -129.7923, -130.7304, -132.0954, -130.1036, -131.0441, -132.4119,
            -169.8200, -156.4253, -162.0557, -130.6890, -130.8669, -133.3677, -131.0685, -131.2464, -133.7472,
            -128.6504, -129.9698, -130.4559, -129.4957, -130.8152, -131.3211, -129.8379, -131.1573, -131.6633,
        ]);

    /// <summary>For each job, (H(0) − truth)/quoted error with each seed.</summary>
    public static IEnumerable<(string Job, double[] Scores)> Predictions(int seeds, int? threads)
    {
        yield return ("six", Scores(Read("bao.csv"), _six, 63.5869));
        yield return ("63", Scores(Read("cc.csv"), _sixtyThree, 66.1079));

        double[] Scores(Dataset data, FitOptions models, double truth)
        {
            double[] scores = new double[seeds];
            using var team = new Team(threads);
            team.For(seeds, i =>
            {
                Prediction today = Inference.Fit(data, models with { Seed = (ulong)i, Threads = 1 })
                    .Predict([0.0], new PredictionOptions { Threads = 1 });
                scores[i] = (today.Mean[0] - truth) / today.MeanError[0];
            });
            return scores;
        }
    }

    private static Dataset Read(string name) => Table.Read(Path.Combine(AppContext.BaseDirectory, name)).ToDataset();
}
