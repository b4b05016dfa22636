using System.Text.Json.Nodes;
using NestGp.Tests.Results;

namespace NestGp.Tests.Runs;

/// <summary>A file of format 2. It is never made again: every later release must read it.</summary>
public class FormatTwoTests
{
    private static readonly string Path = Repository.File("tests/fixtures/format2_named.json");

    [Fact]
    public void A_saved_run_loads_with_its_named_parameter_and_the_numbers_that_it_reported()
    {
        JsonNode stored = JsonNode.Parse(File.ReadAllText(Path))!["result"]!;
        FitResult result = Inference.Load(Path);
        Assert.Equal(new Prior("normal(0, 2)"), result.Options.Parameters!["M"]);
        Assert.Equal((double)stored["log_evidence"]!["value"]!, result.LogEvidence.Value, 1e-9);
        Assert.Equal((double)stored["parameters"]![0]!["mean"]!, result.Parameter("M").Mean, 1e-9);
        Assert.Equal((double)stored["parameters"]![0]!["median"]!, result.Parameter("M").Quantile(0.5), 1e-9);
    }

    [Fact]
    public void Its_samples_and_its_chain_give_the_closed_form()
    {
        FitResult result = Inference.Load(Path).Given(mean: "constant");
        Prediction level = result.Predict([1]);
        Expect.Near(Level.Posterior().Mean, new Estimate(level.Mean[0], level.MeanError[0]));
        Expect.Near(Level.LogEvidence(), result.LogEvidence);
        SampleTable chain = result.Chain();
        Expect.Near(chain.Column("M").Select(LogLikelihood), chain.LogLikelihoods, 1e-9);
    }

    private static double LogLikelihood(double level) =>
        Level.Y.Zip(Level.Errors, (y, error) => MathNet.Numerics.Distributions.Normal.PDFLn(level, error, y)).Sum();
}
