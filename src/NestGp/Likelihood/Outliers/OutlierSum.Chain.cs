using System.Numerics;
using NestGp.Kernels;
using NestGp.Numerics;
using NestGp.Solvers.Inverses;

namespace NestGp.Likelihood.Outliers;

// For a state-space kernel: passes of the smoother, which bring the subset near to the best one in linear time.
internal sealed partial class OutlierSum
{
    /// <summary>
    /// Flips whose columns cover each point this many times cost more than another pass of the smoother. Draws are
    /// worth four times that, for their smaller variance.
    /// </summary>
    private const double OverlapOfPass = 10, OverlapOfDraw = 40;

    /// <summary>Near a good fit, the filter is wrong about fewer than this share of the points.</summary>
    private const double ShareOfGoodFit = 0.02;

    /// <summary>
    /// The most passes, and those for a rough value. More than two are needed only far from a good fit.
    /// </summary>
    private const int MostPasses = 8, RoughPasses = 2;

    /// <summary>
    /// Starts with the points that the filter finds far from their prediction, which is nearly right.
    /// </summary>
    private void AlongChain(
        scoped in Workspace.Scope scratch, ReadOnlySpan<double> rows, scoped in Request request, Span<double> result)
    {
        int width = block.ArgumentCount;
        Span<PointNoise> noises = scratch.Of<PointNoise>(result.Length);
        Span<Vector<double>> records = _smoother!.Records(scratch), arguments = scratch.Vectors(width);
        Span<double> residuals = scratch.Doubles(Count);
        Vector<double> gates = default;
        for (int lane = 0; lane < Simd.Width; lane++)
        {
            // Spare lanes repeat the last row.
            if (lane < result.Length)
            {
                noises[lane] = new PointNoise(scratch, block, _observations, rows.Slice(lane * width, width));
                _observations.Residuals(rows.Slice(lane * width, width), residuals);
            }

            PointNoise noise = noises[Math.Min(lane, result.Length - 1)];
            _smoother.Load(records, lane, residuals, noise.Narrow, noise.Extra);
            gates = gates.WithElement(lane, noise.Gate);
        }

        Simd.Transpose(rows, result.Length, arguments);
        Vector<double> densities = _smoother.Run(arguments, gates, records);
        Span<bool> wide = scratch.Of<bool>(Count);
        for (int lane = 0; lane < result.Length; lane++)
        {
            ChainInverse inverse = _smoother.Inverse(records, lane, densities[lane]);
            ReadOnlySpan<double> narrow = noises[lane].Narrow;
            for (int i = 0; i < wide.Length; i++)
            {
                wide[i] = inverse.Variance(i) > narrow[i];
            }

            result[lane] = FromChain(inverse, rows.Slice(lane * width, width), noises[lane], wide, request);
        }
    }

    /// <summary>
    /// Where many points are still wrong, they are flipped all at once by further passes of the smoother.
    /// </summary>
    private double FromChain(
        ChainInverse inverse, ReadOnlySpan<double> row, PointNoise noise, Span<bool> wide, scoped in Request request)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> records = default;
        for (int pass = 1; double.IsFinite(inverse.LogDensity); pass++)
        {
            using (var inner = Workspace.Open())
            {
                var matrix =
                    new FlipMatrix<ChainInverse>(inner, inverse, noise, wide, Count > MostEnumerated ? Negligible : 0);
                var lists = new SubsetSearch.Lists(inner, Count);
                int count =
                    SubsetSearch.Rank(matrix, SubsetSearch.Notable(matrix, lists.Next), 0, lists.Points, lists.Losses);
                bool isLast = pass == MostPasses || !Overlaps(matrix, count, OverlapOfPass);
                if (count > MostHope || !isLast)
                {
                    // Gains that are counted as independent are counted up to twice.
                    double unsure = -System.Numerics.Tensors.TensorPrimitives.Sum(lists.Losses[..count]) / 2;
                    double rough = SubsetDraws.Independent(matrix).LogSum - unsure;
                    double hope = pass > 1 ? 0 : noise.Gate * Math.Min(wide.Count(true), MostHope);
                    bool isEnough = rough - (2 * unsure) > request.Contour || (pass >= RoughPasses && !isLast);
                    if (rough + unsure + hope < request.Contour - Hopeless
                        || (request.IsRough && isEnough && count > MostHope + (ShareOfGoodFit * Count)))
                    {
                        return rough;
                    }
                }

                if (isLast)
                {
                    return Sum(inner, ref matrix, row, noise, request);
                }

                // An outlier lends its neighbours up to half of its gain.
                foreach (int i in lists.Points[..count])
                {
                    double beside = Math.Max(matrix.Gain(Math.Max(i - 1, 0)), matrix.Gain(Math.Min(i + 1, Count - 1)));
                    wide[i] = !wide[i] && 2 * matrix.Gain(i) > beside;
                }
            }

            records = records.IsEmpty ? _smoother!.Records(scratch) : records;
            inverse = Smooth(row, noise, wide, records);
        }

        return double.NegativeInfinity;
    }

    /// <summary>One row under a given subset.</summary>
    private ChainInverse Smooth(
        ReadOnlySpan<double> row, PointNoise noise, ReadOnlySpan<bool> wide, Span<Vector<double>> records)
    {
        using var scratch = Workspace.Open();
        Span<double> residuals = scratch.Doubles(Count), variances = scratch.Doubles(Count);
        _observations.Residuals(row, residuals);
        noise.Variances(wide, variances);
        for (int lane = 0; lane < Simd.Width; lane++)
        {
            _smoother!.Load(records, lane, residuals, variances, noise.Extra);
        }

        Span<Vector<double>> arguments = Broadcast.Each(row, scratch.Vectors(row.Length));
        return _smoother!.Inverse(records, 0, _smoother.Run(arguments, new(double.PositiveInfinity), records)[0]);
    }

    /// <summary>Whether the columns of so many flips would cover each point more than so many times.</summary>
    private bool Overlaps<T>(scoped in FlipMatrix<T> matrix, double flips, double times)
        where T : IInverse, allows ref struct =>
        flips > times && matrix.IsChain && flips * Reach(matrix) > times * Count;

    /// <summary>The length of a typical column.</summary>
    private int Reach<T>(scoped in FlipMatrix<T> matrix)
        where T : IInverse, allows ref struct
    {
        matrix.Column(Count / 2, matrix.All, out Interval reach);
        return reach.Length;
    }
}
