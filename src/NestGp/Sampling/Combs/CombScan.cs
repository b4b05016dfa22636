using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A periodogram made with the model's own likelihood. Every cell of a comb is tried with the other parameters at a
/// few settings, the highest peaks are climbed, and the settings found there are tried along the comb in turn. It
/// only says where to look: no evidence is computed from it, so none is biased.
/// </summary>
internal sealed class CombScan(
    Evaluator evaluator, Region region, int combIndex, NestedRecord record, RandomStream random)
{
    /// <summary>Live points resolve fewer cells than this by themselves.</summary>
    public const int LeastCells = 32;

    private const int MostRounds = 3;
    private const int CallsPerBatch = 2048;

    private readonly Comb _comb = evaluator.Model.Combs[combIndex];
    private readonly IReadOnlyList<int> _cells = region.Cells(combIndex);
    private RandomStream _random = random;

    public List<Spectrum> Spectra { get; } = [];

    /// <summary>The climbers, by the place among the region's cells where each began.</summary>
    public SortedDictionary<int, Climber> Climbers { get; } = [];

    public IEnumerable<int> Steps()
    {
        double[] logWidths = [.. _cells.Select(cell => Math.Log(_comb.Width(cell)))];
        Spectrum[] spectra = [.. FirstSettings().Select(setting => new Spectrum(setting, logWidths))];
        int[] everywhere = [.. Enumerable.Range(0, _cells.Count)], places = everywhere;
        double best = record.Points[^1].LogLikelihood;
        HashSet<Climber> used = [];
        for (int round = 0; round < MostRounds; round++)
        {
            foreach (int calls in Sweep(spectra, places).Concat(Climb(spectra, round == 0 ? 16 : 4)))
            {
                yield return calls;
            }

            // Settings that fit clearly better than any before may show peaks anywhere; others only rank known ones.
            Climber[] leaders =
                [.. Climbers.Values.OrderByDescending(climber => climber.LogLikelihood).Take(2).Where(used.Add)];
            bool progress = leaders.Any(climber => climber.LogLikelihood > best + 3);
            if (round > 0 && !progress)
            {
                break;
            }

            best = leaders.Select(climber => climber.LogLikelihood).Append(best).Max();
            double[] scores = Scores();
            places = progress
                ? everywhere
                : [.. everywhere.OrderByDescending(i => scores[i]).Take(Math.Max(_cells.Count / 8, 128))];
            spectra = Array.ConvertAll(leaders, climber => new Spectrum(climber.Point, logWidths));
        }
    }

    /// <summary>Each cell's greatest score in any spectrum.</summary>
    public double[] Scores() =>
        Spectra.Select(spectrum => spectrum.Scores).Aggregate((a, b) => [.. a.Zip(b, Math.Max)]);

    /// <summary>
    /// The run's best point, a draw from its posterior, and two bold ones: what the background leaves free, such as an
    /// amplitude or the sharpness of a pulse, is set high, and then nearly to its end.
    /// </summary>
    private double[][] FirstSettings()
    {
        double[] cumulative = Discrete.Cumulative(record.Weights);
        double[][] draws = [.. Enumerable.Range(0, 32)
            .Select(i => region.InCube(record.Points[Discrete.Pick(cumulative, (i + 0.5) / 32)].Position))];
        double[] best = region.InCube(record.Points[^1].Position);
        bool IsFree(int i) => !IsComb(i) && draws.Max(draw => draw[i]) - draws.Min(draw => draw[i]) > 0.2;
        double[] Bold(double level) => [.. best.Select((value, i) => IsFree(i) ? level : value)];
        return [best, draws[_random.NextIndex(draws.Length)], Bold(0.85), Bold(0.97)];
    }

    private bool IsComb(int dimension) => evaluator.Model.Combs.Any(comb => comb.Dimension == dimension);

    private double[] At(double[] setting, int place)
    {
        double[] point = [.. setting];
        point[_comb.Dimension] = _comb.Edges[_cells[place]] + (_comb.Width(_cells[place]) / 2);
        return point;
    }

    private double[] Evaluate(double[][] points) =>
        evaluator.LogLikelihoods([.. points.SelectMany(point => point)], points.Length, 0);

    private IEnumerable<int> Sweep(Spectrum[] spectra, int[] places)
    {
        foreach (Spectrum spectrum in spectra)
        {
            foreach (int[] batch in places.Chunk(CallsPerBatch))
            {
                yield return batch.Length;
                double[] values = Evaluate(Array.ConvertAll(batch, place => At(spectrum.Setting, place)));
                foreach ((int place, double value) in batch.Zip(values))
                {
                    spectrum.LogLikelihoods[place] = value;
                }
            }

            Spectra.Add(spectrum);
        }
    }

    private IEnumerable<int> Climb(Spectrum[] spectra, int peaksOfEach)
    {
        List<Climber> climbing = [];
        foreach (Spectrum spectrum in spectra)
        {
            bool IsNew(int place) => !Climbers.Any(
                other => Math.Abs(other.Key - place) <= 1
                    && other.Value.LogLikelihood >= spectrum.LogLikelihoods[place]);
            foreach (int place in Spectrum.Maxima(spectrum.Scores).Where(IsNew).Take(peaksOfEach))
            {
                climbing.RemoveAll(climber => climber == Climbers.GetValueOrDefault(place));
                climbing.Add(
                    Climbers[place] = NewClimber(At(spectrum.Setting, place), place, spectrum.LogLikelihoods[place]));
            }
        }

        int brood = Math.Max(8, region.Dimensions);
        for (; climbing.Count > 0; climbing.RemoveAll(climber => climber.HasStalled))
        {
            yield return brood * climbing.Count;
            double[][] points =
                [.. Enumerable.Range(0, brood * climbing.Count).Select(i => climbing[i / brood].Mutate(ref _random))];
            foreach ((int i, double value) in Evaluate(points).Index())
            {
                climbing[i / brood].Learn(points[i], value);
            }
        }
    }

    /// <summary>
    /// A climber may move within its cell and the two beside it, and not along other combs, so it stays in the region.
    /// </summary>
    private Climber NewClimber(double[] point, int place, double logLikelihood)
    {
        double[] low = [.. point.Select((value, i) => IsComb(i) ? value : 0)];
        double[] high = [.. point.Select((value, i) => IsComb(i) ? value : 1)];
        int cell = _cells[place];
        low[_comb.Dimension] = _comb.Edges[place > 0 && _cells[place - 1] == cell - 1 ? cell - 1 : cell];
        high[_comb.Dimension] =
            _comb.Edges[place + 1 < _cells.Count && _cells[place + 1] == cell + 1 ? cell + 2 : cell + 1];
        return new Climber(point, logLikelihood, low, high);
    }
}
