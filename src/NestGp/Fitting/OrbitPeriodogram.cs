using System.Numerics;
using NestGp.Kernels;
using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Priors;
using NestGp.Sampling;

namespace NestGp.Fitting;

/// <summary>
/// What one more circular orbit would gain at each of many periods, with the other parameters held and the linear ones
/// integrated out. With θ = 2π(x − from)/P and the phase φ, the orbit is A cos θ + B sin θ, where A = K sin φ and
/// B = −K cos φ. So ln L changes by a·b − ½ aᵀH a for a = (A, B), and one factor of the covariance gives b and H for
/// all.
/// </summary>
internal sealed class OrbitPeriodogram
{
    private const int Sums = 6;

    /// <summary>An orbit below this many standard deviations of K goes unseen.</summary>
    private const double Unseen = 1.5;

    private readonly ModelLikelihood _likelihood;
    private readonly CubeCoding _coding;
    private readonly Distribution _period;
    private readonly Distribution _size;
    private readonly InPeriods _phase;
    private readonly int _block;
    private readonly double[] _times;

    // Where several series are joined, the rows of those that the orbits do not belong to.
    private readonly int[] _otherRows;

    public OrbitPeriodogram(ModelLikelihood likelihood, CubeCoding coding)
    {
        (Model model, int[] first) = (likelihood.Model, coding.Orbits!.Members[0]);
        (_likelihood, _coding) = (likelihood, coding);
        (_period, _size, _phase) =
            (model.Free[first[0]].Prior, model.Free[first[1]].Prior, (InPeriods)model.Free[first[2]].Prior);
        _block = Enumerable.Range(0, model.Blocks.Count).First(block => model.Columns(block).Contains(first[0]));
        double[] x = model.Blocks[_block].Data.Points.X;
        _times = [.. x.Select(time => time - _phase.From), .. new double[Vector<double>.Count]];
        _otherRows = model.Blocks[_block].Joined is not { } joined ? [] :
        [
            .. joined.Series.Index().Where(series => !series.Item.Own.Mean.Leaves.Contains(coding.Orbits.Terms[0]))
                .SelectMany(series => joined.Data.Rows(series.Index)),
        ];
    }

    /// <summary>See <see cref="OrbitPart.Rows"/>.</summary>
    public int Rows => _likelihood.Model.Blocks[_block].Data.Count - _otherRows.Length;

    /// <summary>See <see cref="Periodogram"/>.</summary>
    public OrbitFit[] Fit(double[] cube, double[] periods, bool located)
    {
        double[] row = [.. cube], grams = new double[Sums * periods.Length];
        _coding.Decode(row);
        if (!_likelihood.TryGrams(
            row, _block, 2, (set, columns) => Fill(_period.Quantile(periods[set]), columns), grams))
        {
            return new OrbitFit[periods.Length];
        }

        return [.. periods.Select((_, i) => Fit(grams.AsSpan(i * Sums, Sums), located))];
    }

    private void Fill(double period, Span<double> columns)
    {
        using var scratch = Workspace.Open();
        int count = columns.Length / 2;
        Span<double> cosines = scratch.Doubles(_times.Length), sines = scratch.Doubles(_times.Length);
        for (int i = 0; i < count; i += Vector<double>.Count)
        {
            (Vector<double> sin, Vector<double> cos) =
                Elementary.SinCos(new Vector<double>(_times, i), new(1 / period));
            cos.CopyTo(cosines[i..]);
            sin.CopyTo(sines[i..]);
        }

        foreach (int row in _otherRows)
        {
            (cosines[row], sines[row]) = (0, 0);
        }

        cosines[..count].CopyTo(columns);
        sines[..count].CopyTo(columns[count..]);
    }

    private OrbitFit Fit(ReadOnlySpan<double> gram, bool located)
    {
        // A weak prior on K keeps a period that the levels absorb from needing a huge orbit.
        double ridge = Math.Pow(_size.Quantile(0.99), -2);
        (double b1, double b2, double h11, double h12, double h22) =
            (gram[1], gram[3], Math.Max(gram[2], 0) + ridge, gram[4], Math.Max(gram[5], 0) + ridge);
        double determinant = Math.Max((h11 * h22) - (h12 * h12), 1e-12 * h11 * h22);
        (double a, double b) = (((h22 * b1) - (h12 * b2)) / determinant, ((h11 * b2) - (h12 * b1)) / determinant);
        double gain = ((a * b1) + (b * b2)) / 2;
        if (!located || !double.IsFinite(gain))
        {
            return new OrbitFit { Gain = double.IsFinite(gain) ? gain : 0 };
        }

        // H⁻¹ = L Lᵀ. The plane's own axes follow from a step of one standard deviation along each column of L.
        (double l11, double l21, double l22) =
            (Math.Sqrt(h22 / determinant), -h12 / Math.Sqrt(h22 * determinant), 1 / Math.Sqrt(h22));
        (double X, double Y) Step(double da, double db) =>
            (Place(a + (da / 2), b + (db / 2)), Place(a - (da / 2), b - (db / 2))) is var (high, low)
                ? (high.X - low.X, high.Y - low.Y)
                : default;
        return new OrbitFit
        {
            Gain = gain,
            Centre = Place(a, b),
            First = Step(l11, l21),
            Second = Step(0, l22),
            UnseenShare = _size.Cdf(Unseen / Math.Sqrt((h11 + h22) / 2)),
        };
    }

    private (double X, double Y) Place(double a, double b)
    {
        double turns = (Math.Atan2(a, -b) / Math.Tau) - _phase.Fraction.Lower;
        return CubeCoding.ToPlane(Math.Min(_size.Cdf(double.Hypot(a, b)), 0.999), turns - Math.Floor(turns));
    }
}
