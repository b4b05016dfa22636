using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>Chooses where the searches of one model's regions begin.</summary>
internal sealed class Starts(MarginalModel model, Effort effort)
{
    /// <summary>A search from the prior is added where it takes no longer than this.</summary>
    private const double SecondsOfCheapSearch = 0.1;

    /// <summary>In so few dimensions a search from the prior takes few calls, and is always added.</summary>
    private const int FewDimensions = 4;

    private const int MostModesOfEach = 3;
    private const double ModeGap = 25;

    /// <summary>
    /// The scatter about a summit, in probit space: wide, since a population shrinks more surely than it grows.
    /// </summary>
    private const double SummitScatter = 0.3;

    /// <summary>For a model that nothing is known of: a search, and a second one where that is affordable.</summary>
    public Start[] FromPrior => [.. Enumerable.Repeat(new Start(Hint.Prior), IsCheap ? 2 : 1)];

    private bool IsCheap => effort.TemperingSeconds < SecondsOfCheapSearch;

    /// <summary>
    /// A search for each mode that was found in the region. Then, where that is affordable, one with the kernel from
    /// its prior, and one with everything from the prior, in which the kernel may take the signal's place.
    /// </summary>
    /// <param name="region">The region.</param>
    /// <param name="sources">What is known, the most alike first.</param>
    /// <param name="thorough">Whether to add searches from the prior.</param>
    public List<Start> From(Region region, IReadOnlyList<Findings> sources, bool thorough)
    {
        List<Hint> hints = [];
        foreach (Findings source in sources.Where(source => source.Modes.Count > 0))
        {
            var inside = source.Modes.Where(mode => region.Contains(Centre(mode, source.Origins))).ToList();
            hints.AddRange(inside.Take(MostModesOfEach)
                .Where(mode => mode.LogEvidence > inside[0].LogEvidence - ModeGap)
                .Select(mode => Hint.From(mode, source.Origins).Within(region, 0)).OfType<Hint>());
        }

        // If no mode lies in the region, the best one still tells of the coordinates that are not periods.
        if (hints.Count == 0 && sources.FirstOrDefault(source => source.Modes.Count > 0) is { } nearest)
        {
            hints.Add(Hint.From(nearest.Modes[0], nearest.Origins).Forget(IsComb));
        }

        hints.RemoveAll(hint => hint.Known.Length == 0);
        if (hints.Count == 0)
        {
            return [new Start(Hint.Prior)];
        }

        Hint anyKernel = hints[0].Forget(i => Is(i, Describes.Process));
        bool knowsKernel = anyKernel.Known.Length < hints[0].Known.Length;
        List<Start> starts =
            [new(hints[0], knowsKernel && !effort.Combines ? anyKernel : null),
                .. hints.Skip(1).Select(h => new Start(h))];
        thorough &= !effort.Combines;
        bool hasSignal = model.Coordinates.Any(coordinate => coordinate.Part == Describes.Signal);
        if (thorough && hasSignal && knowsKernel && IsCheap)
        {
            starts.Add(new Start(anyKernel) { Always = true });
        }

        if (thorough && (IsCheap || model.Dimensions <= FewDimensions))
        {
            starts.Add(new Start(Hint.Prior));
        }

        return starts;
    }

    /// <summary>
    /// A search that begins at the top of a peak, with the coordinates that were not climbed as they were.
    /// </summary>
    public List<Start> AtSummit(Region peak, Climber summit, WeightedPoints background, RandomStream random)
    {
        Hint others = Hint.From(background, [.. Enumerable.Range(0, model.Dimensions)]).Forget(summit.Moves);
        double[] Scatter() => [.. summit.Point.Select((value, i) =>
            i == summit.Dimension ? value + (summit.Width / 6 * random.NextNormal())
            : summit.Moves(i) ? Probit.ToCube(Probit.FromCube(value) + (SummitScatter * random.NextNormal()))
            : double.NaN)];
        return [new Start(others.Around(Scatter, 40 * model.Dimensions).Within(peak, 0) ?? others, others)];
    }

    /// <summary>
    /// A search at the highest summit in a region, if that is clearly above what was found without a scan.
    /// </summary>
    public List<Start> AtHighest(
        Region region, IEnumerable<Climber> summits, WeightedPoints background, RandomStream random)
    {
        Climber? highest = summits.Where(summit => region.Contains(summit.Point)).MaxBy(summit => summit.LogLikelihood);
        double known = background.Points.Where(point => region.Contains(point.Position))
            .Select(point => point.LogLikelihood).DefaultIfEmpty(double.NegativeInfinity).Max();
        return highest?.LogLikelihood > known + 3 ? AtSummit(region, highest, background, random) : [];
    }

    /// <summary>The heaviest point of a mode, in the coordinates of the model that is told.</summary>
    private static double[] Centre(WeightedPoints mode, int[] origins)
    {
        double[] position = mode.Points[Array.IndexOf(mode.Weights, mode.Weights.Max())].Position;
        return Array.ConvertAll(origins, origin => origin < 0 ? double.NaN : position[origin]);
    }

    private bool Is(int coordinate, Describes part) =>
        model.Coordinates.Count > 0 && model.Coordinates[coordinate].Part == part;

    private bool IsComb(int coordinate) => model.Combs.Any(comb => comb.Dimension == coordinate);
}
