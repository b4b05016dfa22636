using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// Hands a filter the residuals and noise variances of one row in each lane, a run of points at a time, so that a long
/// series does not pass through memory once for each lane.
/// </summary>
internal readonly ref struct Feed
{
    private readonly Observations _observations;
    private readonly ReadOnlySpan<Vector<double>> _lanes, _scales, _added;

    /// <summary>One row of residuals for each row of arguments, if the mean is not linear in them.</summary>
    private readonly ReadOnlySpan<double> _residuals;
    private readonly int _rows;

    public Feed(
        Model model,
        Observations observations,
        ReadOnlySpan<double> rows,
        int count,
        ReadOnlySpan<Vector<double>> lanes,
        scoped in Workspace.Scope scratch)
    {
        int groups = observations.GroupCount, width = lanes.Length, points = model.Data.Count;
        Span<Vector<double>> scales = scratch.Vectors(2 * groups), added = scales[groups..];
        Span<double> residuals = observations.FixedPart is null ? scratch.Doubles((long)count * points) : default;
        for (int lane = 0; lane < count; lane++)
        {
            ReadOnlySpan<double> row = rows.Slice(lane * width, width), noise = model.NoiseArguments(row);
            for (int group = 0; group < groups; group++)
            {
                (double scale, double constant) = model.Noise.Function.Coefficients(noise, group);
                if (lane == 0)
                {
                    (scales[group], added[group]) = (new(scale), new(constant));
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
        _lanes = lanes;
        _scales = scales;
        _added = added;
        _residuals = residuals;
    }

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
            Vector<double> coefficient = _lanes[_observations.Linear[j]];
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
        Vector<double> scale = _scales[0], added = _added[0];
        for (int i = 0; i < result.Length; i++)
        {
            if (groups is not null)
            {
                (scale, added) = (_scales[groups[start + i]], _added[groups[start + i]]);
            }

            double error = errors is null ? 0 : errors[start + i];
            result[i] = (scale * (error * error)) + added;
        }
    }
}
