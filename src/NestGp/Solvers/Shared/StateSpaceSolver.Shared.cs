using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

// The likelihood of series that share a process. Each lane takes the points in the order that its own delays give.
internal sealed partial class StateSpaceSolver
{
    private const int RunLength = Schedule.MostSteps;

    /// <returns>The most by which a point's prior variance exceeded a pivot.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Vector<double> RunShared(
        SharedStates shared, in Feed feed, ref RunningSums sums, in Workspace.Scope scratch)
    {
        (int count, int size, int sides) = (Block.Data.Count, _layout.Dimension, sums.Sides);
        var course = new LaneCourse(shared, feed, sides, scratch);
        Span<Vector<double>> ofSeries = scratch.Vectors(shared.SeriesCount * size);
        shared.ObservationRows(feed.Lanes, ofSeries);
        Vector<double> variance = LargestVariance(feed.Lanes, ofSeries, [course.Time(0), course.Time(count - 1)]);

        Span<Vector<double>> table = scratch.Vectors(((RunLength + 1) * _layout.EntrySize) + 1);
        Span<Vector<double>> values = scratch.Vectors((1 + sides) * RunLength), h =
            scratch.Vectors((RunLength * size) + 1);
        Span<Vector<double>> lengths = scratch.Vectors(RunLength), ends = scratch.Vectors(RunLength);
        Span<byte> slots = scratch.Of<byte>(RunLength);
        var inner = new BlockCovariance(_layout, feed.Lanes, course.Time(0), scratch);
        var p = new ObservedCovariance(inner, ref RowInEachLane.Entry(table, RunLength, _layout.EntrySize), scratch);
        var stretch = new Stretch
        {
            Table = table,
            Variances = values[..RunLength],
            Sides = values[RunLength..],
            Means = scratch.Vectors(sides * (size + 1)),
            SmallestPivot = sums.First.Threshold(variance * _toleranceFactor),
        };
        stretch.Means.Clear();
        for (int start = 0; start < count; start += RunLength)
        {
            int points = Math.Min(RunLength, count - start), steps = 0;
            for (int i = 0; i < points; i++)
            {
                // Series at the same times need one step for all, unless a free delay may part them in some lane.
                ends[steps] = course.Time(start + i);
                lengths[steps] = ends[steps] - course.Time(Math.Max(start + i - 1, 0));
                slots[i] = (byte)(shared.FixedOrder is not null && lengths[steps][0] == 0 ? RunLength : steps++);
            }

            if (steps > 0)
            {
                _layout.Tabulate(feed.Lanes, new Steps(lengths[..steps], ends[..steps]), table);
            }

            course.Read(start, points, ofSeries, values, h);
            p.Expect(h);
            stretch.Slots = slots[..points];
            KalmanFilter.Advance<ObservedCovariance, ManyStates, RowInEachLane, IHeight.Two>(ref p, stretch, ref sums);
        }

        return variance * inner.LargestInverse;
    }

    /// <summary>The largest prior variance hᵀP h, over some rows h and some places.</summary>
    private Vector<double> LargestVariance(
        ReadOnlySpan<Vector<double>> lanes, ReadOnlySpan<Vector<double>> rows, ReadOnlySpan<Vector<double>> places)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> p = scratch.Vectors(_layout.EntrySize);
        Vector<double> largest = default;
        foreach (Vector<double> x in places)
        {
            for (int first = 0; first < rows.Length; first += _layout.Dimension)
            {
                Vector<double> variance = default;
                foreach (StateLayout.Part part in _layout.Parts)
                {
                    ReadOnlySpan<Vector<double>> h = rows.Slice(first + part.First, part.Size);
                    part.Block.Model.Covariance(lanes[part.Block.Offset..], x, p);
                    for (int k = 0; k < part.Size * part.Size; k++)
                    {
                        variance += h[k / part.Size] * p[k] * h[k % part.Size];
                    }
                }

                largest = Vector.MaxNative(largest, variance);
            }
        }

        return largest;
    }
}
