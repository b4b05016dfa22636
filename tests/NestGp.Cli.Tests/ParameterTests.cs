namespace NestGp.Cli.Tests;

public class ParameterTests : Workspace
{
    [Fact]
    public void A_named_parameter_is_fitted_and_goes_with_the_models_of_a_saved_run()
    {
        // One point y = 2 ± 1 at x = 1, with the mean A + A x and A ~ N(0, 1), has y ~ N(0, 5).
        const string Point = "1 2 1\n";
        double truth = -0.4 - (0.5 * Math.Log(2 * Math.PI * 5));
        string[] runs =
        [
            "--kernel none --noise errors --mean linear(A,A,0) --parameter A=normal(0,1) --output ~run",
            "--models-from ~run",
        ];
        foreach (string models in runs)
        {
            var result = Run($"fit - {models} --seed 1 --json", Point).Json;
            var evidence = result.GetProperty("log_evidence");
            double error = evidence.GetProperty("error").GetDouble();
            Assert.Equal(truth, evidence.GetProperty("value").GetDouble(), 4 * error);
            Assert.Equal("normal(0, 1)", result.GetProperty("named_parameters").GetProperty("A").GetString());
        }

        Run("fit - --parameter A=1", Point).AssertRefused("'A'");
        Run("fit - --parameter A", Point).AssertRefused("NAME=PRIOR");
    }

    [Fact]
    public void Simulate_takes_a_named_parameter() => Assert.Equal(
        ["2", "4"], Run("simulate --grid 0:1:2 --mean linear(A,A,0) --parameter A=2").Csv.Select(row => row["y"]));
}
