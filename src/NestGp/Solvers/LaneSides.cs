using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>
/// The right-hand sides of one row in each lane, with the same bits as for a row alone. They are read a run of points
/// at a time, so that a long series does not pass through memory once for each lane.
/// </summary>
internal readonly ref struct LaneSides
{
    private readonly RightSides _sides;
    private readonly ReadOnlySpan<Vector<double>> _lanes;

    /// <summary>Each row's sides, if the mean is not linear in all that is free.</summary>
    private readonly ReadOnlySpan<double> _evaluated;
    private readonly int _rows;

    /// <param name="sides">The sides.</param>
    /// <param name="rows">Up to one row for each lane.</param>
    /// <param name="count">The number of rows.</param>
    /// <param name="lanes">Those rows, transposed.</param>
    /// <param name="scratch">Holds the sides that must be evaluated.</param>
    public LaneSides(
        RightSides sides,
        scoped ReadOnlySpan<double> rows,
        int count,
        ReadOnlySpan<Vector<double>> lanes,
        scoped in Workspace.Scope scratch)
    {
        (_sides, _rows) = (sides, count);
        _lanes = lanes;
        if (sides.Observations.FixedPart is null)
        {
            int size = sides.Count * sides.Observations.Count;
            Span<double> evaluated = scratch.Doubles((long)count * size);
            for (int lane = 0; lane < count; lane++)
            {
                sides.Fill(rows.Slice(lane * lanes.Length, lanes.Length), evaluated.Slice(lane * size, size));
            }

            _evaluated = evaluated;
        }
    }

    /// <summary>Writes one side at the points from <paramref name="start"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(int side, int start, Span<Vector<double>> result)
    {
        Observations observations = _sides.Observations;
        if (observations.FixedPart is not { } fixedPart)
        {
            int points = observations.Count, first = (side * points) + start;
            Kernels.Broadcast.Each(_evaluated.Slice(first, result.Length), result);
            for (int lane = 1; lane < _rows; lane++)
            {
                Simd.Scatter(
                    _evaluated.Slice((lane * _sides.Count * points) + first, result.Length), result.AsDoubles(), lane);
            }

            return;
        }

        double[] values = side == 0 ? fixedPart : _sides.Constant[side - 1];
        Kernels.Broadcast.Each(values.AsSpan(start, result.Length), result);
        for (int j = 0; side == 0 && j < observations.Linear.Length; j++)
        {
            ReadOnlySpan<double> basis = observations.Basis[j].AsSpan(start, result.Length);
            Vector<double> coefficient = -_lanes[observations.Linear[j]];
            for (int i = 0; i < result.Length; i++)
            {
                result[i] = Simd.MulAdd(new(basis[i]), coefficient, result[i]);
            }
        }
    }

    /// <summary>Writes all sides whole, one after another, each padded with zeros to the given length.</summary>
    public void ReadAll(Span<Vector<double>> result, int length)
    {
        int points = _sides.Observations.Count;
        for (int side = 0; side < _sides.Count; side++)
        {
            Span<Vector<double>> own = result.Slice(side * length, length);
            Read(side, 0, own[..points]);
            own[points..].Clear();
        }
    }
}
