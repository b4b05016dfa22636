using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>One model's part of a run: it divides the model into regions, and gathers what they found.</summary>
internal sealed class ModelRun(SamplerModel model, Supervisor supervisor, SamplerOptions options, RandomStream random)
{
    private const double SecondsOfLivePoints = 0.25;
    private const int ScansForEachFurtherComb = 6;

    private readonly List<(double[] Point, double LogLikelihood)> _summits = [];
    private RandomStream _random = random;

    public Evaluator Evaluator { get; } = new(model, supervisor);

    public List<RegionRun> Regions { get; } = [];

    /// <summary>
    /// The live points that the model gets if it holds all the probability. Beyond the floor they serve the chain
    /// more than the evidence, so by default a model whose calls are dear gets fewer.
    /// </summary>
    public double LivePoints => options.LivePoints
        ?? Effort * Math.Clamp(
            SecondsOfLivePoints / (CallsPerLivePoint * model.Cost), 100, SamplerOptions.DefaultLivePoints);

    /// <summary>
    /// The live points that each region keeps until its own evidence has converged, however improbable it looks.
    /// </summary>
    private int Floor => (int)Math.Max(Math.Max(64, 10 * model.Dimensions) * Effort, 6 * model.Dimensions);

    /// <summary>
    /// Live points follow the number asked for, or else a loose precision, down to what a bound needs.
    /// </summary>
    private double Effort => Math.Max(
        (double?)options.LivePoints / SamplerOptions.DefaultLivePoints ?? Math.Min(0.075 / options.Precision, 1), 0.5);

    /// <summary>
    /// A guess: the depth of a run and the calls for each of its points both grow with the dimension.
    /// </summary>
    private double CallsPerLivePoint =>
        (4 + (2.0 * model.Dimensions)) * (1 + (0.3 * model.Dimensions * model.Dimensions));

    /// <summary>A guess at the calls that exploring takes.</summary>
    public double ExploringCalls(double share) => model.Dimensions == 0
        ? 1
        : (Math.Max(Floor, share * LivePoints) * CallsPerLivePoint) + (5 * model.Combs.Sum(comb => comb.Edges.Length));

    /// <summary>Explores the whole model, then gives each narrow peak of its combs a region of its own.</summary>
    /// <param name="share">The model's prior probability.</param>
    public IEnumerable<int> Explore(double share)
    {
        RegionRun whole = NewRun(Region.Whole(model));
        Regions.Add(whole);
        foreach (int calls in whole.Explore(model.Combs.Count == 0 ? share * LivePoints : 0))
        {
            yield return calls;
        }

        List<(RegionRun Run, int Comb)> waiting = [.. model.Combs.Select((_, comb) => (whole, comb))];
        for (int scans = 1 + (ScansForEachFurtherComb * (model.Combs.Count - 1)); scans > 0 && waiting.Count > 0;)
        {
            (RegionRun run, int comb) = waiting.MaxBy(next => next.Run.Region.LogMass + next.Run.LogEvidence);
            waiting.Remove((run, comb));
            if (run.Region.Cells(comb).Count < CombScan.LeastCells || double.IsNegativeInfinity(run.LogEvidence))
            {
                continue;
            }

            scans--;
            var scan = new CombScan(Evaluator, run.Region, comb, run.Record, new RandomStream(_random.NextBits()));
            foreach (int calls in scan.Steps())
            {
                yield return calls;
            }

            _summits.AddRange(scan.Climbers.Values.Select(climber => (climber.Point, climber.LogLikelihood)));
            _summits.Add((run.Region.InCube(run.Record.Points[^1].Position), run.Record.Points[^1].LogLikelihood));
            run.KnownBest = KnownBest(run.Region);
            RegionRun[] parts = Divide(run, comb, scan);
            foreach (int calls in parts.SelectMany(part => part.IsExplored ? [] : part.Explore(0)))
            {
                yield return calls;
            }

            // Only now do the parts replace the whole, so a run that is cut short always covers the prior.
            if (parts.Length > 0)
            {
                Regions.Remove(run);
                Regions.AddRange(parts);
                waiting.RemoveAll(next => next.Run == run);
                waiting.AddRange(parts.SelectMany(
                    part => Enumerable.Range(0, model.Combs.Count).Where(other => other != comb)
                        .Select(other => (part, other))));
            }
        }
    }

    public ModelPosterior Posterior(bool finished) => new(
        model.Dimensions,
        [.. Regions.Select(run => run.Draws is { } draws
            ? RegionSamples.FromDraws(draws, run.Region)
            : RegionSamples.FromRecord(run.Record, run.Region))],
        [.. Regions.Select(run => new NestedRegion(run.Region, run.Record.Points))],
        new ModelDiagnostics(
            Evaluator.Calls,
            Evaluator.Rejected,
            finished,
            Significant().Aggregate(Doubts.None, (doubts, run) => doubts | run.Doubts),
            Significant().Select(run => run.Draws is { } draws ? ParetoTail.Shape(draws.LogWeights) : 0)
                .DefaultIfEmpty().Max(),
            InsertionRanks.PValue(Regions.SelectMany(run => run.Ranks))));

    private IEnumerable<RegionRun> Significant()
    {
        double[] shares = LogSum.Shares(Regions.Select(run => run.Region.LogMass + run.LogEvidence));
        return Regions.Where((_, i) => shares[i] > 0.01);
    }

    private double KnownBest(Region region) => _summits.Where(summit => region.Contains(summit.Point))
        .Select(summit => summit.LogLikelihood).DefaultIfEmpty(double.NegativeInfinity).Max();

    private RegionRun NewRun(Region region) =>
        new(Evaluator, region, Floor, new RandomStream(_random.NextBits())) { KnownBest = KnownBest(region) };

    /// <summary>
    /// A region for each peak and one for the rest; or none, and the run keeps the scan as its guide.
    /// </summary>
    private RegionRun[] Divide(RegionRun run, int comb, CombScan scan)
    {
        var division = new CombDivision(model.Combs[comb], run.Region.Cells(comb), scan, cells =>
            run.PointsIn(run.Region.With(comb, cells)).Select(point => point.LogLikelihood)
                .DefaultIfEmpty(double.NegativeInfinity).Max());
        RegionRun rest = run;
        if (division.Peaks.Count > 0)
        {
            rest = NewRun(run.Region.With(comb, division.Rest));
            rest.Inherit(run);
        }

        rest.Guide = run.Guide.With(comb, division.Rest, division.Guide);
        return rest == run ? [] : [rest, .. division.Peaks.Select(peak => NewRun(run.Region.With(comb, peak)))];
    }
}
