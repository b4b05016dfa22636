using MathNet.Numerics.RootFinding;
using NestGp.Models;
using NestGp.Tests.Models;
using static System.FormattableString;

namespace NestGp.Tests.Means;

public class MeanTests
{
    private static readonly double[] X = [.. Sample.Uniforms(21, seed: 1).Select(u => (10 * u) - 3)];

    public static TheoryData<string, Func<double, double>> Formulas => new()
    {
        { "zero", _ => 0 },
        { "constant(-2.5)", _ => -2.5 },
        { "linear(1, 2, 3)", x => 1 + (2 * (x - 3)) },
        { "linear(1, 2)", x => 1 + (2 * (x - 3.1)) },
        { "polynomial(3, origin=1, c0=4, c1=3, c2=2, c3=-1)",
            x => 4 + (3 * (x - 1)) + (2 * Math.Pow(x - 1, 2)) - Math.Pow(x - 1, 3) },
        { "keplerian(2.5, 0.3, 4, 0)", x => -4 * Math.Sin(Math.Tau * (x - 0.3) / 2.5) },
        { "constant(1) + linear(2, 3, 0) * linear(0, 1, 0)", x => 1 + ((2 + (3 * x)) * x) },
        { "(constant(1) + linear(2, 3, 0)) * linear(0, 1, 0)", x => (3 + (3 * x)) * x },
    };

    [Theory]
    [MemberData(nameof(Formulas), DisableDiscoveryEnumeration = true)]
    public void A_mean_follows_its_formula(string mean, Func<double, double> formula) =>
        Assert.Equal(X.Select(formula), Sample.MeanAt(mean, X), (a, b) => Math.Abs(a - b) < 1e-12);

    [Theory]
    [InlineData(0.001, 2.0)]
    [InlineData(0.3, -1.0)]
    [InlineData(0.7, 4.7)]
    [InlineData(0.95, 0.2)]
    [InlineData(0.99, Math.PI / 2)]
    [InlineData(0.99, 3.0)]
    [InlineData(0.9999, Math.PI / 2)]
    public void The_Keplerian_agrees_with_bisection_of_Keplers_equation(double e, double omega)
    {
        const double Period = 3.7, Epoch = 1.2, Amplitude = 5;
        double factor = Math.Sqrt((1 + e) / (1 - e));
        double atConjunction = 2 * Math.Atan(Math.Tan(((Math.PI / 2) - omega) / 2) / factor);
        double Velocity(double t)
        {
            double mean = Math.IEEERemainder(
                (Math.Tau * (t - Epoch) / Period) + atConjunction - (e * Math.Sin(atConjunction)), Math.Tau);
            double anomaly = Bisection.FindRoot(x => x - (e * Math.Sin(x)) - mean, -3.2, 3.2, 1e-15, 200);
            double trueAnomaly = 2 * Math.Atan(factor * Math.Tan(anomaly / 2));
            return Amplitude * (Math.Cos(trueAnomaly + omega) + (e * Math.Cos(omega)));
        }

        double[] times =
            [Epoch, .. Sample.Uniforms(500, seed: 2).SelectMany(u => new[] { 40 * u, Epoch + Math.Pow(u - 0.5, 7) })];
        double[] velocities =
            Sample.MeanAt(Invariant($"keplerian({Period}, {Epoch}, {Amplitude}, {e}, {omega})"), times);
        Assert.Equal(times.Select(Velocity), velocities, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData("constant(3)")]
    [InlineData("linear(1, 2)")]
    [InlineData("polynomial(4, 1, 4, 3, 2, -1, 0.1)")]
    [InlineData("keplerian(7, 0.3, 4, 0.5, 1)")]
    [InlineData("linear(1, 2) + keplerian(7, 0.3, 4, 0.2, 1) * polynomial(2, 0, 1, 0.2, 0.1)")]
    [InlineData("transit(100, 2, 20, 0.2, 0.1, 0.5, 0.3, 1000)")]
    public void Each_derivative_is_the_slope_of_the_one_before(string mean)
    {
        const double Step = 1e-3;
        for (int order = 1; order <= 3; order++)
        {
            double[] At(double shift) => Sample.MeanAt(mean, [.. X.Select(x => x + (shift * Step))], order - 1);
            double[] a = At(-2), b = At(-1), c = At(1), d = At(2), derivative = Sample.MeanAt(mean, X, order);
            var expected = X.Select((_, i) => (a[i] - (8 * b[i]) + (8 * c[i]) - d[i]) / (12 * Step));
            Assert.Equal(expected, derivative, (p, q) => Math.Abs(p - q) < 1e-5 * (1 + Math.Abs(p)));
        }
    }

    [Fact]
    public void Regressors_add_a_multiple_of_each_column_to_the_groups_level()
    {
        var model = Sample.One(
            mean: "regressors(airmass, 'x centroid', level=[10, 20], coefficient=[2, -3], origin=[1, 0])",
            data: Sample.Grouped);
        var columns = new Dictionary<string, double[]> { ["airmass"] = [1.5, 2], ["x centroid"] = [0.5, -1] };
        Assert.Equal([19.5, 15], Sample.MeanAt(model, model.Data.PointsAt([0, 1], ["PFS 2", "HARPS"], columns)));
    }

    [Fact]
    public void Places_without_labels_or_columns_take_the_first_group_and_each_columns_origin()
    {
        var model = Sample.One(mean: "regressors(level=[10, 20], coefficient=2)", data: Sample.Grouped);
        Assert.Equal([10, 10], Sample.MeanAt(model, model.Data.PointsAt([0, 1])));
    }

    [Fact]
    public void A_linear_mean_has_a_slope_along_each_dimension()
    {
        var model = Sample.One(mean: "linear(1, [2, 3], [0, 10])", data: Sample.Plane);
        Assert.Equal([1 + 8 + 6], Sample.MeanAt(model, model.Data.PointsAt([4, 12])));
    }

    [Theory]
    [InlineData("errors", 1, 0)]
    [InlineData("scaled(3)", 9, 0)]
    [InlineData("white(2)", 0, 4)]
    [InlineData("jitter(2)", 1, 4)]
    [InlineData("jitter([2, 5])", 1, 25)]
    public void A_noise_model_scales_and_adds_variance(string noise, double scale, double added)
    {
        Model model = Sample.One(noise: noise, data: Sample.Grouped);
        double[] row = new double[model.Blocks[0].ArgumentCount];
        model.Expand(0, [], row);
        Assert.Equal((scale, added), model.Noise.Function.Coefficients(model.Blocks[0].NoiseArguments(row), group: 1));
    }
}
