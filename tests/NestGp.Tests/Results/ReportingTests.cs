using System.Text.Json;
using NestGp.Tests.Solvers;

namespace NestGp.Tests.Results;

public class ReportingTests
{
    private static readonly double[] X = Reference.Uniform(60, 0, 10, seed: 4);

    [Fact]
    public void A_default_fit_of_real_data_is_clean_and_its_summary_shows_every_prior()
    {
        (double[] z, double[] h, double[] sigma) = Hubble.Columns("bao");
        var data = new Dataset(z, h, sigma, new() { XName = "z", YName = "H", ErrorName = "sigma_H" });
        FitResult result = Inference.Fit(data, new() { Seed = 5 });
        string summary = result.ToString();
        Assert.Empty(result.Warnings);
        Assert.Equal(18, result.Models.Count);
        Assert.Contains("23 points, x = z, y = H, error = sigma_H", summary, StringComparison.Ordinal);
        Assert.Contains($"ln Z = {result.LogEvidence}", summary, StringComparison.Ordinal);
        Assert.Contains("seed 5, converged", summary, StringComparison.Ordinal);
        Assert.Equal(22, result.Parameters.Count);
        Assert.All(result.Parameters, parameter => Assert.Matches($@"\n{parameter.Name} .*±.*uniform\(", summary));
    }

    [Fact]
    public void A_picked_seed_is_recorded_and_repeats_the_fit()
    {
        FitOptions unseeded = Level.Options with { Seed = null };
        FitResult first = Inference.Fit(Level.Data, unseeded);
        Assert.Equal(first.ToJson(), Inference.Fit(Level.Data, first.Options with { Seed = first.Seed }).ToJson());
        Assert.NotEqual(first.Seed, Inference.Fit(Level.Data, unseeded).Seed);
    }

    [Fact]
    public void A_model_with_every_point_rejected_leaves_valid_JSON_and_no_NaN()
    {
        // Repeated x without noise makes every covariance singular.
        FitOptions options =
            Level.Options with { Kernels = ["SE(length=1)"], Noises = ["white(0)", "white(1, name=some)"] };
        FitResult result = Inference.Fit([0, 0, 1], [1, 2, 3], default, options);
        using var json = JsonDocument.Parse(result.ToJson(result.Predict([0.5])));
        JsonElement dead = json.RootElement.GetProperty("models")[0];
        Assert.Equal(JsonValueKind.Null, dead.GetProperty("log_evidence").GetProperty("value").ValueKind);
        Assert.Equal(0, dead.GetProperty("probability").GetProperty("value").GetDouble());
        Assert.Equal(0.5, json.RootElement.GetProperty("predictions")[0].GetProperty("x").GetDouble());
        Assert.DoesNotContain("NaN", result.ToString(), StringComparison.Ordinal);
        Assert.True(result.RejectedPoints > 0);
        Assert.All(result.Chain().Values, value => Assert.True(double.IsFinite(value)));
        Expect.Refused(() => result.Given(noise: "white"), "rejected");
        Assert.Equal(result.ToJson(), FitResult.FromBytes(result.ToBytes()).ToJson());
    }

    [Theory]
    [InlineData("uniform(-9, 0)", "upper")]
    [InlineData("uniform(1, 20)", "lower")]
    [InlineData("normal(-1, 0.2)", "upper")]
    public void A_posterior_piled_against_an_edge_is_named(string prior, string side)
    {
        FitResult result =
            Inference.Fit(Level.X, Level.Y, [0.5], Level.Options with { Means = [$"constant({prior})"] });
        Assert.Contains(result.Warnings, w =>
            w.Contains($"constant_level is piled against the {side}", StringComparison.Ordinal));
    }

    [Fact]
    public void An_edge_is_no_fault_if_it_is_natural_or_clear_of_the_posterior_or_in_an_improbable_model()
    {
        Assert.Empty(Inference.Fit(Level.Data, Level.Options with { Noises = ["jitter(uniform(0, 100))"] }).Warnings);
        Assert.Empty(
            Inference.Fit(Level.Data, Level.Options with { Means = ["constant(uniform(-0.5, 500))"] }).Warnings);
        FitResult both = Inference.Fit(
            Level.Data, Level.Options with { Means = ["constant(1)", "constant(uniform(3, 9), name=high)"] });
        Assert.Empty(both.Warnings);
        Assert.Contains("high_level", Assert.Single(both.Given(mean: "high").Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Conditioning_brings_out_the_samplers_doubts_about_an_improbable_model()
    {
        FitResult result = Inference.Fit(
            Level.Data, Level.Options with { Means = ["zero", "wall"], Components = [new Wall()] });
        Assert.Empty(result.Warnings);
        Assert.Contains(result.Given(mean: "wall").Warnings, w => w.Contains("rejected", StringComparison.Ordinal));
    }

    [Fact]
    public void The_best_model_is_accused_of_each_kind_of_bad_fit()
    {
        double[] noise = Inference.Simulate(X, noise: "white(1)", options: new() { Seed = 1 }).Y;
        string Warning(IEnumerable<double> y, Noise model) =>
            Assert.Single(Inference.Fit(X, [.. y], [1], Level.Options with { Noises = [model] }).Warnings);
        Assert.Contains("times as large", Warning(noise.Select(y => 3 * y), "errors"), StringComparison.Ordinal);
        Assert.Contains(
            "row 17 ", Warning(noise.Select((y, row) => row == 17 ? 12 : y), "scaled"), StringComparison.Ordinal);
        Assert.Contains(
            "correlation", Warning(noise.Zip(X, (y, x) => y + (3 * Math.Sin(x))), "scaled"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("M32(1, 3)", 1)]
    [InlineData("SE(1, 3)", 0)]
    public void On_many_points_the_fit_is_checked_only_where_that_is_cheap(string kernel, int warnings)
    {
        double[] x = Reference.Uniform(8000, 0, 8000, seed: 5);
        double[] y = Inference.Simulate(x, noise: "white(3)", options: new() { Seed = 1 }).Y;
        FitOptions options = Level.Options with { Kernels = [kernel], Means = ["zero"], Threads = 1 };
        Assert.Equal(warnings, Inference.Fit(x, y, [1], options).Warnings.Count);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("E(5, 1)")]
    [InlineData("SE(20, 0.5)")]
    public void Data_from_the_model_itself_draw_no_warning(string kernel)
    {
        FitOptions options = Level.Options with { Kernels = [kernel], Means = ["zero"], Threads = 1 };
        for (ulong seed = 0; seed < 100; seed++)
        {
            double[] y = Inference.Simulate(X, kernel, noise: "white(1)", options: new() { Seed = seed }).Y;
            Assert.Empty(Inference.Fit(X, y, [1], options).Warnings);
        }
    }

    [Fact]
    public void A_run_cut_short_says_so_and_still_predicts()
    {
        var data = new Dataset(Level.X, Level.Y, Level.Errors, new() { Notes = ["2 rows were dropped."] });
        FitResult result = Inference.Fit(data, new() { Seed = 1, MaxCalls = 50 });
        Assert.False(result.Converged);
        Assert.Equal("2 rows were dropped.", result.Warnings[0]);
        Assert.Contains("NOT converged", result.ToString(), StringComparison.Ordinal);
        Assert.DoesNotContain("NaN", result.ToString(), StringComparison.Ordinal);
        Assert.True(double.IsFinite(result.Predict([1]).Quantile(0.5)[0]));
    }

    /// <summary>A mean far from the data, which rejects half of its prior.</summary>
    private sealed class Wall : IUserMean
    {
        public string Name => "wall";

        public IReadOnlyList<UserParameter> Parameters => [new("side", "uniform(-1, 1)")];

        public void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> x, Span<double> result) =>
            result.Fill(parameters[0] > 0 ? 9 + parameters[0] : double.NaN);
    }
}
