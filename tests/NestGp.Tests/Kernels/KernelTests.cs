using System.Numerics;
using NestGp.Kernels;
using NestGp.Models;

namespace NestGp.Tests.Kernels;

public class KernelTests
{
    private static readonly double[] Places = [.. Enumerable.Range(0, 600).Select(i => 4 * Math.Sin(i * i))];

    public static TheoryData<string> Names => [.. KernelCases.Names];

    public static TheoryData<string> Stationary =>
        [.. KernelCases.Families.Where(name => KernelCases.Create(name) is { IsStationary: true, IsZero: false })];

    public static TheoryData<string> WithLength => ["E", "M32", "M52", "M72", "M92", "SE", "RQ", "Matern"];

    [Theory]
    [MemberData(nameof(Names))]
    public void Rows_of_every_length_equal_the_textbook_formula(string name)
    {
        KernelCase kernel = KernelCases.Get(name);
        foreach (int count in Enumerable.Range(0, 20).Append(Places.Length))
        {
            double[] row = kernel.Row(0, Places[..count]);
            Assert.All(row, (value, i) => Assert.Equal(kernel.Formula(0, Places[i]), value, 1e-13));
        }
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_lane_gives_the_bits_of_its_arguments_alone(string name)
    {
        KernelCase kernel = KernelCases.Get(name);
        int[] lanes = [.. Enumerable.Range(0, Vector<double>.Count)];
        Vector<double> factors = new([.. lanes.Select(lane => 1 + (0.1 * lane))]);
        Vector<double>[] arguments = [.. kernel.Arguments.Select(value => value * factors)];
        var points = new Points([Places]);
        Vector<double>[] row = new Vector<double>[Places.Length - 3], fromLags = new Vector<double>[row.Length];
        kernel.Function.Row(arguments, points, 5, points, 3, row);
        foreach (int lane in lanes)
        {
            KernelCase alone = kernel with { Arguments = [.. arguments.Select(argument => argument[lane])] };
            Assert.Equal(alone.Row(Places[5], Places[3..]), row.Select(value => value[lane]));
        }

        if (kernel.Function.IsStationary)
        {
            double[] lags = [.. Places[3..].Select(x => Math.Abs(x - Places[5]))];
            kernel.Function.AtLags(arguments, lags, fromLags);
            kernel.Function.AtLags(kernel.Arguments, lags, lags);
            Assert.Equal(row, fromLags);
            Assert.Equal(row.Select(value => value[0]), lags);
        }
    }

    [Theory]
    [MemberData(nameof(Stationary))]
    public void Extreme_arguments_give_a_correlation_that_is_neither_NaN_nor_denormal(string name)
    {
        double[] extremes = [1e-300, 1e-15, 1, 1e15, 1e300], lags = [0, 1e-300, 1e-13, 0.7, 27, 730, 1e13, 1e30];
        CovarianceFunction function = KernelCases.Create(name);
        IEnumerable<double[]> rows = [[1]];
        for (int i = 1; i < function.ArgumentCount; i++)
        {
            rows = rows.SelectMany(row => extremes.Select(value => (double[])[.. row, value]));
        }

        double[] values = new double[lags.Length];
        foreach (double[] row in rows)
        {
            function.AtLags(row, lags, values);
            Assert.Equal(1, values[0], 1e-15);
            Assert.True(
                values.All(value => Math.Abs(value) < 1 + 1e-14 && !double.IsSubnormal(value)),
                $"{string.Join(", ", row)} gave {string.Join(", ", values)}");
        }
    }

    [Theory]
    [InlineData("RQ", 1e-14)]
    [InlineData("Matern", 1e-11)]
    public void A_huge_alpha_or_nu_gives_the_squared_exponential(string name, double tolerance)
    {
        KernelCase gaussian = KernelCases.Get("SE");
        KernelCase limit = KernelCases.Get(name) with { Arguments = [.. gaussian.Arguments, 1e15] };
        Assert.All(limit.Row(0, Places), (value, i) => Assert.Equal(gaussian.Formula(0, Places[i]), value, tolerance));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Each_derivative_is_the_finite_difference_of_the_one_before(string name)
    {
        const double X = 0.1, Step = 1e-6;
        double[] others = [X, .. Places[..300]];
        KernelCase kernel = KernelCases.Get(name);
        double[] Shifted(double by) => [.. others.Select(x => x + by)];
        void Check(double[] actual, double[] above, double[] below)
        {
            // At zero lag the highest derivative has a cusp, so the difference is only good to first order.
            double scale = actual.Max(Math.Abs) + above.Max(Math.Abs);
            Assert.All(actual, (value, i) =>
                Assert.Equal((above[i] - below[i]) / (2 * Step), value, (i == 0 ? 1e-3 : 1e-8) * scale));
        }

        int highest = kernel.Function.Smoothness(kernel.Arguments);
        for (int a = 0; a <= highest; a++)
        {
            for (int b = 1; b <= highest; b++)
            {
                Check(
                    kernel.Row(X, others, a, b),
                    kernel.Row(X, Shifted(Step), a, b - 1),
                    kernel.Row(X, Shifted(-Step), a, b - 1));
                Check(
                    kernel.Row(X, others, b, a),
                    kernel.Row(X + Step, others, b - 1, a),
                    kernel.Row(X - Step, others, b - 1, a));
            }
        }

        Assert.Throws<ArgumentOutOfRangeException>(() => kernel.Row(X, others, highest + 1));
    }

    [Theory]
    [InlineData("E")]
    [InlineData("M32")]
    [InlineData("M52")]
    [InlineData("M72")]
    [InlineData("M92")]
    [InlineData("Matern 40")]
    [InlineData("RQ")]
    [InlineData("QP")]
    [InlineData("SE+M32*Cos")]
    public void The_correlation_is_negligible_beyond_the_reach_but_not_well_within_it(string name)
    {
        KernelCase kernel = KernelCases.Get(name);
        double reach = kernel.Function.Reach(kernel.Arguments, 1e-12), bound = 1e-12 * kernel.Formula(0, 0);
        double Largest(double from) =>
            Enumerable.Range(0, 200).Max(i => Math.Abs(kernel.Formula(0, from * (1 + (i / 400.0)))));
        Assert.True(Largest(reach * 1.000001) <= bound && Largest(reach * 0.7) > bound);
    }

    [Theory]
    [InlineData("E", 0)]
    [InlineData("M32", 1)]
    [InlineData("M52", 2)]
    [InlineData("M72", 3)]
    [InlineData("Matern 1", 0)]
    [InlineData("Matern 1.01", 1)]
    [InlineData("SHO", 1)]
    [InlineData("SE+M32*Cos", 1)]
    public void A_process_is_as_smooth_as_its_roughest_part(string name, int derivatives)
    {
        KernelCase kernel = KernelCases.Get(name);
        Assert.Equal(derivatives, kernel.Function.Smoothness(kernel.Arguments));
    }

    [Theory]
    [MemberData(nameof(WithLength))]
    public void In_three_dimensions_the_lag_is_the_scaled_distance(string name)
    {
        KernelCase line = KernelCases.Get(name);
        foreach (double[] stretch in (double[][])[[2], [0.5, 1, 3]])
        {
            double[] lengths = [.. stretch.Select(factor => factor * line.Arguments[1])];
            AssertRowInSpace(
                KernelCases.Create(name, 3, stretch.Length),
                [line.Arguments[0], .. lengths, .. line.Arguments[2..]],
                (x, y) => line.Formula(
                    0,
                    x.Select((at, axis) => (at - y[axis]) / stretch[axis % stretch.Length]).Aggregate(double.Hypot)));
        }
    }

    [Fact]
    public void In_three_dimensions_the_linear_kernel_is_a_random_plane()
    {
        double[] slopes = [0.5, 1, 3], origin = [1, -2, 0];
        AssertRowInSpace(
            KernelCases.Create("L", 3, 3),
            [2, .. slopes, .. origin],
            (x, y) =>
                4 + slopes.Select((s, axis) => s * s * (x[axis] - origin[axis]) * (y[axis] - origin[axis])).Sum());
    }

    private static void AssertRowInSpace(
        CovarianceFunction function, double[] arguments, Func<double[], double[], double> formula)
    {
        var points = new Points([Places[..21], Places[21..42], Places[42..63]]);
        double[] At(int row) => [.. points.Axes.Select(axis => axis[row])];
        double[] row = new double[19];
        var lanes = new Vector<double>[19];
        function.Row(arguments, points, 4, points, 2, row);
        function.Row([.. arguments.Select(Vector.Create)], points, 4, points, 2, lanes);
        Assert.Equal(arguments.Length, function.ArgumentCount);
        Assert.All(row, (value, i) => Assert.Equal(formula(At(4), At(2 + i)), value, 1e-13));
        Assert.Equal(row, lanes.Select(value => value[1]));
    }
}
