using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using NestGp.Calibration;
using NestGp.Likelihood;
using NestGp.Tests.Solvers;

namespace NestGp.Tests.Outliers;

public class OutlierLikelihoodTests
{
    private static readonly int[][] Placings = [[], [0], [3, 4], [6], [6, 7], [9], [0, 1, 11]];

    [Theory]
    [InlineData("E")]
    [InlineData("M32")]
    [InlineData("M72")]
    [InlineData("Cos")]
    [InlineData("SE")]
    public void AFewPointsGiveTheSumOverAllSubsets(string kernel)
    {
        foreach (Case each in Placings.Select(bad => Case.Of(kernel, 12, bad)).Append(Case.Of(kernel, 1)))
        {
            Assert.Equal(each.Truth.LogLikelihood, each.Process().LogLikelihood([]), 1e-8);
            Assert.Equal(each.Truth.LogLikelihood, each.Process(SolverKind.Dense).LogLikelihood([]), 1e-8);
        }
    }

    [Theory]
    [InlineData("E")]
    [InlineData("M32")]
    [InlineData("M52")]
    [InlineData("SE")]
    public void TheEstimateThatAFitUsesIsUnbiasedAndQuiet(string kernel)
    {
        foreach (Case each in Placings.Select(bad => Case.Of(kernel, 15, bad)))
        {
            // Levels that differ in their last bits seed different draws.
            var process =
                new GaussianProcess(each.Data, each.KernelString, "constant(uniform(-1, 1))", Case.NoiseString);
            double[] levels = [.. Enumerable.Range(0, 200).Select(i => i * 1e-16)], values = new double[levels.Length];
            new ModelLikelihood(process.Model).LogLikelihood(levels, values);
            double truth = each.Truth.LogLikelihood;
            Assert.Equal(1, values.Average(value => Math.Exp(value - truth)), 0.02);
            Assert.InRange(Math.Sqrt(values.Average(value => Math.Pow(value - truth, 2))), 0, 0.25);
            Assert.Equal(truth, process.LogLikelihood([0]), 0.05);
        }
    }

    /// <summary>Islands that the kernel cannot bridge are independent, so a long series has a known sum.</summary>
    [Theory]
    [InlineData("M32", 0.02, 10, 300, 0.05)]
    [InlineData("M52", 0.02, 10, 300, 0.05)]
    [InlineData("M32", 0.15, 4, 300, 0.5)]
    [InlineData("SE", 0.03, 10, 30, 0.05)]
    public void ALongSeriesOfIslandsGivesTheProductOfTheirSums(
        string kernel, double fraction, double scale, int islands, double tolerance)
    {
        double[] x =
            [.. Enumerable.Range(0, 10 * islands).Select(i => (i / 10 * 1000) + (i % 10) + (0.4 * Math.Sin(i)))];
        (Kernel process, Noise noise) = ($"{kernel}(5, 8)", Noise.Outliers(fraction, scale, 0));
        double[] y = [.. Inference.Simulate(x, process, noise: noise, yerr: [1.0], options: new() { Seed = 2 }).Y];
        double truth = x.Chunk(10).Zip(y.Chunk(10)).Sum(island => new AllSubsets(
            Reference.Covariance(kernel, [5, 8], island.First, island.First).ToArray(),
            island.Second,
            [.. island.First.Select(_ => 1.0)],
            fraction,
            scale).LogLikelihood);
        Assert.Equal(
            truth, new GaussianProcess(new Dataset(x, y, [1.0]), process, "zero", noise).LogLikelihood([]), tolerance);
    }

    /// <summary>
    /// A line has two coefficients, given which the points are independent. Every flip reaches every point.
    /// </summary>
    [Theory]
    [InlineData(0.02, 30, 200)]
    [InlineData(0.15, 4, 600)]
    public void ARandomLineGivesTheIntegralOverItsCoefficients(double fraction, double scale, int count)
    {
        double[] x = [.. Enumerable.Range(0, count).Select(i => (2.0 * i / (count - 1)) - 1)];
        Noise noise = Noise.Outliers(fraction, scale, 0);
        double[] y = [.. Inference.Simulate(x, noise: noise, yerr: [1.0], options: new() { Seed = 3 }).Y];
        y[0] = 2 * scale;
        double step = 0.6 / Math.Sqrt(count);
        double[] grid = [.. Enumerable.Range(-25, 51).Select(i => i * step)];
        double[] terms =
        [
            .. grid.SelectMany(
                _ => grid, (a, b) => Normal.PDFLn(0, 20, a) + Normal.PDFLn(0, 20, b) + x.Zip(y, (at, value) =>
                Math.Log(Mixture(value - a - (b * at), 1, fraction, scale))).Sum()),
        ];
        double truth = terms.Max() + Math.Log(terms.Sum(term => Math.Exp(term - terms.Max())) * step * step);
        foreach (SolverKind solver in Enum.GetValues<SolverKind>())
        {
            var process = new GaussianProcess(
                new Dataset(x, y, [1.0]), "L(20, 20, origin=0)", "zero", noise, new() { Solver = solver });
            Assert.Equal(truth, process.LogLikelihood([]), 0.08);
        }
    }

    [Fact]
    public void WithoutAKernelItIsTheProductOfMixturesWithEachGroupsJitter()
    {
        double[] x = [.. Enumerable.Range(0, 1001).Select(i => (double)i)];
        double[] y = [.. x.Select(at => Math.Tan(at) + 3)];
        var data = new Dataset(x, y, [0.6], new() { Groups = [.. x.Select(at => at % 3 == 0 ? "a" : "b")] });
        var process = new GaussianProcess(data, "none", "constant(3)", "outliers");
        double truth =
            x.Sum(at => Math.Log(Mixture(Math.Tan(at), double.Hypot(0.6, at % 3 == 0 ? 0.8 : 1.5), 0.1, 200)));
        Assert.Equal(truth, process.LogLikelihood([0.1, 200, 0.8, 1.5]), 1e-8);
    }

    [Theory]
    [InlineData("none")]
    [InlineData("M32(8, 9)")]
    [InlineData("SHO(3, 20, 2) + E(1, 4)")]
    [InlineData("SE(8, 9)")]
    public void ItsLimitsAreGaussian(string kernel)
    {
        Dataset data = Case.Of("M32", 40, 3).Data;
        double Value(string noise) => new GaussianProcess(data, kernel, "zero", noise).LogLikelihood([]);
        Assert.Equal(Value("jitter(0.5)"), Value("outliers(0, 10, 0.5)"), 1e-8);
        Assert.Equal(Value("jitter(0.5)"), Value("outliers(0.1, 1, 0.5)"), 1e-8);
        Assert.Equal(Value("scaled(10)"), Value("outliers(1, 10, 0)"), 1e-8);
    }

    [Theory]
    [InlineData("M32")]
    [InlineData("SE")]
    public void APointAMillionTimesOffIsAsGoodAsMissing(string kernel)
    {
        Case each = Case.Of(kernel, 40);
        double[] y = [.. each.Y];
        y[20] = 3e5;
        int[] others = [.. Enumerable.Range(0, 40).Where(i => i != 20)];
        double[] x = Array.ConvertAll(others, i => each.X[i]);
        Matrix<double> covariance = each.Covariance(x, x) + Reference.Diagonal(others.Select(_ => 1.0));
        double truth = Reference.LogDensity(covariance, others.Select(i => y[i])) + (39 * Math.Log(0.999))
            + Math.Log(0.001) + Normal.PDFLn(0, 1e6, 3e5);
        var process =
            new GaussianProcess(new Dataset(each.X, y, [1.0]), each.KernelString, "zero", "outliers(0.001, 1e6, 0)");
        Assert.Equal(truth, process.LogLikelihood([]), 1e-3);
    }

    [Theory]
    [InlineData("none", 200)]
    [InlineData("M32", 300)]
    [InlineData("M52 + Cos", 100)]
    [InlineData("SE", 60)]
    public void ARowHasTheSameBitsInAnyBatchAndAllocatesNothing(string kernel, int count)
    {
        var process = new GaussianProcess(Case.Of("M32", count, 0, 7, 8, 50).Data, kernel, noise: "outliers");
        var random = new Random(1);
        int width = process.ParameterNames.Count;
        double[] theta = process.PriorTransform([.. Enumerable.Range(0, 11 * width).Select(_ => random.NextDouble())]);
        double[] together = new double[11], alone = new double[11];
        var likelihood = new ModelLikelihood(process.Model);
        likelihood.LogLikelihood(theta, together);
        for (int row = 0; row < alone.Length; row++)
        {
            likelihood.LogLikelihood(theta.AsSpan(row * width, width), alone.AsSpan(row, 1));
        }

        Assert.Equal(together, alone);
        Assert.All(together, value => Assert.True(double.IsFinite(value)));
        long before = GC.GetAllocatedBytesForCurrentThread();
        likelihood.LogLikelihood(theta, together);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void AFullCovarianceIsRefusedWithTheReason()
    {
        var data = new Dataset([0, 1], [1, 2], options: new() { Covariance = [1, 0.5, 0.5, 1] });
        var refusal = Assert.Throws<InputException>(() => new GaussianProcess(data, "M32", noise: "outliers"));
        Assert.Contains("independent errors", refusal.Message, StringComparison.Ordinal);
    }

    private static double Mixture(double miss, double sd, double fraction, double scale) =>
        ((1 - fraction) * Normal.PDF(0, sd, miss)) + (fraction * Normal.PDF(0, scale * sd, miss));
}
