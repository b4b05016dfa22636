using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A periodogram made with the model's own likelihood. The cells of a comb are tried with the other parameters at a
/// few settings, the highest peaks are climbed, and the settings found there are tried along the comb in turn. It
/// only says where to look: no evidence is computed from it, so none is biased.
/// </summary>
/// <param name="evaluator">The model.</param>
/// <param name="region">The region.</param>
/// <param name="found">Its posterior, as far as it has been explored without a scan.</param>
/// <param name="combIndex">The comb's place in the model's list.</param>
/// <param name="earlier">Each cell's score in another model's scan, if there was one. Only the best are tried.</param>
/// <param name="random">Its stream.</param>
internal sealed class CombScan(
    Evaluator evaluator, Region region, WeightedPoints found, int combIndex, double[]? earlier, RandomStream random)
{
    /// <summary>Live points resolve fewer cells than this by themselves.</summary>
    public const int LeastCells = 32;

    /// <summary>A peak whose rough evidence is this far in ln Z below the best adds under a thousandth.</summary>
    public const double ContendingGap = 7;

    /// <summary>
    /// A peak that rises less than this in ln L above the typical cell is as broad as its cells, and importance
    /// sampling finds it from the spectra alone. The highest of a thousand peaks of noise rises about as much.
    /// </summary>
    public const double Contrast = 8;

    private const int MostRounds = 3;
    private const int MostClimbers = 1024;
    private const int CallsPerBatch = 2048;

    /// <summary>Sweeps and climbers beyond the least are added while each kind takes no longer than this.</summary>
    private const double SpareSeconds = 0.02;

    /// <summary>A maximum with less than this share of the best score is not worth climbing.</summary>
    private const double FaintScore = 1e-5;

    private readonly Comb _comb = evaluator.Model.Combs[combIndex];
    private readonly IReadOnlyList<int> _cells = region.Cells(combIndex);
    private RandomStream _random = random;
    private double _best = found.Best.LogLikelihood;

    public List<Spectrum> Spectra { get; } = [];

    /// <summary>The climbers, by the place among the region's cells where each began.</summary>
    public SortedDictionary<int, Climber> Climbers { get; } = [];

    /// <summary>Whether it ended with contending peaks still coming.</summary>
    public bool RanOutOfClimbers { get; private set; }

    /// <summary>The ln L of the median cell, at the best of the settings for it.</summary>
    public double Typical { get; private set; }

    public IEnumerable<int> Steps()
    {
        evaluator.Ledger.Begin(Stage.Scan);
        double[] logWidths = [.. _cells.Select(cell => Math.Log(_comb.Width(cell)))];
        Spectrum[] spectra = [.. FirstSettings().Select(setting => new Spectrum(setting, logWidths))];
        int[] all = earlier is null
            ? [.. Enumerable.Range(0, _cells.Count)]
            : Top([.. _cells.Select(cell => earlier[cell])], Affordable(1));
        int whole = Math.Clamp(Affordable(all.Length), 2, spectra.Length);
        foreach (int calls in Sweep(spectra[..whole], all))
        {
            yield return calls;
        }

        double[] best = [.. all.Select(place => Spectra.Max(spectrum => spectrum.LogLikelihoods[place])).Order()];
        Typical = best[best.Length / 2];
        int eighth = Math.Max(all.Length / 8, 128), each = Math.Clamp(Affordable(400 * spectra.Length), 3, 16);
        int home = Place(found.Best.Position[_comb.Dimension]);
        Climbers[home] = NewClimber(found.Best.Position, home, _best);
        foreach (int calls in Sweep(spectra[whole..], Top(Scores(), eighth))
            .Concat(Climb(spectra, each, Climbers[home])))
        {
            yield return calls;
        }

        // Settings that fit clearly better than any before may show peaks anywhere; others only rank known ones.
        HashSet<Climber> used = [];
        double record = found.Best.LogLikelihood;
        for (int round = 1; round < MostRounds; round++)
        {
            Climber[] leaders = [.. Climbers.Values.OrderByDescending(climber => climber.LogLikelihood)
                .Take(whole == 2 ? 1 : 2).Where(used.Add)];
            bool progress = _best > record + 3;
            if (round > 1 && !progress)
            {
                break;
            }

            (record, spectra) = (_best, Array.ConvertAll(leaders, climber => new Spectrum(climber.Point, logWidths)));
            int[] places = progress && (round == 1 || whole > 2) ? all : Top(Scores(), eighth);
            foreach (int calls in Sweep(spectra, places).Concat(Climb(spectra, Math.Min(each, 4))))
            {
                yield return calls;
            }
        }

        foreach (int calls in ClimbAliases())
        {
            yield return calls;
        }
    }

    /// <summary>Each cell's greatest score in any spectrum.</summary>
    public double[] Scores()
    {
        double[] scores = new double[_cells.Count];
        Spectra.ForEach(spectrum => System.Numerics.Tensors.TensorPrimitives.Max(scores, spectrum.Scores, scores));
        return scores;
    }

    /// <summary>How many times so many calls can be afforded.</summary>
    private int Affordable(int calls) => (int)Math.Min(SpareSeconds / (calls * evaluator.Model.Cost), int.MaxValue);

    /// <summary>The places with the highest scores: at least 128, so that a peak's neighbours are among them.</summary>
    private static int[] Top(double[] scores, int count)
    {
        int[] places = [.. Enumerable.Range(0, scores.Length)];
        Array.Sort(Array.ConvertAll(scores, score => -score), places);
        return [.. places.Take(Math.Max(count, 128)).Order()];
    }

    /// <summary>
    /// Where the data show no period, the posterior says little of the amplitude and sharpness that one would have. So
    /// beside its best point and a draw from it, two settings put each such coordinate (one whose samples span over a
    /// fifth of its prior) at 85% and at 97% of its prior, where a signal is strong and a pulse is sharp.
    /// </summary>
    private double[][] FirstSettings()
    {
        Visit[] draws = found.Typical(32, 1);
        double[] best = found.Best.Position;
        bool IsOpen(int i) => !IsComb(i) && Part(i) == Part(_comb.Dimension)
            && draws.Max(draw => draw.Position[i]) - draws.Min(draw => draw.Position[i]) > 0.2;

        // The usual scales fill the lowest tenth of a corner.
        double? Corner(int i) => evaluator.Model.Combs
            .FirstOrDefault(comb => comb.IsCorner && comb.Dimension == i && best[i] < comb.Edges[1])?.Edges[1];
        double[] High(double level) =>
            [.. best.Select((value, i) => Corner(i) * Math.Pow(level, 20) / 10 ?? (IsOpen(i) ? level : value))];
        return [best, High(0.85), draws[_random.NextIndex(draws.Length)].Position, High(0.97)];
    }

    private bool IsComb(int dimension) => evaluator.Model.Combs.Any(comb => comb.Dimension == dimension);

    private Describes? Part(int dimension) => evaluator.Model.Coordinates.ElementAtOrDefault(dimension)?.Part;

    private int Place(double coordinate)
    {
        int place = Array.BinarySearch([.. _cells], Discrete.Pick(_comb.Edges, coordinate) - 1);
        return place >= 0 ? place : Math.Min(~place, _cells.Count - 1);
    }

    private double Centre(int place) => _comb.Edges[_cells[place]] + (_comb.Width(_cells[place]) / 2);

    /// <summary>
    /// A cell is judged beside the best one, so its likelihood need be right only in proportion to the gap.
    /// </summary>
    private double[] Evaluate(double[] rows, int count) =>
        evaluator.LogLikelihoods(rows, count, 0, new Tolerance(_best - 10, false, 2 * Tempering.RoughError))
            .LogLikelihoods;

    private IEnumerable<int> Sweep(Spectrum[] spectra, int[] places)
    {
        int d = evaluator.Model.Dimensions;
        foreach (Spectrum spectrum in spectra)
        {
            foreach (int[] batch in places.Chunk(CallsPerBatch))
            {
                yield return batch.Length;
                double[] rows = new double[batch.Length * d];
                for (int i = 0; i < batch.Length; i++)
                {
                    spectrum.Setting.CopyTo(rows, i * d);
                    rows[(i * d) + _comb.Dimension] = Centre(batch[i]);
                }

                foreach ((int place, double value) in batch.Zip(Evaluate(rows, batch.Length)))
                {
                    spectrum.LogLikelihoods[place] = value;
                }
            }

            Spectra.Add(spectrum);
        }
    }

    /// <summary>Climbs the highest new peaks of each spectrum.</summary>
    private IEnumerable<int> Climb(Spectrum[] spectra, int peaksOfEach, params Climber[] waiting)
    {
        List<Climber> climbing = [.. waiting];
        foreach (Spectrum spectrum in spectra)
        {
            bool IsNew(int place) => !Enumerable.Range(place - 1, 3).Any(
                near => Climbers.GetValueOrDefault(near)?.LogLikelihood >= spectrum.LogLikelihoods[place]);
            foreach (int place in spectrum.Maxima(FaintScore).Where(IsNew).Take(peaksOfEach))
            {
                double[] point = [.. spectrum.Setting];
                point[_comb.Dimension] = Centre(place);
                climbing.RemoveAll(climber => climber == Climbers.GetValueOrDefault(place));
                climbing.Add(Climbers[place] = NewClimber(point, place, spectrum.LogLikelihoods[place]));
            }
        }

        const int Brood = 8;
        for (; climbing.Count > 0; climbing.RemoveAll(climber => climber.HasStalled))
        {
            yield return Brood * climbing.Count;
            double[][] points =
                [.. Enumerable.Range(0, Brood * climbing.Count).Select(i => climbing[i / Brood].Mutate(ref _random))];
            foreach ((int i, double value) in Evaluate([.. points.SelectMany(point => point)], points.Length).Index())
            {
                climbing[i / Brood].Learn(points[i], value);
                _best = Math.Max(_best, value);
            }
        }
    }

    /// <summary>
    /// Sparse data give a period many aliases of nearly one height. So the peaks of the best spectrum are climbed, a
    /// group at a time, for as long as the last group held one that contends.
    /// </summary>
    private IEnumerable<int> ClimbAliases()
    {
        Spectrum spectrum = Spectra.MaxBy(each => each.LogLikelihoods.Max())!;
        static double Rough(Climber climber) => climber.LogLikelihood + Math.Log(climber.Width);
        bool Contends(Climber climber, double top) =>
            climber.LogLikelihood > Typical + Contrast && Rough(climber) > top - ContendingGap;
        Climber[] last = [.. Climbers.Values];
        for (int fewest = 2; !RanOutOfClimbers; fewest = 1)
        {
            double top = Climbers.Values.Max(Rough);
            if (last.Count(climber => Contends(climber, top)) < fewest)
            {
                break;
            }

            Climber[] before = [.. Climbers.Values];
            foreach (int calls in Climb([spectrum], Math.Clamp(before.Length / 2, 4, 32)))
            {
                yield return calls;
            }

            last = [.. Climbers.Values.Except(before)];
            RanOutOfClimbers = Climbers.Count > MostClimbers;
        }
    }

    /// <summary>
    /// A climber may move within its cell and the two beside it, and not along other combs, so it stays in the region.
    /// A kernel's period leaves the signal as it is.
    /// </summary>
    private Climber NewClimber(double[] point, int place, double logLikelihood)
    {
        int cell = _cells[place];
        double low = _comb.Edges[place > 0 && _cells[place - 1] == cell - 1 ? cell - 1 : cell];
        double high = _comb.Edges[place + 1 < _cells.Count && _cells[place + 1] == cell + 1 ? cell + 2 : cell + 1];
        bool Moves(int i) => !IsComb(i) && !(Part(_comb.Dimension) == Describes.Process && Part(i) == Describes.Signal);
        return new Climber(
            point, logLikelihood, _comb.Dimension, (low, high), [.. Enumerable.Range(0, point.Length).Where(Moves)]);
    }
}
