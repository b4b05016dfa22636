using MathNet.Numerics.Integration;
using NestGp.Models.Syntax;
using NestGp.Priors;

namespace NestGp.Tests.Models;

public class BoundedPriorTests
{
    private static readonly double[] Shares =
        [1e-30, 1e-12, 1e-5, .. Enumerable.Range(1, 199).Select(i => i / 200.0), 1 - 1e-5, 1 - 1e-12];

    public static TheoryData<string> Priors =>
    [
        "modified_jeffreys(1, 999)", "modified_jeffreys(1e12, 1)", "rayleigh(0.2, 1)", "rayleigh(3, inf)",
        "rayleigh(1e9, 2)", "beta(0.867, 3.03)", "beta(1, 1)", "beta(40, 7)", "beta(3000, 2e5)",
    ];

    [Theory]
    [MemberData(nameof(Priors))]
    public void The_density_integrates_to_the_distribution_function_whose_inverse_is_the_quantile(string text)
    {
        Distribution prior = PriorReader.Parse(text);
        foreach (var (a, b) in new[] { (0.01, 0.1), (0.3, 0.6), (0.9, 0.999) })
        {
            double mass = GaussLegendreRule.Integrate(
                v => Math.Exp(prior.LogDensity(v)), prior.Quantile(a), prior.Quantile(b), 128);
            Assert.Equal(b - a, mass, 1e-8);
            Assert.Equal(a, prior.Cdf(prior.Quantile(a)), 1e-8);
        }

        Assert.All([prior.Quantile(0), prior.Quantile(1)], end => Assert.InRange(end, 0, Math.Min(prior.Upper, 1e9)));
        Assert.Equal([0, 1], [prior.Cdf(-1), prior.Cdf(double.PositiveInfinity)]);
        Assert.Equal(double.NegativeInfinity, prior.LogDensity(-1e-9));
        Assert.Equal(prior, PriorReader.Parse(prior.ToString()));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(3.03)]
    [InlineData(500)]
    public void Beta_has_the_quantiles_of_a_power_law_where_one_shape_is_one(double shape)
    {
        Beta rising = new(shape, 1), falling = new(1, shape);
        foreach (double u in Shares.Where(u => Math.Pow(u, 1 / shape) > 1e-290))
        {
            Assert.Equal(1, rising.Quantile(u) / Math.Pow(u, 1 / shape), 1e-9);
            Assert.Equal(1 - Math.Pow(1 - u, 1 / shape), falling.Quantile(u), 1e-10);
        }
    }

    [Fact]
    public void Quantiles_are_those_of_the_closed_forms()
    {
        Distribution arcsine = new Beta(0.5, 0.5), jeffreys = new ModifiedJeffreys(1, 999);
        Distribution rayleigh = new Rayleigh(0.2, 0.3);
        foreach (double u in Shares)
        {
            Assert.Equal(1, arcsine.Quantile(u) / Math.Pow(Math.Sin(Math.PI * u / 2), 2), 1e-10);
            Assert.Equal(Math.Pow(1000, u) - 1, jeffreys.Quantile(u), 1e-11);
            Assert.Equal(
                -0.08 * Math.Log(1 - (u * (1 - Math.Exp(-1.125)))), Math.Pow(rayleigh.Quantile(u), 2), 1e-15);
        }
    }

    [Fact]
    public void Beta_of_any_allowed_shapes_rises_inside_its_range_and_inverts_its_distribution_function()
    {
        double[] shapes = [0.01, 0.07, 0.9, 2, 31, 4e3, 1e6];
        foreach (Beta prior in shapes.SelectMany(a => shapes.Select(b => new Beta(a, b))))
        {
            double[] values = [prior.Quantile(0), .. Shares.Select(prior.Quantile), prior.Quantile(1)];
            Assert.Equal(values.Order(), values);
            Assert.All(values, value => Assert.True(value is > 0 and < 1, $"{prior} gave {value}"));
            Assert.All(
                Shares.Where(u => prior.Quantile(u) is > 1e-290 and < 1 - 1e-9),
                u => Assert.Equal(u, prior.Cdf(prior.Quantile(u)), 1e-7));
        }
    }

    [Theory]
    [InlineData("beta(0, 1)", "both shapes")]
    [InlineData("beta(1, inf)", "both shapes")]
    [InlineData("beta(1)", "a number for 'b'")]
    [InlineData("rayleigh(-1, 1)", "scale")]
    [InlineData("rayleigh(1, 0)", "upper bound")]
    [InlineData("rayleigh(1)", "a number for 'high'")]
    [InlineData("modified_jeffreys(0, 1)", "knee")]
    [InlineData("modified_jeffreys(1, inf)", "finite")]
    [InlineData("jeffreys_modified(1, 2)", "modified_jeffreys")]
    public void A_prior_that_is_not_proper_is_refused_with_the_reason(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => PriorReader.Parse(text)).Message);
}
