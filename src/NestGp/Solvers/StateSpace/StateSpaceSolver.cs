using System.Numerics;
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

    private StateSpaceSolver(Model model, StateLayout layout)
        : base(model)
    {
        Dataset data = model.Data;
        (_layout, _isStationary) = (layout, model.Kernel.Function.IsStationary);
        _schedule = Schedule.Of(data, share: _isStationary);
        _leastError = Observations.Errors?.Min() ?? 0;
        _toleranceFactor = Math.Min(1, MostPointsInTolerance / data.Count);

        // A determinant holds the fourth power of y's unit, which must not leave the range of doubles.
        _isPair = layout.Parts is [{ Size: 2 }] && data.Y.Max(Math.Abs) is > 1e-50 and < 1e50;
        double size = layout.Dimension, products = size * layout.Parts.Sum(part => part.Size * (part.Size + 1.0));
        Cost = 1e-8 + (data.Count * (layout.Parts.Length > 1 || layout.Parts is [{ Block.Model: ProductStates }]
            ? 1.5e-9 + (7e-11 * products)
            : 4e-10 * (1 + size)));
    }

    public override double Cost { get; }

    /// <summary>
    /// Null unless x has one dimension, the noise is independent and the kernel has a state-space form.
    /// </summary>
    public static StateSpaceSolver? TryCreate(Model model) =>
        model.Data.Dimensions == 1
        && StateLayout.Of(model.Kernel.Function) is { } layout
        && !Observations.Of(model).IsCorrelated
            ? new StateSpaceSolver(model, layout)
            : null;

    public override void LogLikelihood(ReadOnlySpan<double> arguments, Span<double> result, double contour)
    {
        int width = Model.ArgumentCount;
        for (int start = 0; start < result.Length; start += Simd.Width)
        {
            using var scratch = Workspace.Open();
            int count = Math.Min(Simd.Width, result.Length - start);
            ReadOnlySpan<double> rows = arguments.Slice(start * width, count * width);
            Span<Vector<double>> lanes = scratch.Vectors(width);
            Simd.Transpose(rows, count, lanes);
            var feed = new Feed(Model, Observations, rows, count, lanes, scratch);
            Vector<double> values = count == 1
                ? Choose<StepInEachLane>(lanes, feed, contour)
                : Choose<RowInEachLane>(lanes, feed, contour);
            for (int lane = 0; lane < count; lane++)
            {
                result[start + lane] =
                    double.IsNaN(values[lane]) ? ByRoots(rows.Slice(lane * width, width)) : values[lane];
            }
        }
    }

    private Vector<double> Choose<TLayout>(ReadOnlySpan<Vector<double>> lanes, in Feed feed, double contour)
        where TLayout : struct, ITableLayout
    {
        double firstX = Model.Data.Points.X[0];
        return (_layout.Parts is [{ Block: { Offset: 0, Model: var only } }] ? only : null) switch
        {
            MaternStates<Order0> m => Run<MaternFilter<Order0>, TLayout>(new(m, lanes), lanes, feed, contour),
            MaternStates<Order1> m => Run<MaternFilter<Order1>, TLayout>(new(m, lanes), lanes, feed, contour),
            MaternStates<Order2> m => Run<MaternFilter<Order2>, TLayout>(new(m, lanes), lanes, feed, contour),
            MaternStates<Order3> m => Run<MaternFilter<Order3>, TLayout>(new(m, lanes), lanes, feed, contour),
            MaternStates<Order4> m => Run<MaternFilter<Order4>, TLayout>(new(m, lanes), lanes, feed, contour),
            _ when _isPair =>
                Run<PairFilter, TLayout>(new(_layout.Parts[0].Block, lanes, firstX), lanes, feed, contour),
            _ => RunBlocks<TLayout>(lanes, feed, contour),
        };
    }

    /// <summary>
    /// NaN where subtraction may have cost the ninth digit, unless the row is below the contour anyway.
    /// </summary>
    private Vector<double> RunBlocks<TLayout>(ReadOnlySpan<Vector<double>> lanes, in Feed feed, double contour)
        where TLayout : struct, ITableLayout
    {
        using var scratch = Workspace.Open();
        var filter = new BlockFilter(_layout, lanes, Model.Data.Points.X[0], scratch);
        Vector<double> values = Run<BlockFilter, TLayout>(filter, lanes, feed, contour);
        Vector<long> doubtful = Vector.LessThan(filter.LeastPivot * 1e7, LargestVariance(lanes))
            & Vector.GreaterThan(values, new Vector<double>(contour));
        return Vector.ConditionalSelect(doubtful, new Vector<double>(double.NaN), values);
    }

    private Vector<double> Run<TFilter, TLayout>(
        TFilter filter, ReadOnlySpan<Vector<double>> lanes, in Feed feed, double contour)
        where TFilter : IFilter, allows ref struct
        where TLayout : struct, ITableLayout
    {
        using var scratch = Workspace.Open();
        int count = Model.Data.Count, most = Math.Min(count, Schedule.MostPoints);
        Span<Vector<double>> all = scratch.Vectors((2 * most) + ((2 + filter.EntrySize) * Schedule.MostSteps));
        Span<Vector<double>> lengths = all[(2 * most)..], ends = lengths[Schedule.MostSteps..];
        Span<Vector<double>> table = ends[Schedule.MostSteps..];
        Vector<double> diagonal = LargestVariance(lanes) * _toleranceFactor;
        bool mayStop = contour > double.NegativeInfinity && count > Schedule.MostPoints;
        Vector<double> logLeastNoise = mayStop ? Vector.Log(feed.LeastVariance(_leastError)) : default;
        var sum = new GaussianSum(count);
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
                TLayout.Pack(_schedule.Ends, run, ends, out _);
                filter.Tabulate(
                    lanes, new Steps(lengths[..vectors], ends[..vectors]), table[(first * filter.EntrySize)..]);
            }

            Span<Vector<double>> residuals = all[..run.Points], variances = all.Slice(most, run.Points);
            feed.Residuals(run.FirstPoint, residuals);
            feed.Variances(run.FirstPoint, variances);
            var stretch = new Stretch
            {
                Table = table,
                Slots = _schedule.Slots.AsSpan(run.FirstPoint, run.Points),
                Residuals = residuals,
                Variances = variances,
                Diagonal = diagonal,
            };
            filter.Advance<TLayout>(stretch, ref sum);
        }

        return sum.LogDensity;
    }

    /// <summary>k(x, x) where it is largest, which is at an end of the data.</summary>
    private Vector<double> LargestVariance(ReadOnlySpan<Vector<double>> lanes)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> p = scratch.Vectors(_layout.EntrySize);
        double[] x = Model.Data.Points.X;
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
