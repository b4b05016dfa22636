using System.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// The map between the unit cube and the unbounded space where proposals live: u = 1/(1 + exp(−s)) with
/// s = a z + b z³. It is the normal distribution function to 1e-4 (Bowling et al. 2009), and costs one exponential.
/// The density of the prior is that of this map itself, so its difference from the true probit biases nothing.
/// </summary>
internal static class Probit
{
    private const double A = 1.5976;
    private const double B = 0.070566;
    private const double Margin = 1e-16;

    /// <summary>Maps one point in each lane to the cube. Returns the log density of the prior at z.</summary>
    public static Vector<double> ToCube(ReadOnlySpan<Vector<double>> z, Span<Vector<double>> u)
    {
        Vector<double> one = Vector<double>.One, product = one, exponent = default;
        for (int i = 0; i < z.Length; i++)
        {
            Vector<double> square = z[i] * z[i], s = z[i] * (new Vector<double>(A) + (B * square));
            Vector<double> tail = Vector.Exp(-Vector.Min(Vector.Abs(s), new Vector<double>(36)));
            Vector<double> upper = one / (one + tail);
            u[i] = Vector.ConditionalSelect(Vector.GreaterThan(s, Vector<double>.Zero), upper, tail * upper);
            exponent -= Vector.Abs(s);
            product = Vector.Min(
                product * upper * upper * (new Vector<double>(A) + (3 * B * square)), new Vector<double>(1e250));
        }

        return exponent + Vector.Log(product);
    }

    /// <summary>The inverse for one coordinate: the real root of b z³ + a z = s.</summary>
    public static double FromCube(double u)
    {
        u = Math.Clamp(u, Margin, 1 - Margin);
        double scale = 2 * Math.Sqrt(A / (3 * B));
        return scale * Math.Sinh(Math.Asinh(3 * Math.Log(u / (1 - u)) / (A * scale)) / 3);
    }
}
