using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>
/// The residuals y − m(x) and the noise variances of a model's data, for one row of arguments or one in each lane;
/// both forms give the same bits. A mean that is fixed, or linear in what is free, is evaluated once.
/// </summary>
internal sealed class Observations
{
    private static readonly ConditionalWeakTable<Block, Observations> Known = [];

    private readonly Block _block;

    private Observations(Block block)
    {
        (_block, Dataset data) = (block, block.Data);
        Errors = block.Noise.Function.UsesErrors ? data.Errors : null;
        Groups = data.GroupLabels.Count > 1 ? data.Points.Groups : null;
        GroupCount = Math.Max(1, data.GroupLabels.Count);
        IsCorrelated = Errors is not null && data.Covariance is not null;
        IsUniform =
            !IsCorrelated && Groups is null && (Errors is null || !Errors.AsSpan().ContainsAnyExcept(Errors[0]));

        int start = block.Kernel.Function.ArgumentCount, count = block.Mean.Function.ArgumentCount;
        int[] free = Array.FindAll(block.FreeArguments, index => index >= start && index < start + count);
        if (!Array.TrueForAll(free, index => block.Mean.Function.IsLinearIn(index - start)))
        {
            return;
        }

        // A step far larger than y keeps the basis accurate beside the fixed part. A power of 2 divides exactly.
        double step = Math.ScaleB(1, Math.Clamp(Math.ILogB(data.Y.Max(Math.Abs)), -400, 400) + 40);
        double[] row = [.. block.FixedRow];
        double[] origin = MeanAt(row);
        Linear = free;
        Basis = Array.ConvertAll(free, index =>
        {
            double[] moved = [.. row];
            moved[index] = step;
            double[] basis = MeanAt(moved);
            for (int i = 0; i < basis.Length; i++)
            {
                basis[i] = (origin[i] - basis[i]) / step;
            }

            return basis;
        });
        Simd.MulAdd(origin, -1, data.Y, FixedPart = origin);
    }

    /// <summary>Whether the noise covariance has elements off its diagonal.</summary>
    public bool IsCorrelated { get; }

    /// <summary>Whether the noise is white, with one variance for all points.</summary>
    public bool IsUniform { get; }

    /// <summary>The error bars, if the noise model uses them.</summary>
    public double[]? Errors { get; }

    /// <summary>Each point's group, if there are several.</summary>
    public int[]? Groups { get; }

    public int GroupCount { get; }

    /// <summary>With a linear mean, y − m = FixedPart + Σⱼ row[Linear[j]] × Basis[j]. Otherwise null.</summary>
    public double[]? FixedPart { get; }

    public int[] Linear { get; } = [];

    public double[][] Basis { get; } = [];

    private int Count => _block.Data.Count;

    public static Observations Of(Block block) => Known.GetValue(block, key => new Observations(key));

    /// <summary>Writes y − m(x), and zeros in the rest of the span.</summary>
    public void Residuals(ReadOnlySpan<double> row, Span<double> result)
    {
        result[Count..].Clear();
        result = result[..Count];
        if (FixedPart is null)
        {
            _block.Mean.Function.Evaluate(_block.MeanArguments(row), _block.Data.Points, result);
            Simd.MulAdd(result, -1, _block.Data.Y, result);
            return;
        }

        FixedPart.CopyTo(result);
        for (int j = 0; j < Linear.Length; j++)
        {
            Simd.MulAdd(Basis[j], row[Linear[j]], result, result);
        }
    }

    /// <summary>The same for one row in each lane.</summary>
    /// <param name="rows">Up to one row for each lane.</param>
    /// <param name="lanes">Those rows, transposed.</param>
    /// <param name="result">One vector for each point, and any padding.</param>
    public void Residuals(ReadOnlySpan<double> rows, ReadOnlySpan<Vector<double>> lanes, Span<Vector<double>> result)
    {
        if (FixedPart is not { } fixedPart)
        {
            using var scratch = Workspace.Open();
            Span<double> one = scratch.Doubles(Count);
            result.Clear();
            for (int lane = 0; lane * lanes.Length < rows.Length; lane++)
            {
                Residuals(rows.Slice(lane * lanes.Length, lanes.Length), one);
                Simd.Scatter(one, result.AsDoubles(), lane);
            }

            return;
        }

        result[fixedPart.Length..].Clear();
        for (int i = 0; i < fixedPart.Length; i++)
        {
            result[i] = new Vector<double>(fixedPart[i]);
        }

        for (int j = 0; j < Linear.Length; j++)
        {
            (double[] basis, Vector<double> coefficient) = (Basis[j], lanes[Linear[j]]);
            for (int i = 0; i < basis.Length; i++)
            {
                result[i] = Simd.MulAdd(new(basis[i]), coefficient, result[i]);
            }
        }
    }

    /// <summary>Writes the diagonal of the noise covariance.</summary>
    /// <returns>A lower bound on that matrix's eigenvalues.</returns>
    public double Variances(ReadOnlySpan<double> row, Span<double> result)
    {
        ReadOnlySpan<double> arguments = _block.NoiseArguments(row);
        (double scale, double added) = _block.Noise.Function.Coefficients(arguments, 0);
        if (Groups is null && Errors is null)
        {
            result[..Count].Fill(added);
            return added;
        }

        double least = double.PositiveInfinity;
        for (int i = 0, group = 0; i < Count; i++)
        {
            if (Groups is not null && Groups[i] != group)
            {
                (scale, added) = _block.Noise.Function.Coefficients(arguments, group = Groups[i]);
            }

            double error = Errors?[i] ?? 0;
            result[i] = (scale * (error * error)) + added;
            least = double.MinNative(least, IsCorrelated ? added : result[i]);
        }

        return least;
    }

    /// <summary>The same for up to one row in each lane. Spare lanes repeat the last row.</summary>
    public Vector<double> Variances(ReadOnlySpan<double> rows, Span<Vector<double>> result)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> scales = scratch.Vectors(2 * GroupCount), added = scales[GroupCount..];
        int width = _block.ArgumentCount;
        for (int lane = 0; lane < Simd.Width; lane++)
        {
            var arguments = _block.NoiseArguments(rows.Slice(Math.Min(lane * width, rows.Length - width), width));
            for (int group = 0, at = lane; group < GroupCount; group++, at += Simd.Width)
            {
                (scales.AsDoubles()[at], added.AsDoubles()[at]) = _block.Noise.Function.Coefficients(arguments, group);
            }
        }

        (double[]? errors, int[]? groups, bool correlated) = (Errors, Groups, IsCorrelated);
        var least = new Vector<double>(double.PositiveInfinity);
        result = result[..Count];
        for (int i = 0; i < result.Length; i++)
        {
            int group = groups?[i] ?? 0;
            double error = errors?[i] ?? 0;
            result[i] = (scales[group] * (error * error)) + added[group];
            least = Vector.MinNative(least, correlated ? added[group] : result[i]);
        }

        return least;
    }

    /// <summary>The factors sᵢ that make sᵢ sⱼ Cᵢⱼ of the data's covariance C, off the diagonal.</summary>
    public void CovarianceScales(ReadOnlySpan<double> row, Span<double> result)
    {
        for (int i = 0; i < Count; i++)
        {
            result[i] =
                Math.Sqrt(_block.Noise.Function.Coefficients(_block.NoiseArguments(row), Groups?[i] ?? 0).Scale);
        }
    }

    private double[] MeanAt(double[] row)
    {
        double[] mean = new double[Count];
        _block.Mean.Function.Evaluate(_block.MeanArguments(row), _block.Data.Points, mean);
        return mean;
    }
}
