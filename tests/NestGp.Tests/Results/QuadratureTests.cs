namespace NestGp.Tests.Results;

/// <summary>The expected values come from Gauss-Legendre quadrature of the same models, with no sampler.</summary>
public class QuadratureTests
{
    private const double Rounding = 1e-3;

    [Fact]
    public void Six_kernels_on_BAO_give_the_evidence_probabilities_and_H0_of_quadrature()
    {
        FitResult result = Hubble.Six;
        Expect.Near(-70.983, result.LogEvidence, Rounding);
        Assert.InRange(result.LogEvidence.Error, 1e-4, 0.05);
        Assert.Equal(["E", "M32", "M52", "M72", "SE", "L"], result.KernelProbabilities.Keys);
        double[] probabilities = [0.000002, 0.3045, 0.2129, 0.1849, 0.1395, 0.1582];
        Assert.All(probabilities.Zip(result.KernelProbabilities.Values), p => Expect.Near(p.First, p.Second, 1e-4));
        Expect.Near(0.951, result.KlDivergence, Rounding);
        Expect.Near(1.044, result.Dimensionality, Rounding);
        Expect.Near(-probabilities.Sum(p => p * Math.Log(p)), result.Entropy, Rounding);
        Expect.Near(0.3045 - (1 / 6.0), result.Sharpness("m32"), Rounding);
        Expect.Near(-70.983, result.ChainLogEvidence!.Value);
        HasH0(result, 63.59, 7.98);
        Assert.True(result.Converged);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("cc", -130.266, 66.11, 6.19, 2.727, 5.226, 0.2977, 0.4825, 0.3474, 0.7264)]
    [InlineData("bao", -72.188, 66.57, 9.91, 2.794, 4.800, 0.3969, 0.4439, 0.2859, 0.7169)]
    [InlineData("both", -190.704, 68.90, 5.91, 5.496, 9.802, 0.7460, 0.4494, 0.8769, 0.6760)]
    public void Sixty_three_models_give_the_values_of_quadrature(
        string table, double logZ, double h0, double sd, double kl, double d,
        double m32, double zero, double scaled, double beta)
    {
        FitResult result = Hubble.SixtyThree(table);
        Expect.Near(logZ, result.LogEvidence, Rounding);
        Expect.Near(kl, result.KlDivergence, Rounding);
        Expect.Near(d, result.Dimensionality, Rounding);
        Expect.Near(m32, result.KernelProbabilities["M32"], 1e-4);
        Expect.Near(zero, result.MeanProbabilities["zero"], 1e-4);
        Expect.Near(scaled, result.NoiseProbabilities["scaled"], 1e-4);
        ParameterSummary factor = result.Parameter("scaled_factor");
        Expect.Near(beta, new Estimate(factor.Mean, factor.MeanError), Rounding);
        Assert.Equal(result.NoiseProbabilities["scaled"].Value, factor.Probability, 1e-12);
        HasH0(result, h0, sd);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_divergence_and_the_dimensionality_split_as_quadrature_does()
    {
        Decomposition parts = Hubble.SixtyThree("cc").Decomposition;
        Expect.Near(0.5817, parts.ModelKlDivergence, Rounding);
        Expect.Near(2.1454, parts.ParameterKlDivergence, Rounding);
        Expect.Near(1.4255, parts.ModelDimensionality, Rounding);
        Expect.Near(7.9742, parts.ParameterDimensionality, Rounding);
        Expect.Near(-4.1733, parts.CrossDimensionality, Rounding);
    }

    [Fact]
    public void Each_model_has_its_own_evidence_fit_and_Occam_penalty()
    {
        ModelResult model = Hubble.SixtyThree("bao").Models.Single(m =>
            m is { Kernel: "M32", Mean: "narrow", Noise: "scaled" });
        Expect.Near(-70.8861, model.LogEvidence, Rounding);
        Expect.Near(-67.3598, model.MeanLogLikelihood, Rounding);
        Expect.Near(70.8861 - 67.3598, model.KlDivergence, Rounding);
        Expect.Near(2 * 1.3197 * 1.3197, model.Dimensionality, Rounding);
        Assert.Equal(1 / 63.0, model.PriorProbability, 1e-15);
        Assert.Equal(["M32_amplitude", "M32_length", "narrow_level", "scaled_factor"], model.ParameterNames);
    }

    [Fact]
    public void Conditioning_gives_what_a_fit_of_those_models_alone_would()
    {
        FitResult six = Hubble.SixtyThree("bao").Given(["E", "M32", "M52", "M72", "SE", "L"], ["zero"], ["errors"]);
        Expect.Near(-70.983, six.LogEvidence, Rounding);
        Expect.Near(0.951, six.KlDivergence, Rounding);
        Expect.Near(0.2129, six.KernelProbabilities["M52"], 1e-4);

        FitResult line = six.Given(kernel: "l");
        Expect.Near(-71.0345, line.LogEvidence, Rounding);
        Assert.Equal(new Estimate(1, 0), Assert.Single(line.KernelProbabilities).Value);
        Assert.Equal(["L_offset", "L_slope"], line.Parameters.Select(parameter => parameter.Name));
        HasH0(line, 55.0784, 1.2764);
        Expect.Refused(() => line.Parameter("M32_length"), "M32_length", "L_slope");
        Expect.Refused(() => six.Given(kernel: "M33"), "M33", "M32");
        Expect.Refused(() => six.Given(means: []), "mean");
    }

    [Fact]
    public void The_tension_between_chronometers_and_BAO_is_that_of_quadrature()
    {
        Tension tension =
            Inference.Tension(Hubble.SixtyThree("cc"), Hubble.SixtyThree("bao"), Hubble.SixtyThree("both"));
        Expect.Near(11.750, tension.LogRatio, Rounding);
        Expect.Near(0.026, tension.Information, Rounding);
        Expect.Near(11.724, tension.LogSuspiciousness, Rounding);
        Expect.Near(5.226 + 4.800 - 9.802, tension.Dimensionality, 2 * Rounding);
    }

    [Fact]
    public void Two_step_sampling_brings_every_model_to_the_precision()
    {
        FitResult result = Inference.Fit(Hubble.Data("bao"), Hubble.SixModels with { Method = FitMethod.TwoStep });
        double[] logEvidences = [-82.5711, -70.3801, -70.7380, -70.8787, -71.1607, -71.0345];
        Assert.All(logEvidences.Zip(result.Models), pair => Expect.Near(pair.First, pair.Second.LogEvidence, Rounding));
        Assert.All(result.Models, model => Assert.InRange(model.LogEvidence.Error, 0, 0.05));
        Expect.Near(-70.983, result.LogEvidence, Rounding);
    }

    [Fact]
    public void A_narrower_prior_gives_the_evidence_and_H0_of_quadrature_under_that_prior()
    {
        FitResult narrowed = Hubble.Six.Reweight(new Dictionary<string, Prior> { ["M32_length"] = "uniform(0, 8)" });
        Expect.Near(-70.3946, narrowed.Models[1].LogEvidence, Rounding);
        Assert.Equal(Hubble.Six.Models[2].LogEvidence, narrowed.Models[2].LogEvidence);
        Prediction h0 = narrowed.Given(kernel: "M32").Predict([0]);
        Expect.Near(72.0246, new Estimate(h0.Mean[0], h0.MeanError[0]));
    }

    private static void HasH0(FitResult result, double mean, double sd)
    {
        Prediction h0 = result.Predict([0]);
        Expect.Near(mean, new Estimate(h0.Mean[0], h0.MeanError[0]), 0.005);
        Assert.Equal(mean, h0.Mean[0], 0.3);
        Assert.Equal(sd, h0.Std[0], 0.3);
    }
}
