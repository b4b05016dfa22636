using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>The points of series that share a process, in the order of x − delay, with a row in each lane.</summary>
internal readonly ref struct LaneCourse
{
    private readonly SharedStates _shared;

    // With fixed delays there is one entry for each point, and otherwise one for each point and lane.
    private readonly ReadOnlySpan<int> _points;
    private readonly ReadOnlySpan<double> _times;

    // The noise variances, and then each side, in the order of the data.
    private readonly Span<Vector<double>> _values;

    public LaneCourse(SharedStates shared, scoped in Feed feed, int sides, scoped in Workspace.Scope scratch)
    {
        int count = shared.SeriesOfPoint.Length;
        _shared = shared;
        _values = scratch.Vectors((1L + sides) * count);
        for (int start = 0; start < count; start += Schedule.MostPoints)
        {
            int length = Math.Min(Schedule.MostPoints, count - start);
            feed.Variances(start, _values.Slice(start, length));
            for (int side = 0; side < sides; side++)
            {
                feed.Sides.Read(side, start, _values.Slice(((1 + side) * count) + start, length));
            }
        }

        if (shared.FixedOrder is { } known)
        {
            _points = known.Points;
            _times = known.Times;
            return;
        }

        Span<int> points = scratch.Of<int>(count * Simd.Width);
        Span<double> times = scratch.Doubles(points.Length), row = scratch.Doubles(feed.Lanes.Length);
        for (int lane = 0; lane < Simd.Width; lane++)
        {
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = feed.Lanes[i][lane];
            }

            shared.Merge(row, points[lane..], times[lane..], Simd.Width);
        }

        _points = points;
        _times = times;
    }

    /// <summary>x − delay at a place in the order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Time(int place) =>
        _shared.FixedOrder is null ? new Vector<double>(_times[(place * Simd.Width)..]) : new(_times[place]);

    /// <summary>Gathers what the filter needs for a run of places.</summary>
    /// <param name="start">The first place.</param>
    /// <param name="length">The number of places.</param>
    /// <param name="ofSeries">Each series' row h.</param>
    /// <param name="values">Receives the variances and each side, in parts of equal length.</param>
    /// <param name="rows">Receives each place's h.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(
        int start,
        int length,
        scoped Span<Vector<double>> ofSeries,
        scoped Span<Vector<double>> values,
        scoped Span<Vector<double>> rows)
    {
        int[] series = _shared.SeriesOfPoint;
        int count = series.Length, fields = _values.Length / count, stride = values.Length / fields;
        int size = _shared.Layout.Dimension, width = Simd.Width;
        if (_shared.FixedOrder is not null)
        {
            for (int i = 0; i < length; i++)
            {
                int point = _points[start + i];
                Copy<Vector<double>>(_values[point..], count, values[i..], stride, fields);
                Copy<Vector<double>>(ofSeries[(series[point] * size)..], 1, rows[(i * size)..], 1, size);
            }

            return;
        }

        Span<double> all = _values.AsDoubles(), gathered = values.AsDoubles();
        Span<double> allRows = ofSeries.AsDoubles(), gatheredRows = rows.AsDoubles();
        for (int at = 0; at < length * width; at++)
        {
            int lane = at % width, point = _points[(start * width) + at];
            Copy<double>(all[((point * width) + lane)..], count * width, gathered[at..], stride * width, fields);
            if (size > 0)
            {
                Span<double> target = gatheredRows[(((at - lane) * size) + lane)..];
                Copy<double>(allRows[((series[point] * size * width) + lane)..], width, target, width, size);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy<T>(ReadOnlySpan<T> from, int fromStride, Span<T> to, int toStride, int count)
    {
        for (int i = 0; i < count; i++)
        {
            to[i * toStride] = from[i * fromStride];
        }
    }
}
