using MathNet.Numerics.LinearAlgebra;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;
using NestGp.Solvers.Dense;
using NestGp.Solvers.Semiseparable;
using NestGp.Solvers.Structured;
using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

public class SemiseparableTests
{
    private const double NoContour = double.NegativeInfinity;

    public static TheoryData<string> Layouts { get; } = ["scattered", "nights", "repeats", "geometric", "dates"];

    [Theory]
    [MemberData(nameof(Layouts))]
    public void The_likelihood_equals_MathNets_however_the_points_lie(string layout)
    {
        // One point past a block, a whole number of blocks, and neither.
        foreach (int count in new[] { 97, 240, 411 })
        {
            (double[] x, double[] y, double[] errors) = Data(count);
            x = Arrange(layout, x);
            foreach ((string kernel, double[] row) in
                new (string, double[])[] { ("SE", [1, 0.05]), ("SE", [1, 3]), ("RQ", [1, 0.1, 0.2]), ("M52", [1, 1]) })
            {
                double[] value = new double[1];
                Solver(new Dataset(x, y, errors), kernel).LogLikelihood(row, value, NoContour);
                double expected = LogDensity(Covariance(kernel, row, x, x) + Diagonal(errors), y);
                AssertClose(expected, value[0], 1e-9, $"{kernel} on {count} points.");
            }
        }
    }

    [Theory]
    [MemberData(nameof(Layouts))]
    public void A_monotone_term_beside_a_periodic_one_equals_MathNets(string layout)
    {
        (double[] x, double[] y, double[] errors) = Data(650);
        x = Arrange(layout, x);
        Block block = ModelSet.Single(new Dataset(x, y, errors), "M52 + ESS", "zero", "errors").Blocks[0];
        double[] value = new double[1];
        LowRankSolver.TrySplit(block, new DenseSolver(block))!.LogLikelihood([1, 0.3, 0.8, 1, 1.7], value, NoContour);
        Matrix<double> total = Covariance("M52", [1, 0.3], x, x) + Covariance("ESS", [0.8, 1, 1.7], x, x);
        AssertClose(LogDensity(total + Diagonal(errors), y), value[0], 1e-9);
    }

    [Fact]
    public void Leaving_one_out_equals_the_inverse_matrix()
    {
        (double[] x, double[] y, double[] errors) = Data(301);
        Array.Sort(x);
        double[] row = [1, 0.2, 0.5], residual = new double[301], variance = new double[301];
        Assert.True(Solver(new Dataset(x, y, errors), "RQ").TryLeaveOneOut(row, residual, variance));
        Matrix<double> inverse = (Covariance("RQ", row, x, x) + Diagonal(errors)).Inverse();
        AssertClose(inverse.Diagonal().Select(value => 1 / value), variance, 1e-9);
        AssertClose((inverse * Column(y)).PointwiseDivide(inverse.Diagonal()), residual, 1e-9);
    }

    [Fact]
    public void Derivatives_terms_and_draws_equal_the_dense_ones()
    {
        (double[] x, double[] y, double[] errors) = Data(301);
        Block block = ModelSet.Single(new Dataset(x, y, errors), "SE + RQ", "zero", "errors").Blocks[0];
        double[] row = [1, 2, 0.5, 0.4, 1.5];
        var at = new Points([Grid(9, -1, 11)]);
        foreach (Target target in new Target[] { new() { Derivatives = [0, 1, 2] }, new() { Term = 1 } })
        {
            double[] Outputs(Solver solver)
            {
                int size = at.Count * target.Derivatives.Length;
                double[] mean = new double[size], variance = new double[size], covariance = new double[size * size];
                double[] draws = new double[3 * size];
                var random = new RandomStream(4);
                Assert.True(solver.TryPredict(row, at, target, mean, variance, covariance));
                Assert.True(solver.TryDraw(row, at, target, ref random, draws));
                return [.. mean, .. variance, .. covariance, .. draws];
            }

            AssertClose(Outputs(new DenseSolver(block)), Outputs(SemiseparableSolver.TryCreate(block)!), 1e-8);
        }
    }

    [Fact]
    public void It_is_chosen_for_a_power_law_on_many_points_and_never_for_a_kernel_that_oscillates()
    {
        (double[] x, double[] y, double[] errors) = Data(1000);
        Solver[] Chosen(string kernel) =>
            SolverChoice.For(ModelSet.Single(new Dataset(x, y, errors), kernel).Blocks[0], denseOnly: false);
        Assert.Contains(Chosen("RQ"), solver => solver is SemiseparableSolver);
        foreach (string kernel in new[] { "ESS", "QP", "SE * Cos", "RQ + SHO", "SE * L" })
        {
            Assert.DoesNotContain(Chosen(kernel), solver => solver is SemiseparableSolver);
        }
    }

    private static SemiseparableSolver Solver(Dataset data, string kernel) =>
        SemiseparableSolver.TryCreate(ModelSet.Single(data, kernel, "zero", "errors").Blocks[0])!;

    /// <summary>Moves places that are scattered from 0 to 10.</summary>
    private static double[] Arrange(string layout, double[] x) => [.. x.Select(value => layout switch
    {
        "nights" => Math.Floor(value) + (0.02 * (value % 1)),
        "repeats" => Math.Round(value * 4) / 4,
        "geometric" => Math.Pow(10, (value / 2) - 4),
        "dates" => value + 2_457_000.3,
        _ => value,
    })];
}
