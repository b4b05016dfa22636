using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The exact solver, in time and memory proportional to the number of points, for kernels that are sums of Markov
/// processes: a Kalman filter for likelihoods, and a square-root smoother for all else.
/// </summary>
internal sealed partial class StateSpaceSolver : Solver
{
    /// <summary>
    /// A dense pivot's rounding error grows with N, and so does the tolerance that rejects it. A filter's does not, so
    /// it keeps the dense rule only up to this many points.
    /// </summary>
    private const double MostPointsInTolerance = 4096;

    private readonly StateLayout _layout;
    private readonly Schedule _schedule;
    private readonly bool _isStationary, _isPair;
    private readonly double _leastError, _toleranceFactor;

    private StateSpaceSolver(Block block, StateLayout layout)
        : base(block)
    {
        Dataset data = block.Data;
        (_layout, _isStationary) = (layout, block.Kernel.Function.IsStationary);
        _schedule = Schedule.Of(data, share: _isStationary);
        _leastError = Observations.Errors?.Min() ?? 0;
        _toleranceFactor = Math.Min(1, MostPointsInTolerance / data.Count);

        // A determinant holds the fourth power of y's unit, which must not leave the range of doubles.
        _isPair = layout.Parts is [{ Size: 2 }] && data.Y.Max(Math.Abs) is > 1e-50 and < 1e50;
        double size = layout.Dimension, products = size * layout.Parts.Sum(part => part.Size * (part.Size + 1.0));
        bool isGeneral = layout.Parts is not ([] or [{ Size: 2 }] or [{ Block.Model: not ProductStates }]);
        Cost = 2e-8 + (data.Count * (isGeneral ? 4e-9 + (1.1e-10 * products) : 1e-9 + (8e-10 * size)));
    }

    public override double Cost { get; }

    /// <summary>
    /// Null unless x has one dimension, the noise is independent and the kernel has a state-space form.
    /// </summary>
    public static StateSpaceSolver? TryCreate(Block block) =>
        block.Data.Dimensions == 1
        && StateLayout.Of(block.Kernel.Function) is { } layout
        && !Observations.Of(block).IsCorrelated
            ? new StateSpaceSolver(block, layout)
            : null;

    public override void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour)
    {
        int width = Block.ArgumentCount;
        for (int start = 0; start < result.Length; start += Simd.Width)
        {
            using var scratch = Workspace.Open();
            int count = Math.Min(Simd.Width, result.Length - start);
            ReadOnlySpan<double> rows = arguments.Slice(start * width, count * width);
            var feed = new Feed(Block, Observations, rows, count, scratch);
            Vector<double> values = count == 1
                ? Choose<StepInEachLane>(feed, contour, scratch)
                : Choose<RowInEachLane>(feed, contour, scratch);
            Simd.CopyLanes(values, result.Slice(start, count));
            for (int lane = 0; lane < count; lane++)
            {
                if (double.IsNaN(result[start + lane]))
                {
                    result[start + lane] = ByRoots(rows.Slice(lane * width, width));
                }
            }
        }
    }

    private Vector<double> Choose<TLayout>(in Feed feed, double contour, in Workspace.Scope scratch)
        where TLayout : struct, ITableLayout =>
        (_layout.Parts is [{ Block: { Offset: 0, Model: var only } }] ? only : null) switch
        {
            MaternStates<Order0> matern => RunMatern<Order0, TLayout>(matern, feed, contour, scratch),
            MaternStates<Order1> matern => RunMatern<Order1, TLayout>(matern, feed, contour, scratch),
            MaternStates<Order2> matern => RunMatern<Order2, TLayout>(matern, feed, contour, scratch),
            MaternStates<Order3> matern => RunMatern<Order3, TLayout>(matern, feed, contour, scratch),
            MaternStates<Order4> matern => RunMatern<Order4, TLayout>(matern, feed, contour, scratch),
            _ when _isPair => RunPair<TLayout>(feed, contour, scratch),
            _ => RunBlocks<TLayout>(feed, contour, scratch),
        };

    private Vector<double> RunMatern<TOrder, TLayout>(
        MaternStates<TOrder> matern, in Feed feed, double contour, in Workspace.Scope scratch)
        where TOrder : struct, IMaternOrder
        where TLayout : struct, ITableLayout
    {
        var filter = new MaternFilter<TOrder>(matern, feed.Lanes, scratch);
        return Run<MaternFilter<TOrder>, TLayout>(ref filter, feed, feed.Lanes[0] * feed.Lanes[0], contour, scratch);
    }

    private Vector<double> RunPair<TLayout>(in Feed feed, double contour, in Workspace.Scope scratch)
        where TLayout : struct, ITableLayout
    {
        var filter = new PairFilter(_layout.Parts[0].Block, feed.Lanes, Block.Data.Points.X[0]);
        return Run<PairFilter, TLayout>(ref filter, feed, LargestVariance(feed.Lanes, scratch), contour, scratch);
    }

    /// <summary>NaN where subtraction may have cost the ninth digit, unless the row is below the contour.</summary>
    private Vector<double> RunBlocks<TLayout>(in Feed feed, double contour, in Workspace.Scope scratch)
        where TLayout : struct, ITableLayout
    {
        var filter = new BlockFilter(_layout, feed.Lanes, Block.Data.Points.X[0], scratch);
        Vector<double> variance = LargestVariance(feed.Lanes, scratch);
        var pairs = new TwoPairFilter(filter);
        Vector<double> values = _layout.Parts is [{ Size: 2 }, { Size: 2 }]
            ? Run<TwoPairFilter, TLayout>(ref pairs, feed, variance, contour, scratch)
            : Run<BlockFilter, TLayout>(ref filter, feed, variance, contour, scratch);
        Vector<long> doubtful = Vector.LessThan(filter.LeastPivot * 1e7, variance)
            & Vector.GreaterThan(values, new Vector<double>(contour));
        return Vector.ConditionalSelect(doubtful, new Vector<double>(double.NaN), values);
    }

    [SkipLocalsInit]
    private Vector<double> Run<TFilter, TLayout>(
        scoped ref TFilter filter, in Feed feed, Vector<double> variance, double contour, in Workspace.Scope scratch)
        where TFilter : IFilter, allows ref struct
        where TLayout : struct, ITableLayout
    {
        int count = Block.Data.Count, most = Math.Min(count, Schedule.MostPoints);
        Span<Vector<double>> all = scratch.Vectors((2 * most) + ((2 + filter.EntrySize) * Schedule.MostSteps));
        Span<Vector<double>> lengths = all[(2 * most)..], ends = lengths[Schedule.MostSteps..];
        Span<Vector<double>> table = ends[Schedule.MostSteps..];
        bool mayStop = contour > double.NegativeInfinity && count > Schedule.MostPoints;
        Vector<double> logLeastNoise = mayStop ? Vector.Log(feed.LeastVariance(_leastError)) : default;
        var sum = new GaussianSum(count);
        var stretch = new Stretch
        {
            Table = table,
            Residuals = all[..most],
            Variances = all.Slice(most, most),
            Diagonal = variance * _toleranceFactor,
        };
        int nextCheck = Schedule.MostPoints;
        foreach (Schedule.Run run in _schedule.Runs)
        {
            if (run.FirstPoint >= nextCheck)
            {
                nextCheck += Schedule.MostPoints;
                if (sum.IsSettled(run.FirstPoint, logLeastNoise, contour))
                {
                    break;
                }
            }

            if (run.Steps > 0)
            {
                int first = TLayout.Pack(_schedule.Lengths, run, lengths, out int vectors);
                if (!_isStationary)
                {
                    TLayout.Pack(_schedule.Ends, run, ends, out _);
                }

                var steps = new Steps(lengths[..vectors], ends[..vectors]);
                filter.Tabulate(feed.Lanes, steps, table[(first * filter.EntrySize)..]);
            }

            feed.Residuals(run.FirstPoint, all[..run.Points]);
            feed.Variances(run.FirstPoint, all.Slice(most, run.Points));
            stretch.Slots = _schedule.Slots.AsSpan(run.FirstPoint, run.Points);
            filter.Advance<TLayout>(stretch, ref sum);
        }

        return sum.LogDensity;
    }

    /// <summary>k(x, x) where it is largest, which is at an end of the data.</summary>
    private Vector<double> LargestVariance(ReadOnlySpan<Vector<double>> lanes, in Workspace.Scope scratch)
    {
        Span<Vector<double>> p = scratch.Vectors(_layout.EntrySize);
        double[] x = Block.Data.Points.X;
        Vector<double> largest = default;
        for (int end = 0; end < (_isStationary ? 1 : 2); end++)
        {
            Vector<double> variance = default;
            foreach (StateLayout.Part part in _layout.Parts)
            {
                part.Block.Model.Covariance(lanes[part.Block.Offset..], new(x[end * (x.Length - 1)]), p);
                variance += p[0];
            }

            largest = Vector.MaxNative(largest, variance);
        }

        return largest;
    }
}
