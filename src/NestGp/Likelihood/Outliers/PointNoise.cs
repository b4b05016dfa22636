using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;

namespace NestGp.Likelihood.Outliers;

/// <summary>
/// The noise of each point for one row of arguments. A point is <i>narrow</i>, or with probability f it is an outlier
/// and <i>wide</i>. The spans are padded to whole vectors. It is valid while the scope that it was made in is open.
/// </summary>
internal readonly unsafe struct PointNoise
{
    /// <summary>
    /// A fraction this near to 0 or 1 is taken as certain, which keeps the squared odds within range.
    /// </summary>
    private const double LeastFraction = 1e-100;

    private readonly double* _values;
    private readonly int _length;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PointNoise(
        scoped in Workspace.Scope scratch, Block block, Observations observations, ReadOnlySpan<double> row)
    {
        (Count, _length) = (observations.Count, Simd.RoundUp(observations.Count, Simd.Width));
        _values = (double*)Unsafe.AsPointer(ref scratch.Doubles(3L * _length)[0]);
        Span<double> narrow = Narrow, extra = Extra, odds = Odds;
        observations.Variances(row, narrow);
        narrow[Count..].Fill(1);
        extra[Count..].Clear();
        odds[Count..].Clear();
        Span<Group> groups = scratch.Of<Group>(observations.GroupCount);
        for (int g = 0; g < groups.Length; g++)
        {
            (double fraction, double factor) = block.Noise.Function.Tail(block.NoiseArguments(row), g);
            groups[g] = fraction < LeastFraction || fraction == 1
                ? new Group(fraction == 1 ? factor : 1, 0, 0, 0)
                : new Group(1, factor - 1, fraction / (1 - fraction), Math.Log(1 - fraction));
            Gate = groups[g].Odds > 0 ? Math.Max(Gate, Math.Log(factor) - (2 * Math.Log(groups[g].Odds))) : Gate;
        }

        if (observations.Groups is not { } indices)
        {
            extra[..Count].Clear();
            Simd.MulAdd(narrow[..Count], groups[0].Extra, extra[..Count], extra[..Count]);
            Simd.MulAdd(narrow[..Count], groups[0].Factor - 1, narrow[..Count], narrow[..Count]);
            odds[..Count].Fill(groups[0].Odds);
            LogAllNarrow = Count * groups[0].LogNarrow;
            return;
        }

        for (int i = 0; i < Count; i++)
        {
            ref readonly Group group = ref groups[indices[i]];
            (narrow[i], extra[i], odds[i]) = (narrow[i] * group.Factor, narrow[i] * group.Extra, group.Odds);
            LogAllNarrow += group.LogNarrow;
        }
    }

    public int Count { get; }

    /// <summary>Each point's variance if it is narrow.</summary>
    public Span<double> Narrow => new(_values, _length);

    /// <summary>Δ: what it has more if it is wide.</summary>
    public Span<double> Extra => new(_values + _length, _length);

    /// <summary>f/(1 − f). It is 0 where f is 0 or 1, and the one possible variance then counts as narrow.</summary>
    public Span<double> Odds => new(_values + (2L * _length), _length);

    /// <summary>The log prior probability that every point is narrow.</summary>
    public double LogAllNarrow { get; }

    /// <summary>2 ln(scale/odds): the fall in χ² that pays for making a well predicted point wide.</summary>
    public double Gate { get; }

    /// <summary>Writes each point's variance under a subset of wide points.</summary>
    public void Variances(ReadOnlySpan<bool> wide, Span<double> result)
    {
        for (int i = 0; i < Count; i++)
        {
            result[i] = Narrow[i] + (wide[i] ? Extra[i] : 0);
        }
    }

    /// <summary>The log prior probability of a subset.</summary>
    public double LogPrior(ReadOnlySpan<bool> wide)
    {
        double sum = LogAllNarrow;
        for (int i = 0; i < Count; i++)
        {
            sum += wide[i] ? Math.Log(Odds[i]) : 0;
        }

        return sum;
    }

    private readonly record struct Group(double Factor, double Extra, double Odds, double LogNarrow);
}
