using System.Text.Json;

namespace NestGp.Cli.Tests;

public class SavedRunTests : Workspace
{
    [Fact]
    public void A_saved_run_prints_as_it_did_and_is_not_replaced_by_another()
    {
        Outcome fit = Run($"fit ~three.csv {Level} --seed 1 --output ~chains/run --predict 0").Succeeded();
        Assert.Equal(fit, Run("summary ~chains/run --predict 0"));
        Run($"fit ~three.csv {Level} --seed 2 --output ~chains/run").AssertRefused("overwrite");
        Run($"fit ~three.csv {Level} --seed 2 --output ~chains/run --overwrite").Succeeded();
    }

    [Fact]
    public void A_grid_holds_the_function_its_derivative_and_their_quantiles()
    {
        // One point y = 2 ± 1 at 0 under a unit SE kernel: f = exp(−x²/2), with variance 1 − f²/2.
        Run("fit - --kernel SE(1,1) --mean zero --noise errors --output ~run", "0 2 1\n").Succeeded();
        var rows = Run("predict ~run --grid -1:1:5 --derivative 0 --derivative 1 --draws 2").Csv;
        Assert.Equal(["-1", "-0.5", "0", "0.5", "1"], rows.Take(5).Select(row => row["x"]));
        Assert.Equal(10, rows.Count(row => row["draw1"] != row["draw2"]));
        foreach (var row in rows)
        {
            double x = Number(row["x"]), mean = Math.Exp(-x * x / 2) * (row["derivative"] == "1" ? -x : 1);
            double std = Math.Sqrt(1 - mean * mean / 2);
            Assert.Equal(mean, Number(row["mean"]), 1e-9);
            Assert.Equal(mean - std, Number(row["lower"]), 1e-5);
            Assert.Equal(mean + 2 * std, Number(row["upper2"]), 1e-5);
        }

        Assert.Equal(Math.Sqrt(1.5), Number(Run("predict ~run --at-data --of observation").Csv[0]["std"]), 1e-9);
    }

    [Fact]
    public void A_saved_run_is_conditioned_and_reweighted()
    {
        // The data are as likely under one level as under the other.
        Run("fit ~three.csv --kernel none --mean constant(1,name=low) --mean constant(3,name=high) " +
            "--noise errors --output ~run").Succeeded();
        Assert.Equal(
            0.75, Number(Run("summary ~run --weight high=3 --json").Json, "means", 1, "probability", "value"), 1e-9);
        Assert.Equal(3, Number(Run("predict ~run --mean high --predict 0").Csv[0]["mean"]), 1e-9);
        Run("summary ~run --weight middle=3").AssertRefused("low, high");
    }

    [Fact]
    public void Halving_a_prior_that_holds_the_posterior_doubles_the_evidence()
    {
        JsonElement wide =
            Run("fit ~three.csv --kernel none --mean constant(uniform(-20,20)) " +
                "--noise errors --seed 1 --output ~run --json").Json;
        JsonElement narrow = Run("summary ~run --prior constant_level=uniform(-10,10) --json").Json;
        Assert.Equal(
            Math.Log(2), Number(narrow, "log_evidence", "value") - Number(wide, "log_evidence", "value"), 1e-3);
    }

    [Fact]
    public void The_tension_between_two_measurements_is_that_of_their_difference()
    {
        Run($"fit - {Level} --seed 1 --output ~joint", "0 -1 1\n1 2 1\n").Succeeded();
        Run("fit - --models-from ~joint --seed 2 --output ~a", "0 -1 1\n").Succeeded();
        Run("fit - --models-from ~joint --seed 3 --output ~b", "1 2 1\n").Succeeded();
        JsonElement json = Run("tension ~a ~b ~joint --json").Json;

        // Jointly the covariance is [[101, 100], [100, 101]]; apart, each has variance 101.
        double expected = -0.5 * (905.0 / 201 + Math.Log(201)) + 0.5 * 5 / 101 + Math.Log(101);
        Assert.Equal(expected, Number(json, "log_ratio", "value"), 4 * Number(json, "log_ratio", "error"));
    }
}
