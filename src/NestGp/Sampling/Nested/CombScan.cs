using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A periodogram made with the model's own likelihood: every cell of a comb is tried, with the other parameters at a
/// few settings from a nested run. It only says where to look. No evidence is computed from it, so none is biased.
/// </summary>
internal sealed class CombScan(Evaluator evaluator, Region region, int combIndex, NestedRecord record)
{
    /// <summary>Live points resolve fewer cells than this by themselves.</summary>
    public const int LeastCells = 32;

    private const int Settings = 3;
    private const int MostPeaks = 5;
    private const int CallsPerBatch = 2048;

    private readonly Comb _comb = evaluator.Model.Combs[combIndex];
    private readonly IReadOnlyList<int> _cells = region.Cells(combIndex);

    /// <summary>The cells of each peak that is both narrow and a contender.</summary>
    public List<int[]> Peaks { get; } = [];

    /// <summary>For each cell of the comb, the share of importance draws that it should get outside the peaks.</summary>
    public double[] Guide { get; private set; } = [];

    public IEnumerable<int> Steps(RandomStream random)
    {
        int n = _cells.Count;
        double[] cumulative = Discrete.Cumulative(record.Weights);
        double[][] settings = [Setting(record.Points.Length - 1), .. Enumerable.Range(0, Settings - 1)
            .Select(i => Setting(Discrete.Pick(cumulative, (i + random.NextUniform()) / (Settings - 1))))];
        double[] first = new double[Settings * n];
        foreach (int calls in Try(first, i => (settings[i / n], i % n), random.NextBits()))
        {
            yield return calls;
        }

        // The settings suit the background. At the highest peaks, look for some that suit a signal.
        double[] score = Score(first, n);
        int[] tops = [.. Maxima(score).Take(8)];
        int tries = 32 + (8 * region.Dimensions);
        double[][] trials = [.. Enumerable.Range(0, tops.Length * tries)
            .Select(_ => Setting(random.NextIndex(record.Points.Length)))];
        double[] tried = new double[trials.Length];
        foreach (int calls in Try(tried, i => (trials[i], tops[i / tries]), random.NextBits()))
        {
            yield return calls;
        }

        double[][] better = [.. Enumerable.Range(0, trials.Length)
            .OrderByDescending(i => tried[i]).Take(Settings).Select(i => trials[i])];
        int[] promising = [.. Enumerable.Range(0, n).OrderByDescending(i => score[i]).Take(Math.Max(n / 8, 256))];
        double[] again = new double[Settings * promising.Length];
        foreach (int calls in Try(
            again, i => (better[i / promising.Length], promising[i % promising.Length]), random.NextBits()))
        {
            yield return calls;
        }

        double[] second = new double[Settings * n];
        Array.Fill(second, double.NegativeInfinity);
        for (int i = 0; i < again.Length; i++)
        {
            second[(i / promising.Length * n) + promising[i % promising.Length]] = again[i];
        }

        FindPeaks([.. Score(second, n).Zip(score, Math.Max)]);
        MakeGuide([.. first, .. second]);
    }

    private double[] Setting(int point) => region.InCube(record.Points[point].Position);

    private IEnumerable<int> Try(double[] results, Func<int, (double[] Setting, int Place)> trial, ulong key)
    {
        int d = region.Dimensions;
        for (int start = 0; start < results.Length; start += CallsPerBatch)
        {
            int count = Math.Min(CallsPerBatch, results.Length - start);
            yield return count;
            double[] cube = new double[count * d];
            for (int i = 0; i < count; i++)
            {
                (double[] setting, int place) = trial(start + i);
                setting.CopyTo(cube, i * d);
                cube[(i * d) + _comb.Dimension] = _comb.Edges[_cells[place]] + (_comb.Width(_cells[place]) / 2);
            }

            evaluator.LogLikelihoods(cube, count, key).CopyTo(results, start);
        }
    }

    /// <summary>
    /// Each cell's greatest share of the posterior under any setting. A cell's centre can miss a twentieth of a
    /// peak's height, so a scan that spans more than 20 in lnL is tempered to that.
    /// </summary>
    private double[] Score(double[] scans, int n)
    {
        double[] score = new double[n];
        foreach (double[] scan in scans.Chunk(n))
        {
            double[] valid = [.. scan.Where(value => value > Evaluator.RejectedValue).Order()];
            double tempering = valid.Length == 0 ? 1 : Math.Min(1, 20 / (valid[^1] - valid[valid.Length / 2]));
            double[] shares = LogSum.Shares(scan.Select((value, i) => (tempering * value) + LogWidth(i)));
            score = [.. score.Zip(shares, Math.Max)];
        }

        return score;
    }

    private double LogWidth(int place) => Math.Log(_comb.Width(_cells[place]));

    private static IEnumerable<int> Maxima(double[] score) => Enumerable.Range(0, score.Length)
        .Where(i => (i == 0 || score[i] >= score[i - 1]) && (i == score.Length - 1 || score[i] >= score[i + 1]))
        .OrderByDescending(i => score[i]);

    private void FindPeaks(double[] score)
    {
        bool[] taken = new bool[score.Length];
        double length = _cells.Sum(_comb.Width);
        foreach (int top in Maxima(score).Take(4 * MostPeaks))
        {
            // A peak runs down to the valley on each side.
            bool Joins(int place, int from) => place >= 0 && place < score.Length && !taken[place]
                && (Math.Abs(place - top) <= 2 || score[place] < score[from]);
            (int low, int high) = (top, top);
            while (Joins(low - 1, low))
            {
                low--;
            }

            while (Joins(high + 1, high))
            {
                high++;
            }

            int[] cells = [.. _cells.Skip(low).Take(high - low + 1)];
            bool contends = score[low..(high + 1)].Sum() > 0.05, narrow = cells.Sum(_comb.Width) < 0.03 * length;
            if (contends && narrow && !taken[top] && Peaks.Count < MostPeaks)
            {
                Array.Fill(taken, true, low, cells.Length);
                Peaks.Add(cells);
            }
        }
    }

    private void MakeGuide(double[] scans)
    {
        HashSet<int> taken = [.. Peaks.SelectMany(peak => peak)];
        int n = _cells.Count;
        double length = _cells.Sum(_comb.Width);
        Guide = new double[_comb.Edges.Length - 1];
        foreach (double[] scan in scans.Chunk(n))
        {
            double[] shares = LogSum.Shares(
                scan.Select((value, i) => taken.Contains(_cells[i]) ? double.NegativeInfinity : value + LogWidth(i)));
            for (int i = 0; i < n; i++)
            {
                // A peak lies anywhere in its cell and the next, and the prior covers what the settings missed.
                double near = (shares[Math.Max(i - 1, 0)] + (2 * shares[i]) + shares[Math.Min(i + 1, n - 1)]) / 4;
                Guide[_cells[i]] += (0.45 * near) + (0.45 * _comb.Width(_cells[i]) / length) + (0.1 / n);
            }
        }
    }
}
