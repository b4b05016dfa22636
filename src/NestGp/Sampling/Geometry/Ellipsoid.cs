using MathNet.Numerics;
using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>An ellipsoid around a cluster of points, with room for the points that were not drawn.</summary>
internal sealed class Ellipsoid
{
    private readonly double _radius;

    private Ellipsoid(Whitening shape, double radius, int members)
    {
        (Shape, _radius, Members) = (shape, radius, members);
        double half = shape.Dimensions / 2.0;
        LogVolume = shape.LogDeterminant + (half * Math.Log(Math.PI * radius * radius))
            - SpecialFunctions.GammaLn(half + 1);
    }

    public Whitening Shape { get; }

    /// <summary>How many points it was fitted to.</summary>
    public int Members { get; }

    public double LogVolume { get; }

    /// <summary>The fewest points that say anything about a shape.</summary>
    public static int LeastMembers(int dimensions) => (3 * dimensions) + 3;

    /// <summary>The sphere through the corners of the unit cube, whose coordinates have a variance of 1/12.</summary>
    public static Ellipsoid AroundCube(int dimensions, int members) =>
        new(Whitening.Round(dimensions, 0.5, Math.Sqrt(1.0 / 12)), Math.Sqrt(3.0 * dimensions), members);

    /// <summary>
    /// The ellipsoid that would hold each point had it been fitted without that point, and then some. For n points,
    /// leaving out one at squared distance s moves it to s (n + 1)/(n − 1 − s).
    /// </summary>
    public static Ellipsoid Around(ReadOnlySpan<double[]> points)
    {
        Whitening shape = Whitening.Fit(points);
        Span<double> y = stackalloc double[shape.Dimensions];
        double farthest = 1, n = points.Length;
        foreach (double[] point in points)
        {
            farthest = Math.Max(farthest, shape.Whiten(point, y));
        }

        double leftOut = farthest * (n + 1) / Math.Max(n - 1 - farthest, n / 4);
        double extraVolume = 1.4 + (12 / n);
        return new Ellipsoid(shape, Math.Sqrt(leftOut) * Math.Pow(extraVolume, 1.0 / y.Length), points.Length);
    }

    public Ellipsoid GrownTo(double logVolume) =>
        new(Shape, _radius * Math.Exp((logVolume - LogVolume) / Shape.Dimensions), Members);

    public bool Contains(ReadOnlySpan<double> point, Span<double> scratch) =>
        Shape.Whiten(point, scratch) <= _radius * _radius;

    public void Draw(ref RandomStream random, Span<double> point, Span<double> scratch)
    {
        // Dropping two coordinates from a point on a sphere leaves a uniform point in a ball.
        double square = 0;
        for (int i = 0; i < point.Length + 2; i++)
        {
            double normal = random.NextNormal();
            square += normal * normal;
            if (i < point.Length)
            {
                scratch[i] = normal;
            }
        }

        Shape.Colour(scratch, _radius / Math.Sqrt(square), point);
    }
}
