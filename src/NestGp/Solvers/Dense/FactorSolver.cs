using System.Numerics;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.Dense;

/// <summary>A solver that can write out the Cholesky factor of K, from which every prediction follows.</summary>
internal abstract class FactorSolver<TFactor>(Block block) : Solver(block)
    where TFactor : IFactor, allows ref struct
{
    protected int Count => Block.Data.Count;

    private static int Chunk => PanelCholesky.Height * Simd.Width;

    public override bool TrySolve(ReadOnlySpan<double> row, in ExtraColumns columns)
    {
        using var scratch = Workspace.Open();
        if (!TryFactor(scratch, row, Residuals(scratch, row), out TFactor factor))
        {
            return false;
        }

        columns.Solve(row, factor);
        return true;
    }

    public override bool TryPredict(
        ReadOnlySpan<double> row,
        Points at,
        Target target,
        Span<double> mean,
        Span<double> variance,
        Span<double> covariance)
    {
        using var scratch = Workspace.Open();
        Span<double> whitened = Residuals(scratch, row);
        if (!TryFactor(scratch, row, whitened, out TFactor factor))
        {
            return false;
        }

        var outputs = new Outputs(Block, row, at, target);
        int chunk = covariance.IsEmpty ? Chunk : outputs.Count;
        Span<Vector<double>> panels = scratch.Vectors((long)Simd.VectorsFor(chunk) * whitened.Length);
        for (int start = 0; start < outputs.Count; start += chunk)
        {
            int count = Math.Min(chunk, outputs.Count - start);
            Span<Vector<double>> projections = panels[..(Simd.VectorsFor(count) * whitened.Length)];
            Project(factor, outputs, start, projections);
            new Posterior(outputs, projections, whitened, start: start)
                .Moments(mean.Slice(start, count), variance.Slice(start, count), covariance);
        }

        return true;
    }

    public override bool TryDraw(
        ReadOnlySpan<double> row, Points at, Target target, ref RandomStream random, Span<double> draws)
    {
        using var scratch = Workspace.Open();
        Span<double> whitened = Residuals(scratch, row);
        if (!TryFactor(scratch, row, whitened, out TFactor factor))
        {
            return false;
        }

        var outputs = new Outputs(Block, row, at, target);
        Span<Vector<double>> projections = scratch.Vectors((long)Simd.VectorsFor(outputs.Count) * whitened.Length);
        Project(factor, outputs, 0, projections);
        return new Posterior(outputs, projections, whitened).Draw(ref random, draws);
    }

    /// <summary>With vᵢ = L⁻¹ eᵢ, the variance is 1/(K⁻¹)ᵢᵢ = 1/|vᵢ|², and the residual is that times vᵢ · z.</summary>
    public override bool TryLeaveOneOut(ReadOnlySpan<double> row, Span<double> residual, Span<double> variance)
    {
        using var scratch = Workspace.Open();
        Span<double> whitened = Residuals(scratch, row);
        if (!TryFactor(scratch, row, whitened, out TFactor factor))
        {
            return false;
        }

        Span<Vector<double>> panels = scratch.Vectors(PanelCholesky.Height * whitened.Length);
        for (int start = 0; start < Count; start += Chunk)
        {
            int count = Math.Min(Chunk, Count - start);
            panels.Clear();
            for (int i = 0; i < count; i++)
            {
                panels[(i / Simd.Width * whitened.Length) + start + i] =
                    Vector<double>.Zero.WithElement(i % Simd.Width, 1);
            }

            factor.Solve(panels, start);
            Posterior.Reduce(panels, whitened, residual.Slice(start, count), variance.Slice(start, count));
        }

        for (int i = 0; i < Count; i++)
        {
            variance[i] = 1 / variance[i];
            residual[i] *= variance[i];
        }

        return true;
    }

    public override bool TryInvert(
        scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> row, out Inverses.DenseInverse inverse)
    {
        Span<double> whitened = Residuals(scratch, row);
        bool done = TryFactor(scratch, row, whitened, out TFactor factor);
        inverse = done ? Inverses.DenseInverse.Of(scratch, factor, whitened, Count) : default;
        return done;
    }

    /// <summary>Finds L, and replaces the residuals by L⁻¹ r. False if K is singular, or to step aside.</summary>
    protected abstract bool TryFactor(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        scoped Span<double> residuals,
        out TFactor factor);

    /// <summary>y − m(x), padded with zeros to whole vectors.</summary>
    protected Span<double> Residuals(scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> row)
    {
        Span<double> residuals = scratch.Doubles(Simd.RoundUp(Count, Simd.Width));
        Observations.Residuals(row, residuals);
        return residuals;
    }

    private void Project(in TFactor factor, in Outputs outputs, int start, Span<Vector<double>> projections)
    {
        int length = Simd.RoundUp(Count, Simd.Width);
        for (int at = 0; at < projections.Length; at += length, start += Simd.Width)
        {
            Span<Vector<double>> panel = projections.Slice(at, length);
            outputs.FillPanel(start, Block.Data.Points, 0, panel[..Count]);
            panel[Count..].Clear();
        }

        factor.Solve(projections, 0);
    }
}
