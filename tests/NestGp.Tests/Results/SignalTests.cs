using NestGp.Figures;
using NestGp.Results;

namespace NestGp.Tests.Results;

public class SignalTests
{
    private const double Shortest = 4, Longest = 8, Largest = 2;

    // Only the period and the amplitude are free, so the posterior is known by quadrature.
    private const string Orbit = "period=uniform(4, 8), t0=0, semi_amplitude=uniform(0, 2), eccentricity=0";

    private static readonly double[] X = [.. Enumerable.Range(0, 24).Select(i => i - 12 + (0.4 * Math.Sin(i * i)))];
    private static readonly double[] Y =
        [.. X.Select((x, i) => (-0.75 * Math.Sin(Math.Tau * x / 5)) + Math.Sin(i * i * i))];
    private static readonly Lazy<FitResult> One = new(() => Fit(Y, 1, $"keplerian(up_to=1, {Orbit})"));

    // Error bars so large that the posterior is the prior.
    private static readonly Lazy<FitResult> Blind = new(() => Fit(Y, 1e4, $"keplerian(up_to=2, {Orbit})"));

    private static double Resolution => 1 / (X[^1] - X[0]);

    [Fact]
    public void Counts_and_signals_agree_with_quadrature()
    {
        FitResult result = One.Value;
        double total = 1 + Integral(Shortest, Longest, (_, _) => 1);
        Near(1 / total, result.CountProbabilities[0]);

        Signal signal = result.Signals[0];
        (double low, double to) = signal.PeriodRange;
        double mass = Integral(low, to, (_, _) => 1);
        Assert.Equal(Resolution, (1 / low) - (1 / to), 1e-12);
        Assert.InRange(mass / total, 0.3, 0.95);
        Near(mass / total, signal.Probability);
        Near(Integral(low, to, (period, _) => period) / mass, new(signal.Period.Mean, signal.Period.MeanError));
        Near(Integral(low, to, (_, k) => k) / mass, new(signal.SemiAmplitude.Mean, signal.SemiAmplitude.MeanError));
        Assert.Equal(0, signal.Eccentricity.Median);
        Assert.Throws<InputException>(() => result.Parameter("signal1_t_periastron"));
        Assert.Same(signal.Period, result.Parameter("signal1_period"));
    }

    [Fact]
    public void A_sample_with_two_orbits_in_an_interval_counts_once()
    {
        static double Expected(double low, double to)
        {
            double share = (Math.Min(to, Longest) - Math.Max(low, Shortest)) / (Longest - Shortest);
            return (share + (1 - Math.Pow(1 - share, 2))) / 3;
        }

        Assert.True(Blind.Value.Signals.Count >= 3);
        Assert.All(Blind.Value.Signals, s =>
            Near(Expected(s.PeriodRange.Shortest, s.PeriodRange.Longest), s.Probability));
        (double[] periods, double[] curve) = Inclusion.Curve(Blind.Value.RequiredOrbits);
        double error = Blind.Value.Signals.Max(signal => signal.Probability.Error);
        Assert.All(periods.Zip(curve), point => Near(
            Expected(1 / ((1 / point.First) + (Resolution / 2)), 1 / ((1 / point.First) - (Resolution / 2))),
            new(point.Second, error)));
    }

    [Fact]
    public void Counts_can_be_given_and_weighted()
    {
        FitResult result = Blind.Value;
        Assert.Equal([0, 1, 2], result.CountProbabilities.Keys);
        Assert.Equal([2], result.Given(count: 2).CountProbabilities.Keys);
        Assert.Empty(result.Given(count: 0, kernel: "none").Signals);
        Near(6 / 8.0, result.ReweightCounts(new Dictionary<int, double> { [0] = 6 }).CountProbabilities[0]);
        Assert.Contains("are 0, 1, 2", Assert.Throws<InputException>(() => result.Given(count: 3)).Message);
    }

    [Fact]
    public void Counted_orbits_are_narrowed_all_together_or_not_at_all()
    {
        Dictionary<string, Prior> priors = new() { ["keplerian_period"] = "uniform(4, 7)" };
        Assert.Contains("keplerian2_period", Assert.Throws<InputException>(() => Blind.Value.Reweight(priors)).Message);
        priors["keplerian2_period"] = "uniform(4, 7)";
        Near(1 / 3.0, Blind.Value.Reweight(priors).CountProbabilities[2]);
    }

    [Fact]
    public void The_summary_numbers_orbits_only_for_one_count()
    {
        Assert.Contains("signal1", Blind.Value.ToString());
        Assert.Contains("each orbit's period", Blind.Value.ToString());
        Assert.DoesNotContain("\nkeplerian", Blind.Value.ToString());
        Assert.Contains("\nkeplerian2_period", Blind.Value.Given(count: 2).ToString());
    }

    [Fact]
    public void A_saved_search_beside_a_known_orbit_keeps_its_counts_and_signals()
    {
        double[] y = [.. X.Select(x => 7 - (1.5 * Math.Sin(Math.Tau * x / 5)) - (3 * Math.Sin(Math.Tau * x / 2.7)))];
        FitResult result = Fit(y, 0.02, $"constant + keplerian(up_to=1, {Orbit}) + keplerian(2.7, 0, eccentricity=0)");
        FitResult loaded = FitResult.FromBytes(result.ToBytes());

        Assert.Equal(result.ToJson(), loaded.ToJson());
        Assert.Equal([0, 1], loaded.CountProbabilities.Keys);
        Assert.Equal(5, Assert.Single(loaded.Signals).Period.Median, 0.01);
        Assert.Equal(["signal1", "keplerian"], Folding.PlanetsOf(loaded));
        Folded fold = Folding.Fold(loaded, "signal1", int.MaxValue);
        Assert.All(fold.Phase.Zip(fold.Y), p => Assert.Equal(-1.5 * Math.Sin(Math.Tau * p.First), p.Second, 0.03));
    }

    [Fact]
    public void The_whole_of_several_series_counts_the_orbits_of_the_one_that_searches()
    {
        var flat = new Series(new Dataset(X, Y, [1])) { Kernels = ["none"], Means = ["zero"], Noises = ["errors"] };
        Series velocities = flat with { Means = [$"keplerian(up_to=1, {Orbit})"] };
        FitResult result = Inference.Fit(
            new Dictionary<string, Series> { ["a"] = flat, ["rv"] = velocities }, new FitOptions { Seed = 1 });

        Near(1 / (1 + Integral(Shortest, Longest, (_, _) => 1)), result.CountProbabilities[0]);
        Assert.Equal(result.Signals[0].Period.Mean, result.Series["rv"].Parameter("signal1_period").Mean);
        Assert.Equal([1], result.Given(count: 1).Series["rv"].CountProbabilities.Keys);
        Assert.Empty(result.Series["a"].Signals);
        Assert.Contains("rv_signal1", result.ToString());
    }

    private static FitResult Fit(double[] y, double error, string mean) => Inference.Fit(
        new Dataset(X, y, [error]),
        new FitOptions { Kernels = ["none"], Means = [mean], Noises = ["errors"], Seed = 1 });

    private static void Near(double expected, Estimate found) =>
        Assert.Equal(expected, found.Value, (4 * found.Error) + 1e-3);

    /// <summary>∫ f L dπ over some periods, relative to L without an orbit, by the midpoint rule.</summary>
    private static double Integral(double low, double to, Func<double, double, double> f)
    {
        const int Steps = 200;
        double[] middles = [.. Enumerable.Range(0, Steps).Select(i => (i + 0.5) / Steps)];
        return (to - low) / (Longest - Shortest) * (
            from period in middles.Select(u => low + (u * (to - low)))
            from k in middles.Select(u => Largest * u)
            let gain = X.Zip(Y, (x, y) => (y * y) - Math.Pow(y + (k * Math.Sin(Math.Tau * x / period)), 2)).Sum() / 2
            select f(period, k) * Math.Exp(gain)).Average();
    }
}
