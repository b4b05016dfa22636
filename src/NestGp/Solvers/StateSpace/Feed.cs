using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// Hands a filter the residuals and noise variances of one row in each lane, a run of points at a time, so that a long
/// series does not pass through memory once for each lane.
/// </summary>
internal readonly ref struct Feed
{
    private static readonly double[] NoErrors = new double[Schedule.MostPoints];

    private readonly Observations _observations;
    private readonly ReadOnlySpan<Vector<double>> _scales, _added;

    /// <summary>One row of residuals for each row of arguments, if the mean is not linear in them.</summary>
    private readonly ReadOnlySpan<double> _residuals;
    private readonly int _rows;

    public Feed(
        Block block, Observations observations, ReadOnlySpan<double> rows, int count, scoped in Workspace.Scope scratch)
    {
        int groups = observations.GroupCount, width = block.ArgumentCount, points = block.Data.Count;
        Span<Vector<double>> all = scratch.Vectors(width + (2 * groups)), lanes = all[..width];
        Span<Vector<double>> scales = all.Slice(width, groups), added = all[(width + groups)..];
        Broadcast.Each(rows[..width], lanes);
        Span<double> residuals = observations.FixedPart is null ? scratch.Doubles((long)count * points) : default;
        for (int lane = 0; lane < count; lane++)
        {
            ReadOnlySpan<double> row = rows.Slice(lane * width, width), noise = block.NoiseArguments(row);
            Simd.Scatter(lane == 0 ? [] : row, lanes.AsDoubles(), lane);
            for (int group = 0; group < groups; group++)
            {
                (double scale, double constant) = block.Noise.Function.Coefficients(noise, group);
                if (lane == 0)
                {
                    (scales[group], added[group]) = (new(scale), new(constant));
                    continue;
                }

                int at = (group * Simd.Width) + lane;
                (scales.AsDoubles()[at], added.AsDoubles()[at]) = (scale, constant);
            }

            if (!residuals.IsEmpty)
            {
                observations.Residuals(row, residuals.Slice(lane * points, points));
            }
        }

        (_observations, _rows) = (observations, count);
        Lanes = lanes;
        _scales = scales;
        _added = added;
        _residuals = residuals;
    }

    /// <summary>The arguments. Spare lanes repeat the first row.</summary>
    public ReadOnlySpan<Vector<double>> Lanes { get; }

    /// <summary>A lower bound on the noise variances, given the least error bar.</summary>
    public Vector<double> LeastVariance(double leastError)
    {
        var least = new Vector<double>(double.PositiveInfinity);
        for (int group = 0; group < _added.Length; group++)
        {
            least = Vector.MinNative(least, (_scales[group] * (leastError * leastError)) + _added[group]);
        }

        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residuals(int start, Span<Vector<double>> result)
    {
        if (_observations.FixedPart is not { } fixedPart)
        {
            int points = _residuals.Length / _rows;
            ReadOnlySpan<double> first = _residuals.Slice(start, result.Length);
            for (int i = 0; i < first.Length; i++)
            {
                result[i] = new Vector<double>(first[i]);
            }

            for (int lane = 1; lane < _rows; lane++)
            {
                Simd.Scatter(_residuals.Slice((lane * points) + start, result.Length), result.AsDoubles(), lane);
            }

            return;
        }

        ReadOnlySpan<double> values = fixedPart.AsSpan(start, result.Length);
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = new Vector<double>(values[i]);
        }

        for (int j = 0; j < _observations.Linear.Length; j++)
        {
            ReadOnlySpan<double> basis = _observations.Basis[j].AsSpan(start, result.Length);
            Vector<double> coefficient = Lanes[_observations.Linear[j]];
            for (int i = 0; i < result.Length; i++)
            {
                result[i] = Simd.MulAdd(new(basis[i]), coefficient, result[i]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Variances(int start, Span<Vector<double>> result)
    {
        (double[]? errors, int[]? groups) = (_observations.Errors, _observations.Groups);
        if (groups is not null)
        {
            for (int i = 0; i < result.Length; i++)
            {
                double error = errors is null ? 0 : errors[start + i];
                result[i] = (_scales[groups[start + i]] * (error * error)) + _added[groups[start + i]];
            }

            return;
        }

        Vector<double> scale = _scales[0], added = _added[0];
        ReadOnlySpan<double> bars = errors is null ? NoErrors : errors.AsSpan(start);
        bars = bars[..result.Length];
        for (int i = 0; i < result.Length; i++)
        {
            var error = new Vector<double>(bars[i]);
            result[i] = (scale * (error * error)) + added;
        }
    }
}
