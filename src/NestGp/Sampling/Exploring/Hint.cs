using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Where a posterior may lie, as far as another posterior tells: weighted points of the model's cube that are NaN in
/// the coordinates of which nothing is known. It only says where to start, so it cannot bias an evidence.
/// </summary>
internal sealed class Hint
{
    /// <summary>A lighter sample says nothing about a shape.</summary>
    private const double NegligibleWeight = 1e-6;

    /// <summary>
    /// A hint's components need be measured only roughly: they cost no likelihood calls, and are not used alone.
    /// </summary>
    private const double SamplesPerParameter = 3;

    /// <summary>A proposal that is handed on keeps its heaviest components, lest it grow from model to model.</summary>
    private const int MostComponents = 40;

    private readonly double[][] _points;
    private readonly double[] _weights;

    private Hint(double[][] points, double[] weights, int[] known) =>
        (_points, _weights, Known) = (points, weights, known);

    /// <summary>Knows nothing.</summary>
    public static Hint Prior { get; } = new([], [], []);

    /// <summary>The coordinates that it knows, ascending.</summary>
    public int[] Known { get; }

    /// <summary>The proposal that gave the points, with its coordinate for each of this model's.</summary>
    private (StudentMixture Mixture, Region Guide, int[] Origins)? Proposal { get; init; }

    /// <param name="source">Samples of another model, or of this one.</param>
    /// <param name="origins">For each coordinate, the source's coordinate that tells of it, or −1.</param>
    public static Hint From(WeightedPoints source, int[] origins)
    {
        int[] kept = [.. Enumerable.Range(0, source.Points.Length).Where(i => source.Weights[i] > NegligibleWeight)];
        int fewest = 2 * Ellipsoid.LeastMembers(origins.Length);
        kept = kept.Length >= fewest ? kept : [.. Enumerable.Range(0, source.Points.Length)
            .Where(i => source.Weights[i] > 0).OrderByDescending(i => source.Weights[i]).Take(fewest)];
        return new Hint(
            Array.ConvertAll(
                kept, i => Array.ConvertAll(origins, j => j < 0 ? double.NaN : source.Points[i].Position[j])),
            Array.ConvertAll(kept, i => source.Weights[i]),
            [.. Enumerable.Range(0, origins.Length).Where(i => origins[i] >= 0)])
        {
            Proposal = source.Proposal is var (mixture, guide) ? (mixture, guide, origins) : null,
        };
    }

    /// <summary>The hint without what it knows of some coordinates.</summary>
    public Hint Forget(Func<int, bool> forgotten) => new(
        Array.ConvertAll(_points, point => point.Select((value, i) => forgotten(i) ? double.NaN : value).ToArray()),
        _weights,
        [.. Known.Where(i => !forgotten(i))])
    {
        Proposal = Proposal,
    };

    /// <summary>The hint with some coordinates scattered about a summit instead.</summary>
    /// <param name="scatter">Draws the coordinates; NaN keeps what is known.</param>
    /// <param name="count">The number of points.</param>
    public Hint Around(Func<double[]> scatter, int count)
    {
        int[] picks = _points.Length == 0 ? [] : Discrete.Ladder(_weights, count);
        double[][] points = new double[count][];
        for (int i = 0; i < count; i++)
        {
            double[]? old = _points.Length == 0 ? null : _points[picks[i]];
            points[i] = [.. scatter().Select((value, j) => double.IsNaN(value) ? old?[j] ?? value : value)];
        }

        return new Hint(
            points,
            [.. points.Select(_ => 1.0 / count)],
            [.. Enumerable.Range(0, points[0].Length).Where(j => !double.IsNaN(points[0][j]))]);
    }

    /// <summary>The part that lies in a region, or null if that is less than the given share.</summary>
    public Hint? Within(Region region, double leastShare)
    {
        int[] kept = [.. Enumerable.Range(0, _points.Length).Where(i => region.Contains(_points[i]))];
        return kept.Length > 0 && kept.Sum(i => _weights[i]) >= leastShare
            ? new Hint(Array.ConvertAll(kept, i => _points[i]), Array.ConvertAll(kept, i => _weights[i]), Known)
            {
                Proposal = Proposal,
            }
            : null;
    }

    /// <summary>
    /// A distribution in probit space, with the prior in the unknown coordinates. Its shares sum to 1.
    /// </summary>
    public StudentComponent[] Components(Region guide, RandomStream random, Team team)
    {
        int[] all = [.. Enumerable.Range(0, guide.Dimensions)], origins = [.. all.Select(i => Array.IndexOf(Known, i))];
        StudentComponent[] parts = [];
        if (Known.Length > 0 && Proposal is var (mixture, source, sourceOf)
            && Array.TrueForAll(Known, i => guide.HasCoordinate(i, source, sourceOf[i])))
        {
            parts = [.. mixture.Components.OrderByDescending(part => part.Share).Take(MostComponents)];
            origins = Array.ConvertAll(all, i => origins[i] < 0 ? -1 : sourceOf[i]);
        }
        else if (Known.Length > 0 && _points.Length > 0)
        {
            parts = new MixtureFit([.. _points.Select(point => Project(point, guide)).Zip(_weights)], random)
                .Components(team, SamplesPerParameter);

            // Where a few points have nearly all the weight, the heaviest still tell where the mode is.
            parts = parts.Length > 0 || _points.Length < Ellipsoid.LeastMembers(Known.Length) ? parts
                : [new(Whitening.Fit([.. _points.Zip(_weights).OrderByDescending(each => each.Second)
                    .Take(2 * Ellipsoid.LeastMembers(Known.Length)).Select(each => Project(each.First, guide))]), 1)];
        }

        double total = parts.Sum(part => part.Share);
        return parts.Length == 0
            ? [new StudentComponent(Whitening.Round(all.Length, 0, 1), 1)]
            : Array.ConvertAll(
                parts, part => new StudentComponent(part.Shape.Transferred(origins, part.Scale), part.Share / total));
    }

    /// <summary>
    /// Whether a posterior that has been found is the one hinted at: it holds the hint's centre, and is not so much
    /// wider that a narrow mode could hide in it.
    /// </summary>
    public bool IsCoveredBy(WeightedPoints mode, Region guide)
    {
        int m = Known.Length, fewest = Ellipsoid.LeastMembers(m);
        if (m == 0 || _points.Length < fewest || mode.Points.Length < fewest)
        {
            return false;
        }

        double total = _weights.Sum();
        var own = new WeightedPoints(
            Array.ConvertAll(_points, point => new Visit(point, 0, [])), [.. _weights.Select(w => w / total)], 0);
        Whitening Shape(WeightedPoints samples) =>
            Whitening.Fit(Array.ConvertAll(samples.Typical(20 * m, fewest), point => Project(point.Position, guide)));
        (Whitening hinted, Whitening found) = (Shape(own), Shape(mode));
        return found.Whiten(hinted.Centre, new double[m]) < (2 * m) + 4
            && found.LogDeterminant - hinted.LogDeterminant < 1 + (0.5 * m);
    }

    /// <summary>The share of some points that lie within a mode and are no higher than it.</summary>
    public static double ShareWithin(Visit[] points, WeightedPoints mode, Region guide)
    {
        int d = guide.Dimensions;
        Visit[] typical = mode.Typical(20 * d, Ellipsoid.LeastMembers(d));
        Whitening shape = Whitening.Fit(Array.ConvertAll(typical, point => Probit.FromCube(point.Position, guide)));
        double highest = typical.Max(point => point.LogLikelihood) + 2;
        return points.Average(point => point.LogLikelihood < highest
            && shape.Whiten(Probit.FromCube(point.Position, guide), new double[d]) < (3 * d) + 6 ? 1.0 : 0);
    }

    private double[] Project(double[] point, Region guide)
    {
        double[] inRegion = guide.InRegion(point);
        return Array.ConvertAll(Known, i => Probit.FromCube(inRegion[i]));
    }
}
