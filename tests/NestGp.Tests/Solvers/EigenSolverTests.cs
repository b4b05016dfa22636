using MathNet.Numerics.LinearAlgebra;
using NestGp.Solvers;
using NestGp.Solvers.Dense;
using static NestGp.Tests.Solvers.Reference;

namespace NestGp.Tests.Solvers;

public class EigenSolverTests
{
    private const string Fixed = "QP(amplitude=1.7, length=2, gamma=2, period=0.4)";

    [Theory]
    [InlineData("jitter", false, 1)]
    [InlineData("jitter", true, 1)]
    [InlineData("white", false, 1)]
    [InlineData("jitter", false, 1e-100)]
    public void A_fixed_kernel_with_free_noise_equals_MathNets(string noise, bool correlated, double unit)
    {
        (double[] x, double[] y, double[] errors) = Data(101);
        Matrix<double> own = Diagonal(errors) + (Covariance("E", [0.2, 1], x, x) * (correlated ? 1 : 0));
        Dataset data = correlated
            ? new Dataset(x, y, null, new DatasetOptions { Covariance = own.ToRowMajorArray() })
            : new Dataset(x, [.. y.Select(value => unit * value)], [.. errors.Select(error => unit * error)]);
        GaussianProcess gp =
            Process(data, Fixed.Replace("1.7", FormattableString.Invariant($"{1.7 * unit}")), "constant", noise);
        Assert.IsType<EigenSolver>(SolverChoice.For(gp.Model.Blocks[0], denseOnly: false)[0]);
        foreach (double sigma in new[] { 0.01, 0.5, 100 })
        {
            Matrix<double> total = Covariance("QP", [1.7, 2, 2, 0.4], x, x)
                + (own * (noise == "white" ? 0 : 1)) + Diagonal(x.Select(_ => sigma));
            double expected = LogDensity(total, y.Select(value => value - 0.8));
            AssertClose(expected, gp.LogLikelihood([0.8 * unit, sigma * unit]) + (101 * Math.Log(unit)), 1e-9);
        }
    }

    [Theory]
    [InlineData(Fixed, "scaled")]
    [InlineData(Fixed, "jitter(sigma=1)")]
    [InlineData("QP", "jitter")]
    public void No_other_free_covariance_is_decomposed(string kernel, string noise)
    {
        (double[] x, double[] y, double[] errors) = Data(101);
        GaussianProcess gp = Process(new Dataset(x, y, errors), kernel, noise: noise);
        Assert.Null(EigenSolver.TryCreate(gp.Model.Blocks[0]));
    }
}
