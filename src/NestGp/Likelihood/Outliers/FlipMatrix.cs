using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;
using NestGp.Solvers.Inverses;

namespace NestGp.Likelihood.Outliers;

/// <summary>
/// One subset of wide points, and what flipping any point in or out of it would gain. With Λ the inverse covariance
/// under the subset, let a = √Δ Λ r and B = √Δ Λ √Δ + S, where S is diagonal, 1 for a narrow point and −1 for a wide
/// one. Flipping point i multiplies likelihood × prior by wᵢ = oᵢ exp(aᵢ²/2Bᵢᵢ)/√|Bᵢᵢ|, where oᵢ is the prior odds of
/// the flip. It changes a and B as the sweep operator of regression does (Goodnight 1979): with p = Bᵢᵢ,
/// Bⱼₖ −= Bⱼᵢ Bᵢₖ/p, Bⱼᵢ /= |p| and Bᵢᵢ = −1/p, and a changes like one more column. Only a and the diagonal are kept
/// up to date. A column is worked out when needed, from the solver's and from those of the flips made so far.
/// </summary>
internal unsafe ref struct FlipMatrix<TInverse>
    where TInverse : IInverse, allows ref struct
{
    /// <summary>The flips are listed for each run of 2⁶ points that their columns reach.</summary>
    private const int RunBits = 6;

    private readonly Workspace.Scope _scratch;
    private readonly TInverse _inverse;
    private readonly double _negligible;
    private readonly Span<double> _roots, _column;

    /// <summary>The points' latest flips, or null.</summary>
    private readonly Span<nint> _latest;

    /// <summary>For each run, the last link of its list of flips.</summary>
    private Span<nint> _runs;

    /// <summary>
    /// Whether points are decided for good as they are flipped, so that their entries no longer matter.
    /// </summary>
    private bool _isDraw;

    private int _flips;

    /// <param name="scratch">Holds all of this. No scope inside it may close while this is in use.</param>
    /// <param name="inverse">Λ under the first subset.</param>
    /// <param name="noise">Δ and the odds.</param>
    /// <param name="wide">The first subset, which is kept up to date.</param>
    /// <param name="negligible">The square of the error in ln w below which the ends of columns are dropped.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FlipMatrix(Workspace.Scope scratch, TInverse inverse, PointNoise noise, Span<bool> wide, double negligible)
    {
        _scratch = scratch;
        _inverse = inverse;
        Wide = wide;
        (_negligible, Count, int length) = (negligible, noise.Count, noise.Odds.Length);
        Span<double> pulls = scratch.Doubles(length), diagonal = scratch.Doubles(length);
        Pulls = pulls;
        Diagonal = diagonal;
        Odds = scratch.Doubles(length);
        _roots = scratch.Doubles(length);
        _column = scratch.Doubles(length);
        _latest = scratch.Of<nint>(Count);
        _runs = scratch.Of<nint>((Count >> RunBits) + 1);
        _latest.Clear();
        _runs.Clear();
        Pulls[Count..].Clear();
        Diagonal[Count..].Clear();
        noise.Odds.CopyTo(Odds);
        inverse.Read(pulls, diagonal);
        Span<Vector<double>> a = Pulls.AsVectors(), b = Diagonal.AsVectors(), roots = _roots.AsVectors();
        ReadOnlySpan<Vector<double>> extra = noise.Extra.AsVectors();
        for (int i = 0; i < a.Length; i++)
        {
            a[i] *= roots[i] = Vector.SquareRoot(extra[i]);
            b[i] = Simd.MulAdd(b[i], extra[i], Vector<double>.One);
        }

        LogWeight = inverse.LogDensity + noise.LogAllNarrow;
        for (int i = 0; wide[i..].IndexOf(true) is >= 0 and var skipped; i++)
        {
            i += skipped;
            LogWeight += Math.Log(Odds[i]);
            (Diagonal[i], Odds[i]) = (Math.Min(Diagonal[i] - 2, -Simd.Epsilon), 1 / Odds[i]);
        }
    }

    public int Count { get; }

    /// <summary>ln (likelihood × prior) of the subset.</summary>
    public double LogWeight { readonly get; private set; }

    /// <summary>a.</summary>
    public Span<double> Pulls { readonly get; private set; }

    /// <summary>The diagonal of B.</summary>
    public Span<double> Diagonal { readonly get; private set; }

    /// <summary>o; 0 for a point that may not be flipped.</summary>
    public Span<double> Odds { readonly get; private set; }

    /// <summary>The subset.</summary>
    public Span<bool> Wide { readonly get; private set; }

    /// <summary>The entries that the flips have had to work out, as a measure of their cost.</summary>
    public long Work { readonly get; private set; }

    public readonly Interval All => new(0, Count);

    public readonly bool IsChain => _inverse.IsChain;

    /// <summary>ln w from a, the diagonal of B and o.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Gain(double pull, double diagonal, double odds) =>
        0.5 * (Math.Log(odds * odds / Math.Abs(diagonal)) + (pull * pull / diagonal));

    public readonly double Gain(int point) => Gain(Pulls[point], Diagonal[point], Odds[point]);

    public readonly bool MayHide(int point) => _inverse.MayHide(point);

    /// <summary>
    /// A copy for one draw, in which each point is flipped once at most. It lives in the innermost scope.
    /// </summary>
    public readonly FlipMatrix<TInverse> ForDraw(Span<bool> wide)
    {
        FlipMatrix<TInverse> copy = this;
        copy.Pulls = Copy(Pulls);
        copy.Diagonal = Copy(Diagonal);
        copy.Odds = Copy(Odds);
        copy._runs = Copy(_runs);
        Wide.CopyTo(wide);
        copy.Wide = wide;
        copy._isDraw = true;
        return copy;
    }

    /// <summary>
    /// A column of B, within some bounds that include its point, in a buffer that the next call reuses.
    /// </summary>
    /// <param name="point">The column's point.</param>
    /// <param name="bounds">The points wanted.</param>
    /// <param name="reach">Receives the points whose entries are not negligible. Only those mean anything.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly ReadOnlySpan<double> Column(int point, Interval bounds, out Interval reach)
    {
        // An entry with the correlation ρ = Bⱼᵢ/√|Bᵢᵢ Bⱼⱼ| changes ln wⱼ by about ρ zᵢ zⱼ, where z² = a²/|B|.
        double size = Math.Abs(Diagonal[point]), pull = Pulls[point];
        double least = _negligible * size / Math.Max(1, pull * pull / size);
        Span<double> column = _column;
        var latest = (Flipped*)_latest[point];
        if (latest is null)
        {
            double root = _roots[point];
            reach = _inverse.Column(point, bounds, least / (root * root), column);
            Scale(column[reach.From..reach.To], _roots[reach.From..], root);
        }
        else
        {
            reach = latest->Reach.Within(bounds);
            column[reach.From..reach.To].Clear();
            Add(latest, 1 / Math.Abs(latest->Pivot), reach);
        }

        Link* applied = Correct((Link*)_runs[point >> RunBits], point, latest, bounds, ref reach);

        // A flip shrinks its point's entries. Where it did not reach this column, only later flips have left any.
        for (int j = reach.From; j < reach.To; j++)
        {
            var other = (Flipped*)_latest[j];
            if (other is not null && !other->Reach.Contains(point)
                && (latest is null || latest->Number < other->Number))
            {
                column[j] = 0;
                for (Link* link = applied; link is not null; link = link->Next)
                {
                    Flipped* flip = link->Flip;
                    bool counts = flip->Number > other->Number && flip->Reach.Contains(j);
                    column[j] -= counts ? flip->Values[j] * flip->Values[point] / flip->Pivot : 0;
                }
            }
        }

        (int from, int to) = reach;
        while (from < point && column[from] * column[from] <= least * Math.Abs(Diagonal[from]))
        {
            from++;
        }

        while (to > point + 1 && column[to - 1] * column[to - 1] <= least * Math.Abs(Diagonal[to - 1]))
        {
            to--;
        }

        reach = new Interval(from, to);
        return column;
    }

    /// <summary>Flips a point, and brings the points within some bounds up to date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Flip(int point, Interval bounds)
    {
        ReadOnlySpan<double> column = Column(point, bounds, out Interval reach)[reach.From..reach.To];
        (double pull, double pivot, double odds) = (Pulls[point], Diagonal[point], Odds[point]);
        LogWeight += Gain(pull, pivot, odds);
        Span<double> a = Pulls[reach.From..reach.To], b = Diagonal[reach.From..reach.To];
        Simd.MulAdd(column, -pull / pivot, a, a);
        AddSquares(column, -1 / pivot, b);
        (Pulls[point], Diagonal[point], Wide[point]) = (pull / Math.Abs(pivot), -1 / pivot, !Wide[point]);
        Odds[point] = _isDraw ? 0 : 1 / odds;

        int firstRun = reach.From >> RunBits, runs = ((reach.To - 1) >> RunBits) - firstRun + 1;
        Span<double> values = _scratch.Doubles(column.Length);
        column.CopyTo(values);
        var flipped = (Flipped*)Unsafe.AsPointer(ref _scratch.Of<Flipped>(1)[0]);
        var links = (Link*)Unsafe.AsPointer(ref _scratch.Of<Link>(runs)[0]);
        *flipped = new Flipped(_flips++, point, reach, pivot, (double*)Unsafe.AsPointer(ref values[0]) - reach.From);
        for (int run = 0; run < runs; run++)
        {
            links[run] = new Link { Flip = flipped, Previous = (Link*)_runs[firstRun + run] };
            _runs[firstRun + run] = (nint)(links + run);
        }

        if (!_isDraw)
        {
            _latest[point] = (nint)flipped;
        }

        Work += reach.Length;
    }

    private static void Scale(Span<double> values, ReadOnlySpan<double> roots, double root)
    {
        int i = 0;
        for (; i + Simd.Width <= values.Length; i += Simd.Width)
        {
            (new Vector<double>(values[i..]) * new Vector<double>(roots[i..]) * root).CopyTo(values[i..]);
        }

        for (; i < values.Length; i++)
        {
            values[i] = values[i] * roots[i] * root;
        }
    }

    private static void AddSquares(ReadOnlySpan<double> values, double factor, Span<double> sums)
    {
        int i = 0;
        for (; i + Simd.Width <= values.Length; i += Simd.Width)
        {
            var value = new Vector<double>(values[i..]);
            (new Vector<double>(sums[i..]) + (value * value * factor)).CopyTo(sums[i..]);
        }

        for (; i < values.Length; i++)
        {
            sums[i] += values[i] * values[i] * factor;
        }
    }

    /// <summary>Applies to a column the flips that reach its point and came after its own, in their order.</summary>
    /// <returns>The first of them.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private readonly Link* Correct(Link* last, int point, Flipped* own, Interval bounds, ref Interval reach)
    {
        Link* first = null;
        for (Link* link = last; link is not null && link->Flip != own; link = link->Previous)
        {
            if (link->Flip->Reach.Contains(point))
            {
                link->Next = first;
                first = link;
            }
        }

        for (Link* link = first; link is not null; link = link->Next)
        {
            Flipped* flip = link->Flip;
            Interval part = flip->Reach.Within(bounds);
            var both = new Interval(Math.Min(part.From, reach.From), Math.Max(part.To, reach.To));
            _column[both.From..reach.From].Clear();
            _column[reach.To..both.To].Clear();
            reach = both;
            double shared = flip->Values[point];
            Add(flip, -shared / flip->Pivot, part);
            _column[flip->Point] = shared / Math.Abs(flip->Pivot);
        }

        return first;
    }

    private readonly void Add(Flipped* flip, double factor, Interval part)
    {
        Span<double> target = _column[part.From..part.To];
        Simd.MulAdd(new ReadOnlySpan<double>(flip->Values + part.From, part.Length), factor, target, target);
    }

    private readonly Span<T> Copy<T>(scoped Span<T> values)
        where T : unmanaged
    {
        Span<T> copy = _scratch.Of<T>(values.Length);
        values.CopyTo(copy);
        return copy;
    }

    /// <summary>A flip that was made, with its column as it was then. The values are indexed by point.</summary>
    private readonly struct Flipped(int number, int point, Interval reach, double pivot, double* values)
    {
        public readonly int Number = number, Point = point;
        public readonly Interval Reach = reach;
        public readonly double Pivot = pivot;
        public readonly double* Values = values;
    }

    /// <summary>An entry in a run's list of flips. Next is set anew for each column.</summary>
    private struct Link
    {
        public Flipped* Flip;
        public Link* Previous, Next;
    }
}
