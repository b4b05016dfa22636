using System.Numerics;
using NestGp.Kernels;

namespace NestGp.Tests.Kernels;

public class ElementaryTests
{
    private static IEnumerable<double> Powers(double low, double high) =>
        Enumerable.Range(0, 20_001).Select(i => Math.Pow(10, low + ((high - low) * i / 20_000)));

    [Fact]
    public void Decay_is_the_exponential_to_the_rounding_of_its_argument()
    {
        foreach (double x in Powers(-20, 2.3).Concat(Powers(-1, 1)))
        {
            Assert.Equal(1, Elementary.Decay(new(x))[0] / Math.Exp(-x), 1e-15 + (2e-16 * x));
        }
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(200, 0)]
    [InlineData(730, 0)]
    [InlineData(1e300, 0)]
    [InlineData(double.PositiveInfinity, 0)]
    public void Decay_is_exact_at_both_ends(double x, double expected) =>
        Assert.Equal(new Vector<double>(expected), Elementary.Decay(new(x)));

    [Fact]
    public void Rise_keeps_its_digits_near_zero()
    {
        foreach (double x in Powers(-30, 3))
        {
            double expected = x > 1 ? 1 - Math.Exp(-x) : 2 * Math.Sinh(x / 2) * Math.Exp(-x / 2);
            Assert.Equal(1, Elementary.Rise(new(x))[0] / expected, 3e-15);
        }
    }

    [Fact]
    public void Log1P_keeps_its_digits_for_tiny_and_huge_arguments()
    {
        foreach (double x in Powers(-300, 300).Concat(Powers(-3, 2)))
        {
            // Kahan's correction undoes the rounding of 1 + x.
            double expected = 1 + x == 1 ? x : Math.Log(1 + x) * (x / (1 + x - 1));
            Assert.Equal(1, Elementary.Log1P(new(x))[0] / expected, 1e-15);
        }
    }

    [Fact]
    public void Sines_and_cosines_hold_over_many_turns()
    {
        foreach (double turns in Powers(-12, 13))
        {
            (Vector<double> sin, Vector<double> cos) = Elementary.SinCos(new(turns), Vector<double>.One);
            Assert.Equal(double.SinPi(2 * turns), sin[0], 2e-15 * Math.Min(1, 2 * Math.PI * turns));
            Assert.Equal(double.CosPi(2 * turns), cos[0], 2e-15);
            Assert.Equal(Math.Pow(double.SinPi(turns), 2), Elementary.SinSquared(new(turns), new(1))[0], 1e-15);
        }
    }
}
