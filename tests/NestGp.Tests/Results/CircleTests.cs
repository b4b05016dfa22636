using static NestGp.Tests.Results.Planets;

namespace NestGp.Tests.Results;

/// <summary>
/// The expected values are those of a prior that covers the same turn, but has its ends away from the peak.
/// </summary>
public class CircleTests
{
    private static readonly Dataset Orbit = Simulate(Scattered, "keplerian(11.3, 50, 15, 0.4, 3.14159)", 1);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void An_angle_is_one_peak_wherever_its_prior_ends(int turns)
    {
        static ParameterSummary Omega(Prior prior) =>
            Fit(Orbit, $"keplerian(11.3, 50, 15, 0.4, omega={prior})").Parameter("keplerian_omega");
        ParameterSummary whole = Omega("uniform(0, 6.2831853)");
        Same(whole, Omega(Prior.Uniform(whole.Mean - (turns * Math.Tau), whole.Mean)), Math.Tau);
    }

    [Fact]
    public void An_epoch_is_joined_by_each_samples_own_period()
    {
        static FitResult From(Prior start) =>
            Fit(Orbit, $"keplerian(uniform(11, 11.6), periods(uniform(0, 1), {start}), 15, 0.4, 3.14159)");
        ParameterSummary whole = From(45).Parameter("keplerian_t0");
        FitResult cut = From(whole.Mean - (0.5 * whole.Std));
        Same(whole, cut.Parameter("keplerian_t0"), double.PositiveInfinity);
    }

    [Fact]
    public void An_angle_that_the_data_do_not_constrain_keeps_its_range()
    {
        ParameterSummary omega = Fit(Orbit, "keplerian(11.3, 50, 1e-9, 0.4)").Parameter("keplerian_omega");
        Assert.Equal(0, omega.Mean, 0.3);
        Assert.Equal(Math.PI / Math.Sqrt(3), omega.Std, 0.15);
        Assert.Single(omega.Modes);
    }

    private static void Same(ParameterSummary expected, ParameterSummary actual, double turn)
    {
        Assert.Equal(0, Math.IEEERemainder(actual.Mean - expected.Mean, turn), 0.2 * expected.Std);
        Assert.Equal(0, Math.IEEERemainder(actual.Quantile(0.84) - expected.Quantile(0.84), turn), 0.3 * expected.Std);
        Assert.Equal(expected.Std, actual.Std, 0.15 * expected.Std);
        Assert.Equal(expected.Std, Assert.Single(actual.Modes).Std, 0.15 * expected.Std);
        Assert.InRange(actual.MeanError, 0, 0.1 * expected.Std);
    }
}
