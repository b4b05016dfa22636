using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>A union of ellipsoids that holds the part of the unit cube above a contour.</summary>
internal sealed class Bound
{
    private readonly List<Ellipsoid> _parts;
    private readonly double[] _cumulativeVolumes;
    private readonly double[] _cumulativeMembers;

    /// <param name="points">Uniform draws from above the contour, by ascending likelihood.</param>
    /// <param name="logVolume">The run's estimate of the volume above the contour.</param>
    public Bound(double[][] points, double logVolume)
    {
        int dimensions = points[0].Length;
        _parts = points.Length < Ellipsoid.LeastMembers(dimensions)
            ? [Ellipsoid.AroundCube(dimensions, points.Length)]
            : Clusters.Cover([.. points], logVolume + Math.Log(4.0 / points.Length));
        _cumulativeMembers = Discrete.Cumulative(_parts.Select(part => (double)part.Members));

        // A peak may sit at the tip of a funnel, beyond the last point. The best points reach towards it, so an
        // ellipsoid around them is added, as large as a good part of the rest.
        double room = Clusters.LogVolume(_parts) - Math.Log(2);
        int best = Math.Max(points.Length / 10, Ellipsoid.LeastMembers(dimensions));
        if (2 * best <= points.Length && Ellipsoid.Around(points.AsSpan(^best)) is var tip && tip.LogVolume < room)
        {
            _parts.Add(tip.GrownTo(room));
        }

        LogVolume = Clusters.LogVolume(_parts);
        _cumulativeVolumes = Discrete.Cumulative(_parts.Select(part => Math.Exp(part.LogVolume - LogVolume)));
    }

    /// <summary>The ellipsoids' summed volume, overlaps and what lies outside the cube included.</summary>
    public double LogVolume { get; }

    public bool IsClustered => _cumulativeMembers.Length > 1;

    public static bool InCube(ReadOnlySpan<double> point)
    {
        foreach (double coordinate in point)
        {
            if (!(coordinate is > 0 and < 1))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The shape of a cluster, chosen in proportion to its points.</summary>
    public Whitening AnyShape(ref RandomStream random) =>
        _parts[Discrete.Pick(_cumulativeMembers, random.NextUniform())].Shape;

    /// <summary>Makes one attempt at a uniform draw from the bound's part of the cube.</summary>
    public bool TryDraw(ref RandomStream random, Span<double> point, Span<double> scratch)
    {
        if (LogVolume > -0.5)
        {
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = random.NextUniform();
            }

            return InAnyOfFirst(_parts.Count, point, scratch);
        }

        // Where ellipsoids overlap, the first of them owns the point.
        int part = Discrete.Pick(_cumulativeVolumes, random.NextUniform());
        _parts[part].Draw(ref random, point, scratch);
        return InCube(point) && !InAnyOfFirst(part, point, scratch);
    }

    private bool InAnyOfFirst(int count, ReadOnlySpan<double> point, Span<double> scratch)
    {
        for (int i = 0; i < count; i++)
        {
            if (_parts[i].Contains(point, scratch))
            {
                return true;
            }
        }

        return false;
    }
}
