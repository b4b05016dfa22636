using static NestGp.Jobs.StandIns;

namespace NestGp.Jobs;

/// <summary>Blind searches for orbits in radial velocities.</summary>
internal static class PlanetSearches
{
    private const string ChallengeKernel = "QP(amplitude=1.7320508075688772, length=50, gamma=2, period=20)";

    public static IEnumerable<Job> All =>
    [
        Challenge(1, "keplerian(42.1, 3, 2.4, 0.2, 1) + keplerian(12.1, 5, 1.9, 0.1, 2)"),
        Challenge(2, "keplerian(15.96, 3, 2.1, 0.05, 1) + keplerian(120.5, 50, 1.4, 0.3, 2)"),
        Challenge(3, "keplerian(40.4, 3, 1.3, 0.1, 1) + keplerian(91.9, 50, 1.2, 0.1, 2)"),
        Job.Of("corot-7", 300, "corot7.txt", Read,
            () => Draw(Seasons(177, 1190, 3), "QP(amplitude=8, length=25, gamma=2, period=23)",
                "keplerian(0.853585, 0.2, 3.9, 0) + keplerian(3.698, 1, 5.5, 0)", 2.2, 2),
            new()
            {
                Kernels = ["none", "M32", "QP"],
                Means = ["constant + keplerian(up_to=4, period=loguniform(0.5, 1000))"],
                Noises = ["jitter"],
            }),
        Job.Of("six-planets", 300, null, Read,
            () => Draw(Seasons(200, 2400, 4), "none",
                "keplerian(5.76, 1, 4.5, 0.05, 1) + keplerian(16.36, 7, 2.9, 0.1, 2)"
                + " + keplerian(49.7, 20, 4.2, 0.05, 3) + keplerian(122.7, 60, 2.9, 0.1, -1)"
                + " + keplerian(602, 300, 1.6, 0, 0) + keplerian(2230, 900, 3.1, 0.15, -2)",
                1.3, 0.9),
            new()
            {
                Kernels = ["none"],
                Means = ["constant + keplerian(up_to=7, period=loguniform(1.25, 1e4))"],
                Noises = ["jitter"],
            }),
    ];

    /// <summary>A set of the EPRV3 evidence challenge (arXiv:1806.04683), under its wide priors.</summary>
    /// <param name="set">Its number.</param>
    /// <param name="planets">The orbits of its stand-in.</param>
    private static Job Challenge(int set, string planets) => Job.Of(
        $"eprv3-{set}", 60, $"eprv3/rvs_000{set}.txt", Read,
        () => Draw(Seasons(200, 600, set), ChallengeKernel, planets, 1.1, 0.9),
        new()
        {
            Kernels = [ChallengeKernel],
            Means =
            [
                "constant(level=uniform(-1000, 1000)) + keplerian(up_to=3, period=loguniform(1.25, 1e4), "
                + "semi_amplitude=modified_jeffreys(1, 999), eccentricity=rayleigh(0.2, 1))",
            ],
            Noises = ["jitter(sigma=modified_jeffreys(1, 99))"],
            Method = FitMethod.TwoStep,
            Precision = 0.1,
        });

    private static Dataset Read(string path) => Table.Read(path).ToDataset();
}
