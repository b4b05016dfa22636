using System.Numerics;
using System.Runtime.InteropServices;
using NestGp.Numerics;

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

    /// <summary>
    /// Maps points through a region to rows of the model's cube. Returns the log density of the prior at each.
    /// </summary>
    public static double[] ToCube(PointBlocks points, Region region, Span<double> cube)
    {
        int d = points.Dimensions;
        var unit = new PointBlocks(Quad.Lanes, d);
        double[] logDensities = points.NewColumn();
        Span<Vector<double>> vectors = PointBlocks.AsVectors(logDensities);
        for (int block = 0, i = 0; block < points.Blocks; block++)
        {
            for (int part = 0; part < Quad.Vectors; part++)
            {
                vectors[(block * Quad.Vectors) + part] = ToUnit(Part(points[block], part), Part(unit[0], part));
            }

            for (int lane = 0; lane < unit.Count && i < points.Count; lane++, i++)
            {
                unit.Get(lane, cube.Slice(i * d, d));
                logDensities[i] += region.ToCube(cube.Slice(i * d, d));
            }
        }

        return logDensities;
    }

    /// <summary>Every fourth vector of this, from the first, belongs to one part of the quads.</summary>
    private static Span<Vector<double>> Part(Span<Quad> quads, int part) =>
        MemoryMarshal.Cast<Quad, Vector<double>>(quads)[part..];

    private static Vector<double> ToUnit(ReadOnlySpan<Vector<double>> z, Span<Vector<double>> u)
    {
        Vector<double> one = Vector<double>.One, product = one, exponent = default;
        for (int i = 0; i < z.Length; i += Quad.Vectors)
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

    /// <summary>The inverse map, from one point of the model's cube.</summary>
    public static double[] FromCube(double[] cube, Region region)
    {
        double[] point = region.InRegion(cube);
        foreach (ref double coordinate in point.AsSpan())
        {
            coordinate = FromCube(coordinate);
        }

        return point;
    }

    /// <summary>The map for one coordinate.</summary>
    public static double ToCube(double z) => 1 / (1 + Math.Exp(-Math.Clamp(z * (A + (B * z * z)), -36, 36)));

    /// <summary>The log density of the prior in one coordinate: ln(du/dz).</summary>
    public static double LogDensity(double z)
    {
        double s = Math.Abs(z * (A + (B * z * z)));
        return Math.Log((A + (3 * B * z * z)) / Math.Pow(1 + Math.Exp(-s), 2)) - s;
    }

    /// <summary>The inverse for one coordinate: the real root of b z³ + a z = s.</summary>
    public static double FromCube(double u)
    {
        u = Math.Clamp(u, Margin, 1 - Margin);
        double scale = 2 * Math.Sqrt(A / (3 * B)), x = 3 * Math.Log(u / (1 - u)) / (A * scale);

        // sinh(asinh(x)/3), by one cube root.
        double root = Math.Cbrt(Math.Abs(x) + Math.Sqrt((x * x) + 1));
        return Math.CopySign(scale * (root - (1 / root)) / 2, x);
    }
}
