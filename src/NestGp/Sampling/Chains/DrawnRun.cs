using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// One region's nested run, made from importance draws. Each draw stands for a share π/q of the prior. The posterior's
/// own samples cover its bulk, and draws along a path from the prior cover the rest.
/// </summary>
internal sealed class DrawnRun
{
    /// <summary>The samples of the declared model in the bulk, by ascending likelihood.</summary>
    private readonly List<(Visit Point, double LogVolume)> _bulk = [];
    private readonly double _logEvidence;

    /// <param name="posterior">Samples of a region's posterior.</param>
    public DrawnRun(WeightedPoints posterior)
    {
        _logEvidence = posterior.LogEvidence;
        double below = 0;
        Visit[] points = Array.ConvertAll(posterior.Points, MarginalModel.Complete);
        foreach (int i in Enumerable.Range(0, points.Length).OrderBy(i => points[i].LogLikelihood))
        {
            if ((below += posterior.Weights[i]) > RunLayout.LowTail && posterior.Weights[i] > 0)
            {
                _bulk.Add((points[i], Math.Log(posterior.Weights[i]) + _logEvidence - points[i].LogLikelihood));
            }
        }

        Declared = posterior with { Points = points };
        Depth = _bulk.Count == 0 ? 0 : -LogSum.Of(_bulk.Select(point => point.LogVolume));
    }

    /// <summary>The samples as points of the declared model.</summary>
    public WeightedPoints Declared { get; }

    /// <summary>−ln X where the bulk begins. Other draws must cover the way there.</summary>
    public double Depth { get; }

    /// <summary>The likelihood at which the bulk begins.</summary>
    public double Threshold => _bulk.Count == 0 ? double.PositiveInfinity : _bulk[0].Point.LogLikelihood;

    /// <summary>The run. See <see cref="RunLayout.Of"/>.</summary>
    /// <param name="path">Draws of the declared model between prior and posterior, if there was time for any.</param>
    /// <param name="pathLive">The live points wanted on the way to the bulk.</param>
    /// <param name="bulkLive">Those wanted in it.</param>
    /// <param name="random">Its stream.</param>
    public NestedPoint[] Points(WeightedDraws? path, int pathLive, int bulkLive, RandomStream random)
    {
        List<(Visit Point, double LogVolume)> pool = Pool(path);
        return Array.ConvertAll(
            RunLayout.Of(
                [.. pool.Select(each => each.Point.LogLikelihood)],
                [.. pool.Select(each => each.LogVolume)],
                pathLive,
                bulkLive,
                random),
            death => new NestedPoint(pool[death.Point].Point.Position, death.LogLikelihood, death.Birth));
    }

    /// <summary>The path below the bulk, with the volume that the bulk leaves, and then the bulk.</summary>
    private List<(Visit Point, double LogVolume)> Pool(WeightedDraws? path)
    {
        List<(Visit Point, double LogVolume)> low = path is null
            ? [.. Declared.Points.Where(point => point.LogLikelihood < Threshold).Select(point => (point, 0.0))]
            : [.. Enumerable.Range(0, path.KeptCount).Where(i => path.LogLikelihood(i) < Threshold)
                .Select(i => (path.Visit(i), path.LogVolume(i) - Math.Log(path.KeptCount)))];
        double left = Depth > 0.5 || path is null ? Math.Log(Math.Max(1 - Math.Exp(-Depth), 1e-3)) : double.NaN;

        // A stray heavy draw must not give the low tail more of the posterior than the samples found there.
        double Most(Visit point) =>
            _bulk.Count == 0 ? 0 : _logEvidence + Math.Log(RunLayout.LowTail / 4) - point.LogLikelihood;
        for (int pass = 0; pass < 4; pass++)
        {
            double shift = double.IsNaN(left) ? 0 : left - LogSum.Of(low.Select(point => point.LogVolume));
            low = low.ConvertAll(each => (each.Point, Math.Min(each.LogVolume + shift, Most(each.Point))));
        }

        return [.. low.OrderBy(point => point.Point.LogLikelihood), .. _bulk];
    }
}
