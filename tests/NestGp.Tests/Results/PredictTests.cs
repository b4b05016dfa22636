using NestGp.Tests.Solvers;

namespace NestGp.Tests.Results;

public class PredictTests
{
    [Fact]
    public void No_digit_depends_on_the_threads()
    {
        double[] x = [0.3, 2, -1];
        string Digits(int threads)
        {
            FitResult result = Inference.Fit(Hubble.Data("bao"), Hubble.SixModels with { Threads = threads });
            return result.ToJson(result.Predict(x)) + string.Join(' ', result.SampleFunctions(x, 20))
                + result.LeaveOneOut().LogDensity;
        }

        string one = Digits(1);
        Assert.Equal(one, Digits(2));
        Assert.Equal(one, Digits(7));
    }

    [Fact]
    public void A_place_has_the_same_prediction_alone_and_in_a_grid_too_large_to_keep()
    {
        var options = new PredictionOptions { Derivatives = [0, 1], Samples = 100 };
        FitResult result = Hubble.Six.Given(kernel: "L");
        double[] grid = Reference.Uniform(12_000, 0, 3, seed: 1);
        int[] chosen = [0, 7777, 11_999];
        Prediction all = result.Predict(grid, options), few = result.Predict([.. chosen.Select(i => grid[i])], options);
        IEnumerable<double> Pick(double[] values) =>
            chosen.Concat(chosen.Select(i => i + grid.Length)).Select(i => values[i]);
        Expect.Near(few.Mean, Pick(all.Mean), 1e-8);
        Expect.Near(few.Std, Pick(all.Std), 1e-6);
        Expect.Near(few.Quantile(0.1), Pick(all.Quantile(0.1)), 1e-6);
    }

    [Fact]
    public void Draws_repeat_unless_another_seed_is_given()
    {
        Assert.Equal(Hubble.Six.SampleFunctions([0, 1], 5), Hubble.Six.SampleFunctions([0, 1], 5));
        Assert.NotEqual(Hubble.Six.SampleFunctions([0, 1], 5), Hubble.Six.SampleFunctions([0, 1], 5, seed: 2));
    }

    [Fact]
    public void Draws_on_a_fine_grid_are_finite() =>
        Assert.All(Hubble.Six.SampleFunctions(Reference.Uniform(300, 0, 0.1, seed: 2), 30), value =>
            Assert.InRange(value, -100, 300));

    [Fact]
    public void No_places_and_no_draws_give_empty_arrays()
    {
        Prediction nothing = Hubble.Six.Predict([], new() { Covariance = true });
        Assert.Empty(nothing.Mean.Concat(nothing.Covariance!).Concat(nothing.Quantile(0.5)));
        Assert.Empty(Hubble.Six.SampleFunctions([], 3).Concat(Hubble.Six.SampleFunctions([1], 0)));
    }

    [Fact]
    public void The_mean_function_and_the_induced_prior_have_their_closed_forms()
    {
        (double mean, double sd) = Level.Posterior();
        Prediction own = Level.Fit.Predict([1], new() { Of = Predicted.MeanFunction });
        Expect.Near(mean, new Estimate(own.Mean[0], own.MeanError[0]));
        Assert.Equal(sd, own.Std[0], 0.03 * sd);
        Assert.Equal(mean + sd, own.Quantile(0.8413)[0], 0.06 * sd);

        Prediction prior = Level.Fit.Predict([1], new() { FromPrior = true });
        Expect.Near(0, new Estimate(prior.Mean[0], prior.MeanError[0]));
        Assert.Equal(Level.PriorSd, prior.Std[0], 0.04 * Level.PriorSd);
    }

    [Fact]
    public void The_terms_of_a_sum_and_the_mean_function_add_up_to_the_function()
    {
        FitResult result = Inference.Fit(Level.Data, Level.Options with { Kernels = ["M32(1, 1) + SE(length=4)"] });
        double Mean(PredictionOptions options) => result.Predict([2.5], options with { Samples = 300 }).Mean[0];
        Assert.Equal(
            Mean(new()),
            Mean(new() { Term = 0 }) + Mean(new() { Term = 1 }) + Mean(new() { Of = Predicted.MeanFunction }),
            1e-10);
    }

    [Fact]
    public void Groups_and_columns_reach_the_mean_function()
    {
        double[] x = [0, 1, 2, 3, 4, 5], airmass = [1, 2, 1.5, 1.2, 1.9, 1.1];
        string[] groups = ["a", "b", "a", "b", "a", "b"];
        double[] y = [.. x.Select((_, i) => (groups[i] == "a" ? 10 : 500) + (3 * airmass[i]))];
        var data = new Dataset(x, y, [0.01],
            new() { Groups = groups, Columns = new Dictionary<string, double[]> { ["airmass"] = airmass } });
        FitResult result = Inference.Fit(data, Level.Options with { Means = ["regressors(airmass)"] });
        var at = new PredictionOptions
        {
            Groups = ["b", "a"],
            Columns = new Dictionary<string, double[]> { ["airmass"] = [1, 2] }
        };
        Expect.Near([503, 16], result.Predict([7, 7], at).Mean, 0.005);
    }

    [Fact]
    public void A_kernel_too_rough_for_a_derivative_must_be_conditioned_away()
    {
        var slope = new PredictionOptions { Derivatives = [1] };
        Expect.Refused(() => Hubble.Six.Predict([1], slope), "kernel E", "given");
        FitResult line = Hubble.Six.Given(kernel: "L");
        double[] ends = line.Predict([0, 1]).Mean;
        Assert.Equal(ends[1] - ends[0], line.Predict([0.3], slope).Mean[0], 1e-6);
    }

    [Fact]
    public void Bad_requests_are_refused_by_name()
    {
        Expect.Refused(() => Hubble.Six.Predict([0, double.NaN]), "x", "row 1");
        Expect.Refused(() => Hubble.Six.Predict([0]).Quantile(1.5), "quantile", "1.5");
        Expect.Refused(() => Hubble.Six.Predict([0], new() { Samples = 0 }), "samples");
        Expect.Refused(() => Hubble.Six.Predict([0], new() { Errors = [1] }), "noise");
        Expect.Refused(() => Hubble.Six.Predict([0], new() { Noise = true, Errors = [1, 2] }), "yerr");
        Expect.Refused(() => Hubble.Six.Predict([0], new() { Of = Predicted.Kernel, Noise = true }), "kernel");
        Expect.Refused(() => Hubble.Six.Predict(new double[100_000], new() { Covariance = true }), "covariance");
        Expect.Refused(() => Hubble.Six.SampleFunctions([0], -1), "count");
    }

    [Fact]
    public void Predictions_and_draws_can_be_cancelled()
    {
        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => Hubble.Six.Predict([0], null, cancelled));
        Assert.Throws<OperationCanceledException>(() => Hubble.Six.Predict([0]).Quantile(0.5, cancelled));
        Assert.Throws<OperationCanceledException>(() => Hubble.Six.SampleFunctions([0], 1, null, null, cancelled));
        Assert.Throws<OperationCanceledException>(() => Hubble.Six.LeaveOneOut(cancelled));
    }
}
