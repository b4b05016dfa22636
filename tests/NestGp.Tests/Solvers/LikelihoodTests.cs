using NestGp.Likelihood;
using NestGp.Models;
using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

public class LikelihoodTests
{
    public static TheoryData<string> AllKernels => [.. KernelNames];

    [Theory]
    [MemberData(nameof(AllKernels))]
    public void The_likelihood_equals_MathNets_at_every_size_from_1_to_70_and_beyond(string kernel)
    {
        foreach (int count in Enumerable.Range(1, 70).Concat([73, 97, 160, 161, 250]))
        {
            CompareWithMathNet(kernel, count, rows: count <= 160 ? 9 : 2);
        }
    }

    [Theory]
    [InlineData("SE", 2000)]
    [InlineData("M32", 751)]
    [InlineData("RQ", 500)]
    [InlineData("ESS", 401)]
    public void The_likelihood_equals_MathNets_for_many_points(string kernel, int count) =>
        CompareWithMathNet(kernel, count, rows: 1);

    [Theory]
    [InlineData("zero", "white")]
    [InlineData("constant", "scaled")]
    [InlineData("constant(level=0.7)", "jitter")]
    [InlineData("linear(origin=2)", "scaled")]
    public void Means_and_noises_enter_as_their_definitions_say(string mean, string noise)
    {
        foreach (int count in new[] { 11, 170 })
        {
            (double[] x, double[] y, double[] errors) = Data(count);
            GaussianProcess gp = Process(new Dataset(x, y, errors), "SE", mean, noise);
            int free = gp.ParameterNames.Count;
            double[] theta = Uniform(9 * free, 0.5, 2, count), values = new double[9];
            gp.LogLikelihood(theta, values);
            foreach ((double[] p, double value) in theta.Chunk(free).Zip(values))
            {
                var deviations = errors.Select(
                    error =>
                        noise switch { "white" => p[^1], "scaled" => p[^1] * error, _ => double.Hypot(error, p[^1]) });
                var means = x.Select(at => mean switch
                {
                    "zero" => 0,
                    "constant" => p[2],
                    "linear(origin=2)" => p[2] + (p[3] * (at - 2)),
                    _ => 0.7,
                });
                double expected =
                    LogDensity(Covariance("SE", p, x, x) + Diagonal(deviations), y.Zip(means, (a, b) => a - b));
                AssertClose(expected, value, 1e-9);
            }
        }
    }

    [Theory]
    [MemberData(nameof(AllKernels))]
    public void A_row_has_the_same_bits_alone_and_in_any_batch(string kernel)
    {
        (int, bool)[] cases = [(5, false), (23, false), (50, false), (150, false), (130, true), (300, false)];
        foreach ((int count, bool even) in cases)
        {
            (double[] x, double[] y, double[] errors) = Data(count);
            var process = new ModelLikelihood(
                ModelSet.Single(new Dataset(even ? Grid(count, 0, 10) : x, y, errors), kernel, "constant", "white"));
            int free = process.Model.Free.Count;
            double[] theta = Uniform(19 * free, 0, 1, count), together = new double[19], apart = new double[19];
            process.Model.PriorTransform(theta, theta);
            foreach (double contour in new[] { double.NegativeInfinity, -2.0 * count })
            {
                process.LogLikelihood(theta, together, contour);
                foreach (int size in new[] { 1, 3 })
                {
                    for (int start = 0; start < 19; start += size)
                    {
                        int rows = Math.Min(size, 19 - start);
                        process.LogLikelihood(
                            theta.AsSpan(start * free, rows * free), apart.AsSpan(start, rows), contour);
                    }

                    Assert.Equal(together, apart);
                }
            }
        }
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(300, false)]
    [InlineData(300, true)]
    public void Stopping_early_changes_only_rows_below_the_contour(int count, bool even)
    {
        (double[] x, double[] y, _) = Data(count);
        var process =
            new ModelLikelihood(ModelSet.Single(new Dataset(even ? Grid(count, 0, 10) : x, y), "SE", "zero", "white"));
        double[] theta = Uniform(3 * 200, 0, 1, 5), whole = new double[200], stopped = new double[200];
        process.Model.PriorTransform(theta, theta);
        process.LogLikelihood(theta, whole);
        double contour = whole.Order().ElementAt(150) - 1e-3;
        process.LogLikelihood(theta, stopped, contour);
        Assert.NotEqual(whole, stopped);
        Assert.All(whole.Zip(stopped), pair =>
            Assert.True(pair.First > contour ? pair.First == pair.Second : pair.Second < contour));
    }

    [Theory]
    [InlineData(23, false)]
    [InlineData(400, true)]
    [InlineData(500, false)]
    public void A_likelihood_call_allocates_nothing(int count, bool even)
    {
        (double[] x, double[] y, _) = Data(count);
        string[] kernels =
        [
            "E", "M32", "M92", "Matern", "SE", "RQ", "ESS", "Cos", "L", "SHO", "QP", "Rotation", "M52 + ESS",
            "M32 + Cos", "RQ * Cos", "SE + L",
        ];
        Assert.All(kernels, kernel =>
        {
            GaussianProcess gp = Process(new Dataset(even ? Grid(count, 0, 10) : x, y), kernel, "constant", "white");
            double[] theta = gp.PriorTransform(Uniform(gp.ParameterNames.Count * 21, 0, 1, 3)), values = new double[21];
            gp.LogLikelihood(theta, values);
            gp.LogLikelihood(theta, values);
            long before = GC.GetAllocatedBytesForCurrentThread();
            gp.LogLikelihood(theta, values);
            Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        });
    }

    [Fact]
    public void The_thread_count_changes_no_bit()
    {
        (double[] x, double[] y, double[] errors) = Data(40);
        GaussianProcess gp = Process(new Dataset(x, y, errors), "RQ");
        double[] theta = gp.PriorTransform(Uniform(3 * 1001, 0, 1, 3)), one = new double[1001], three =
            new double[1001];
        gp.LogLikelihood(theta, one);
        gp.LogLikelihood(theta, three, threads: 3);
        Assert.Equal(one, three);
    }

    private static void CompareWithMathNet(string kernel, int count, int rows)
    {
        (double[] x, double[] y, double[] errors) = Data(count, seed: count);
        GaussianProcess[] solvers =
            [.. Enum.GetValues<SolverKind>().Select(kind => Process(new Dataset(x, y, errors), kernel, solver: kind))];
        int free = solvers[0].ParameterNames.Count;
        double[] theta = Uniform(rows * free, 0.3, 3, count), values = new double[rows];
        double[] expected =
            [.. theta.Chunk(free).Select(p => LogDensity(Covariance(kernel, p, x, x) + Diagonal(errors), y))];
        foreach (GaussianProcess gp in solvers)
        {
            gp.LogLikelihood(theta, values);
            AssertClose(expected, values, 1e-9);
            AssertClose(expected[0], gp.LogLikelihood(theta.AsSpan(0, free)), 1e-9, $"Alone, with {count} points.");
        }
    }
}
