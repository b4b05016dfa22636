namespace NestGp.Sampling;

/// <summary>Covers points with ellipsoids, by halving clusters for as long as that saves volume.</summary>
internal static class Clusters
{
    private static readonly double _leastSaving = Math.Log(0.7);

    /// <param name="points">
    /// At least <see cref="Ellipsoid.LeastMembers"/> points. They are reordered, cluster by cluster.
    /// </param>
    /// <param name="goodLogVolume">A volume for each point that is small enough to stop at.</param>
    public static List<Ellipsoid> Cover(Span<double[]> points, double goodLogVolume)
    {
        Ellipsoid whole = Ellipsoid.Around(points);
        int least = Ellipsoid.LeastMembers(points[0].Length);
        if (points.Length < 2 * least || whole.LogVolume < goodLogVolume + Math.Log(points.Length))
        {
            return [whole];
        }

        int first = Halve(points, least);
        List<Ellipsoid> parts = Cover(points[..first], goodLogVolume);
        parts.AddRange(Cover(points[first..], goodLogVolume));
        return LogVolume(parts) < whole.LogVolume + _leastSaving ? parts : [whole];
    }

    public static double LogVolume(List<Ellipsoid> parts) => LogSum.Of(parts.Select(part => part.LogVolume));

    /// <summary>Two-means, started from two far-apart points. Moves one cluster first and returns its size.</summary>
    private static int Halve(Span<double[]> points, int least)
    {
        double[] a = [.. Farthest(points, points[0])], b = [.. Farthest(points, a)];
        double[] sides = new double[points.Length];
        int first = 0;
        for (int iteration = 0; iteration < 8; iteration++)
        {
            int previous = first;
            first = 0;
            for (int i = 0; i < points.Length; i++)
            {
                sides[i] = SquareDistance(points[i], a) - SquareDistance(points[i], b);
                first += sides[i] < 0 ? 1 : 0;
            }

            if (first == previous || first == 0)
            {
                break;
            }

            Array.Clear(a);
            Array.Clear(b);
            for (int i = 0; i < points.Length; i++)
            {
                (double[] centre, double share) = sides[i] < 0 ? (a, 1.0 / first) : (b, 1.0 / (points.Length - first));
                for (int j = 0; j < centre.Length; j++)
                {
                    centre[j] += share * points[i][j];
                }
            }
        }

        if (first < least || first > points.Length - least)
        {
            // Too small a cluster takes the points that are nearest to being its own.
            sides.AsSpan().Sort(points);
            return Math.Clamp(first, least, points.Length - least);
        }

        for (int i = 0, placed = 0; i < points.Length; i++)
        {
            if (sides[i] < 0)
            {
                (points[placed], points[i]) = (points[i], points[placed]);
                placed++;
            }
        }

        return first;
    }

    private static double[] Farthest(Span<double[]> points, double[] from)
    {
        (double[] best, double greatest) = (points[0], -1);
        foreach (double[] point in points)
        {
            double square = SquareDistance(point, from);
            (best, greatest) = square > greatest ? (point, square) : (best, greatest);
        }

        return best;
    }

    private static double SquareDistance(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
        {
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        }

        return sum;
    }
}
