using System.Text.RegularExpressions;
using NestGp.Sampling;
using NestGp.Tests.Runs;
using Python.Runtime;

namespace NestGp.Python.Tests;

/// <summary>The examples of docs/dotnet.md, run in a folder that holds a copy of the example table.</summary>
public sealed partial class ManualTests : IDisposable
{
    private readonly Folder _folder = new();
    private readonly string _before = Environment.CurrentDirectory;

    public ManualTests()
    {
        Environment.CurrentDirectory = _folder.Path;
        Directory.CreateDirectory("examples/hubble");
        File.Copy(Repository.File("examples/hubble/bao.csv"), "examples/hubble/bao.csv");
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = _before;
        _folder.Dispose();
    }

    [Fact]
    public void Every_example_of_the_manual_is_in_this_file()
    {
        static string Squeeze(string code) => string.Concat(code.Where(letter => !char.IsWhiteSpace(letter)));
        string tests = Squeeze(File.ReadAllText(Repository.File("tests/NestGp.Python.Tests/ManualTests.cs")));
        MatchCollection blocks = Block().Matches(File.ReadAllText(Repository.File("docs/dotnet.md")));
        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(Squeeze(block.Groups[1].Value), tests, StringComparison.Ordinal));
    }

    [Fact]
    public void The_examples_give_sensible_numbers()
    {
        Dataset data = Table.Read("examples/hubble/bao.csv").ToDataset();
        FitResult result = Inference.Fit(data, new FitOptions { Kernels = ["M32", "SE", "L"], Seed = 1 });
        Console.WriteLine(result);

        Prediction h0 = result.Predict([0.0]);
        Console.WriteLine($"H0 = {h0.Mean[0]:F1} ± {h0.Std[0]:F1}, p(M32) = {result.KernelProbabilities["M32"]}");
        Assert.InRange(h0.Mean[0], 55, 80);

        var options = new FitOptions
        {
            Kernels = [Kernel.M32(length: Prior.Uniform(0, 20)), (Kernel.L(origin: 0) + Kernel.SE()).WithName("trend")],
            Means = [Mean.Zero()],
            Noises = [Noise.Errors(), "scaled(factor=uniform(0, 5))"],
            Output = "chains/bao",
        };
        using var timeout = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        var progress = new Progress<SamplerProgress>(now => Console.Error.Write($"\r{now.Fraction:P0}"));
        FitResult saved = Inference.Fit(data, options, progress, timeout.Token);
        FitResult loaded = Inference.Load("chains/bao");
        Assert.Equal(saved.LogEvidence, loaded.LogEvidence);

        double[] z = [0, 0.5, 1, 1.5, 2];
        double[][] band = result.Predict(z).Quantiles([0.025, 0.975]);

        // The deceleration q = (1 + z) H′/H − 1, from joint draws of H and its slope at z = 0.5.
        double[] draws = result.SampleFunctions([0.5], 1000, new PredictionOptions { Derivatives = [0, 1] });
        double[] q = [.. draws.Chunk(2).Select(draw => (1.5 * draw[1] / draw[0]) - 1)];
        Assert.InRange(h0.Mean[0], band[0][0], band[1][0]);
        Assert.InRange(q.Average(), -0.5, 0.5);

        var process = new GaussianProcess(data, "M32", "zero", "errors");
        double[] theta = process.PriorTransform([0.7, 0.8]);
        double logLikelihood = process.LogLikelihood(theta);
        GaussianPrediction conditional = process.Predict(theta, z);
        Assert.True(double.IsFinite(logLikelihood) && conditional.Mean[4] > conditional.Mean[0]);

        FitResult physical = Inference.Fit(
            data, new FitOptions { Kernels = ["none"], Means = ["lcdm"], Components = [new FlatLcdm()], Seed = 1 });
        Console.WriteLine(physical.Parameter("lcdm_h0"));
        Assert.InRange(physical.Parameter("lcdm_h0").Mean, 65, 75);

        var peak = new SamplerModel(dimensions: 1, (cube, logLikelihoods) =>
        {
            for (int i = 0; i < logLikelihoods.Length; i++)
            {
                logLikelihoods[i] = -0.5 * Math.Pow((cube[i] - 0.5) / 0.01, 2);
            }
        });
        SamplerResult run = NestedSampler.Run([peak], new SamplerOptions { Seed = 1 });
        Console.WriteLine(run.LogEvidence);
        Assert.Equal(Math.Log(0.01 * Math.Sqrt(2 * Math.PI)), run.LogEvidence.Value, 4 * run.LogEvidence.Error);
    }

    [PythonFact("matplotlib")]
    public void Matplotlib_draws_the_band()
    {
        PythonFactAttribute.Start();
        double[] z = [0, 1, 2];
        double[][] band = NestGp.Tests.Results.Hubble.Six.Predict(z).Quantiles([0.025, 0.975]);
        PythonBridge.Start();
        using (Py.GIL())
        {
            dynamic pyplot = Py.Import("matplotlib.pyplot");
            pyplot.fill_between(z.ToNumpy(), band[0].ToNumpy(), band[1].ToNumpy());
            pyplot.savefig("band.png");
        }

        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes("band.png")[1..4]);
    }

    [PythonFact("anesthetic")]
    public void Anesthetic_prints_the_evidence()
    {
        PythonFactAttribute.Start();
        FitResult result = NestGp.Tests.Results.Hubble.Six;
        using var printed = new StringWriter();
        TextWriter console = Console.Out;
        Console.SetOut(printed);
        using (Py.GIL())
        {
            dynamic chain = result.ToAnesthetic();
            Console.WriteLine(chain.logZ());
        }

        Console.SetOut(console);
        Assert.Equal(-70.983, double.Parse(printed.ToString(), null), 4 * result.ChainLogEvidence!.Value.Error);
    }

    [GeneratedRegex("```csharp(.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();

    private sealed class FlatLcdm : IUserMean
    {
        public string Name => "lcdm";

        public IReadOnlyList<UserParameter> Parameters =>
            [new("h0", Prior.Uniform(40, 100)), new("matter", Prior.Uniform(0, 1))];

        public void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> x, Span<double> result)
        {
            for (int i = 0; i < x.Length; i++)
            {
                result[i] = parameters[0] * Math.Sqrt((parameters[1] * Math.Pow(1 + x[i], 3)) + 1 - parameters[1]);
            }
        }
    }
}
