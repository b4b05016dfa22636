using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace NestGp.Tests.Outliers;

public class OutlierResultTests
{
    [Theory]
    [InlineData("M32", 12, 0)]
    [InlineData("M32", 12, 3, 4)]
    [InlineData("M52", 12, 6)]
    [InlineData("SE", 12, 6, 7)]
    [InlineData("M32", 16, 0, 9)]
    [InlineData("SE", 16, 6, 7)]
    public void TheEvidenceAndEachRowsProbabilityAreThoseOfAllSubsets(string kernel, int count, params int[] bad)
    {
        Case each = Case.Of(kernel, count, bad);
        each = each with { X = [.. each.X.Reverse()], Y = [.. each.Y.Reverse()] };
        FitResult result = each.Fit();
        Assert.Equal(each.Truth.LogLikelihood, result.LogEvidence.Value, count <= 14 ? 1e-8 : 0.02);
        Assert.All(
            each.Truth.Probabilities.Zip(result.OutlierProbabilities), p => Assert.Equal(p.First, p.Second, 0.02));
    }

    [Theory]
    [InlineData("M32")]
    [InlineData("SE")]
    public void PredictionsAndDrawsAreMixturesOverTheSubsets(string kernel)
    {
        Case each = Case.Of(kernel, 9, 6);
        double[] place = [each.X[6] - 0.5];
        var parts = each.Predictions(place[0]);
        double mean = parts.Sum(part => part.Weight * part.Mean);
        double sd = Math.Sqrt(parts.Sum(part => part.Weight * (part.Variance + Math.Pow(part.Mean - mean, 2))));
        FitResult result = each.Fit();
        (Prediction whole, GaussianPrediction given) = (result.Predict(place), each.Process().Predict([], place));
        double[] draws = result.SampleFunctions(place, 4000), own = each.Process().SampleFunctions([], place, 4000);
        Assert.All(
            [whole.Mean[0], given.Mean[0], draws.Mean(), own.Mean()], value => Assert.Equal(mean, value, 0.07 * sd));
        Assert.All(
            [whole.Std[0], given.Std[0], draws.StandardDeviation(), own.StandardDeviation()],
            value => Assert.Equal(sd, value, 0.07 * sd));

        // A new observation is itself an outlier now and then.
        double noise = 1 + (Case.Sigma * Case.Sigma);
        double Below(double value) => parts.Sum(part => part.Weight
            * (((1 - Case.Fraction) * Normal.CDF(part.Mean, Math.Sqrt(part.Variance + noise), value))
                + (Case.Fraction * Normal.CDF(
                    part.Mean, Math.Sqrt(part.Variance + (noise * Case.Scale * Case.Scale)), value))));
        Prediction observed = result.Predict(place, new() { Noise = true, Errors = [1] });
        Assert.Equal(0.16, Below(observed.Quantile(0.16)[0]), 0.02);
        Assert.Equal(0.99, Below(observed.Quantile(0.99)[0]), 0.002);
    }

    [Fact]
    public void LeavingAPointOutGivesTheRatioOfTheSumsWithAndWithoutIt()
    {
        Case each = Case.Of("M32", 10, 3);
        (LeaveOneOut check, GaussianPrediction given) = (each.Fit().LeaveOneOut(), each.Process().LeaveOneOut([]));
        for (int row = 0; row < each.X.Length; row++)
        {
            double[] Without(double[] values) => [.. values.Where((_, i) => i != row)];
            double[] x = Without(each.X);
            var rest = new Calibration.AllSubsets(
                each.Covariance(x, x).ToArray(), Without(each.Y), Without(each.Variances), Case.Fraction, Case.Scale);
            Assert.Equal(each.Truth.LogLikelihood - rest.LogLikelihood, check.LogDensities[row], 0.1);
            Assert.Equal(check.Mean[row], given.Mean[row], 0.1 * check.Std[row]);
        }
    }

    [Theory]
    [InlineData("M32")]
    [InlineData("SE")]
    public void SeriesThatShareAProcessAreWeighedAsTheirUnion(string kernel)
    {
        Case each = Case.Of(kernel, 12, 3, 6);
        double[] Part(double[] values, int parity) => [.. values.Where((_, i) => i % 2 == parity)];
        Series Follower(
            int parity) => new(new Dataset(Part(each.X, parity), Part(each.Y, parity), Part(each.Errors, parity)))
            {
                Responses = ["follows(gain=1)"],
                Means = ["zero"],
                Noises = [Case.NoiseString],
            };

        FitResult result = Inference.Fit(
            new Dictionary<string, Series> { ["a"] = Follower(0), ["b"] = Follower(1) },
            new FitOptions { Kernels = [each.KernelString], Seed = 1 });
        Assert.Equal(each.Truth.LogLikelihood, result.LogEvidence.Value, 1e-8);
        Assert.All(
            Part(each.Truth.Probabilities, 1).Zip(result.Series["b"].OutlierProbabilities),
            p => Assert.Equal(p.First, p.Second, 0.02));
        Assert.Equal(
            each.Predictions(3).Sum(part => part.Weight * part.Mean), result.Series["b"].Predict([3.0]).Mean[0], 0.05);
        Assert.Contains("Probable outliers of b", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void SimulatedNoiseHasTheMixturesTail()
    {
        double[] x = [.. Enumerable.Range(0, 40_000).Select(i => (double)i)];
        var y = Inference.Simulate(x, noise: "outliers(0.05, 10, 4)", yerr: [3.0], options: new() { Seed = 1 }).Y;
        foreach (double bound in new[] { 5.0, 25, 75 })
        {
            double expected = x.Length * 2 * ((0.95 * Normal.CDF(0, 5, -bound)) + (0.05 * Normal.CDF(0, 50, -bound)));
            Assert.Equal(expected, y.Count(value => Math.Abs(value) > bound), 4 * Math.Sqrt(expected));
        }
    }

    [Fact]
    public void BadPointsLeaveTheKernelsAndThePredictionsAsTheyWere()
    {
        double[] x = [.. Enumerable.Range(0, 100).Select(i => i + (0.4 * Math.Sin(i)))];
        double[] clean = [.. Inference.Simulate(x, "M52(10, 12)", yerr: [1.0], options: new() { Seed = 1 }).Y];
        int[] bad = [17, 52, 80];
        double[] dirty = [.. clean.Select((value, i) => value + (bad.Contains(i) ? 10 * Math.Pow(-1, i) : 0))];
        FitResult Fit(double[] y) => Inference.Fit(
            new Dataset(x, y, [1.0]),
            new FitOptions { Kernels = ["E", "M32", "M52"], Noises = ["jitter", "outliers"], Seed = 1 });
        (FitResult before, FitResult after) = (Fit(clean), Fit(dirty));
        Assert.InRange(before.NoiseProbabilities["outliers"].Value, 0, 0.5);
        Assert.InRange(after.NoiseProbabilities["outliers"].Value, 0.999, 1);
        Assert.All(
            before.KernelProbabilities, p => Assert.Equal(p.Value.Value, after.KernelProbabilities[p.Key].Value, 0.12));
        Assert.Equal(bad, Enumerable.Range(0, x.Length).Where(row => after.OutlierProbabilities[row] > 0.5));
        Assert.All(after.Given(noise: "jitter").OutlierProbabilities, p => Assert.Equal(0, p));
        (Prediction was, Prediction now) = (before.Predict(x), after.Predict(x));
        Assert.All(Enumerable.Range(0, x.Length), i => Assert.Equal(was.Mean[i], now.Mean[i], was.Std[i]));
    }
}
