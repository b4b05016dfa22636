using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The data as a filter meets them, for one row of arguments: their times in ascending order, and the row h through
/// which each observes the state. Only where series share a process is that another order than the data's, or h not
/// the same for all.
/// </summary>
internal readonly ref struct Course
{
    private readonly SharedStates? _shared;
    private readonly Block _block;
    private readonly ReadOnlySpan<double> _row;
    private readonly ReadOnlySpan<int> _points;
    private readonly int _size;

    public Course(
        Block block, StateLayout layout, SharedStates? shared, ReadOnlySpan<double> row,
            scoped in Workspace.Scope scratch)
    {
        (_block, _shared, _size) = (block, shared, layout.Dimension);
        _row = row;
        Times = block.Data.Points.X;
        if (shared is not null)
        {
            Span<int> points = scratch.Of<int>(Times.Length);
            Span<double> times = scratch.Doubles(Times.Length);
            shared.Merge(row, points, times, stride: 1);
            _points = points;
            Times = times;
        }

        Span<double> rows = scratch.Doubles((shared?.SeriesCount ?? 1) * _size);
        Rows = rows;
        using var inner = Workspace.Open();
        var dynamics = new Dynamics(layout, block.KernelArguments(row), Times, inner);
        for (int series = 0; series * _size < rows.Length; series++)
        {
            Functional(dynamics, series, 0, null, rows.Slice(series * _size, _size));
        }
    }

    public ReadOnlySpan<double> Times { get; }

    /// <summary>The h of each series, one after another.</summary>
    public ReadOnlySpan<double> Rows { get; }

    /// <summary>The row of the data at a place in the order.</summary>
    public int Point(int place) => _shared is null ? place : _points[place];

    public ReadOnlySpan<double> Row(int place) =>
        Rows.Slice((_shared?.SeriesOfPoint[Point(place)] ?? 0) * _size, _size);

    /// <summary>The series that some places to predict at belong to.</summary>
    public int SeriesOf(Points at) => (_block.Kernel.Function as SharedCovariance)?.SeriesOf(at, 0) ?? 0;

    public double Delay(int series) => _shared?.Delay(_row, series) ?? 0;

    /// <summary>The g for which gᵀz is a derivative of a series, or of one term of its kernel.</summary>
    public void Functional(scoped in Dynamics dynamics, int series, int order, int? term, scoped Span<double> g)
    {
        if (_shared is null)
        {
            dynamics.Functional(order, term, g);
        }
        else
        {
            _shared.Functional(dynamics, _row, series, order, g);
        }
    }
}
