using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;
using static NestGp.Solvers.StateSpace.SmallMatrix;

namespace NestGp.Solvers.StateSpace;

// All that runs on the square-root filter, one row of arguments at a time: predictions, draws and leave-one-out.
internal sealed partial class StateSpaceSolver
{
    public override double PredictionCost =>
        5e-7 + (Block.Data.Count * (2e-8 + (2.2e-9 * _layout.Dimension * Math.Pow(_layout.Dimension + 3, 2))));

    /// <summary>A place is one more step of the filter, with its link to the next, however many the data are.</summary>
    public override double PlaceCost => 2.5 * PredictionCost / Block.Data.Count;

    public override bool TryPredict(
        ReadOnlySpan<double> row,
        Points at,
        Target target,
        Span<double> mean,
        Span<double> variance,
        Span<double> covariance)
    {
        using var scratch = Workspace.Open();
        if (!TryCondition(row, at, target, scratch, out PosteriorChain chain))
        {
            return false;
        }

        chain.Moments(mean, variance, covariance);
        return true;
    }

    public override bool TryDraw(
        ReadOnlySpan<double> row, Points at, Target target, ref RandomStream random, Span<double> draws)
    {
        using var scratch = Workspace.Open();
        if (!TryCondition(row, at, target, scratch, out PosteriorChain chain))
        {
            return false;
        }

        chain.Draw(ref random, draws);
        return true;
    }

    public override bool TryDrawPrior(ReadOnlySpan<double> row, ref RandomStream random, Span<double> latent)
    {
        using var scratch = Workspace.Open();
        var dynamics = new Dynamics(_layout, Block.KernelArguments(row), Block.Data.Points.X, scratch);
        int size = dynamics.Size;
        Span<double> h = scratch.Doubles(size), state = scratch.Doubles(size), normals = scratch.Doubles(size);
        Span<double> root = scratch.Doubles(size * size);
        dynamics.Functional(0, null, h);
        state.Clear();
        root.Clear();
        for (int i = 0; i < dynamics.Count; i++)
        {
            dynamics.Move(i, state, 1, 1);
            dynamics.NoiseRoot(i, root, size);
            AddProduct(root, Normals(ref random, normals), state);
            latent[i] = Dot(h, state);
        }

        return true;
    }

    /// <summary>
    /// The disturbance smoother (de Jong 1989). With gains k, going backwards, uᵢ = v/S − kᵀρ is (K⁻¹y)ᵢ and
    /// dᵢ = 1/S + kᵀN k is (K⁻¹)ᵢᵢ; then ρ ← Aᵀ(ρ + h u) and N ← Aᵀ(N − h kᵀN − N k hᵀ + d h hᵀ) A.
    /// </summary>
    public override bool TryLeaveOneOut(ReadOnlySpan<double> row, Span<double> residual, Span<double> variance)
    {
        using var scratch = Workspace.Open();
        (int size, int count) = (_layout.Dimension, Block.Data.Count);
        Span<double> gains = scratch.Doubles((long)count * size);
        if (!TryFilter(row, residual, variance, gains))
        {
            return false;
        }

        var dynamics = new Dynamics(_layout, Block.KernelArguments(row), Block.Data.Points.X, scratch);
        Span<double> h = scratch.Doubles(size), rho = scratch.Doubles(size), nk = scratch.Doubles(size);
        Span<double> n = scratch.Doubles(size * size);
        dynamics.Functional(0, null, h);
        rho.Clear();
        n.Clear();
        for (int i = count - 1; i >= 0; i--)
        {
            ReadOnlySpan<double> gain = gains.Slice(i * size, size);
            TransposedProduct(n, size, gain, nk);
            double u = (residual[i] / variance[i]) - Dot(gain, rho), d = (1 / variance[i]) + Dot(gain, nk);
            (residual[i], variance[i]) = (u / d, 1 / d);
            AddScaled(u, h, rho);
            dynamics.Move(i, rho, 1, 1, transposed: true);
            for (int state = 0; state < size; state++)
            {
                AddScaled(-h[state], nk, n[(state * size)..]);
                AddScaled((d * h[state]) - nk[state], h, n[(state * size)..]);
            }

            dynamics.Move(i, n, size, size, transposed: true);
            for (int state = 0; state < size; state++)
            {
                dynamics.Move(i, n[(state * size)..], 1, 1, transposed: true);
            }
        }

        return true;
    }

    public override bool TrySolve(ReadOnlySpan<double> row, in ExtraColumns columns)
    {
        using var scratch = Workspace.Open();
        if (!TryFactor(scratch, row, out GainFactor factor, out _))
        {
            return false;
        }

        columns.Solve(row, factor);
        return true;
    }

    /// <summary>One row's sums by the square-root filter, which is slow but loses half as many digits.</summary>
    private void ByRoots(ReadOnlySpan<double> row, RightSides sides, Span<double> sums)
    {
        using var scratch = Workspace.Open();
        if (TryFactor(scratch, row, out GainFactor factor, out sums[0]))
        {
            new ExtraColumns(sides, width: 0, fill: null, sums[1..]).Solve(row, factor);
        }
    }

    private bool TryFactor(
        scoped in Workspace.Scope scratch,
        scoped ReadOnlySpan<double> row,
        out GainFactor factor,
        out double logDeterminant)
    {
        Span<double> innovations = scratch.Doubles(Block.Data.Count), pivots = scratch.Doubles(innovations.Length);
        Span<double> gains = scratch.Doubles((long)pivots.Length * _layout.Dimension);
        factor = default;
        logDeterminant = double.PositiveInfinity;
        if (!TryFilter(row, innovations, pivots, gains))
        {
            return false;
        }

        logDeterminant = 0;
        foreach (double pivot in pivots)
        {
            logDeterminant += Math.Log(pivot);
        }

        var dynamics = new Dynamics(_layout, Block.KernelArguments(row), Block.Data.Points.X, scratch);
        factor = new GainFactor(scratch, _layout, dynamics, gains, pivots);
        return true;
    }

    /// <summary>Each point's innovation v, pivot S and gain.</summary>
    private bool TryFilter(ReadOnlySpan<double> row, Span<double> innovations, Span<double> pivots, Span<double> gains)
    {
        using var scratch = Workspace.Open();
        var dynamics = new Dynamics(_layout, Block.KernelArguments(row), Block.Data.Points.X, scratch);
        var filter = new RootFilter(dynamics, SmallestPivot(row), scratch);
        Observations.Residuals(row, innovations);
        Observations.Variances(row, pivots);
        for (int i = 0; i < dynamics.Count; i++)
        {
            filter.MoveTo(i);
            if (!filter.Observe(innovations[i], pivots[i], out innovations[i], out pivots[i]))
            {
                return false;
            }

            filter.Gain.CopyTo(gains[(i * dynamics.Size)..]);
        }

        return true;
    }

    /// <summary>Filters through the data and the places together, in order of x.</summary>
    private bool TryCondition(
        scoped ReadOnlySpan<double> row,
        Points at,
        Target target,
        scoped in Workspace.Scope scratch,
        out PosteriorChain chain)
    {
        double[] x = Block.Data.Points.X;
        Span<double> places = scratch.Doubles(at.Count), merged = scratch.Doubles(x.Length + at.Count);
        Span<int> order = scratch.Of<int>(at.Count);
        for (int i = 0; i < order.Length; i++)
        {
            (places[i], order[i]) = (at.X[i], i);
        }

        places.Sort(order);
        for (int i = 0, j = 0; i + j < merged.Length;)
        {
            merged[i + j] = j == places.Length || (i < x.Length && x[i] <= places[j]) ? x[i++] : places[j++];
        }

        Span<double> residuals = scratch.Doubles(x.Length), noise = scratch.Doubles(x.Length);
        Observations.Residuals(row, residuals);
        Observations.Variances(row, noise);
        var dynamics = new Dynamics(_layout, Block.KernelArguments(row), merged, scratch);
        Span<double> functionals = scratch.Doubles(target.Derivatives.Length * dynamics.Size);
        for (int i = 0; i < target.Derivatives.Length; i++)
        {
            dynamics.Functional(
                target.Derivatives[i], target.Term, functionals.Slice(i * dynamics.Size, dynamics.Size));
        }

        chain = new PosteriorChain(dynamics.Size, target.Derivatives.Length, order, scratch);
        var filter = new RootFilter(dynamics, SmallestPivot(row), scratch);
        for (int i = 0, point = 0; i < merged.Length; i++)
        {
            filter.MoveTo(i);
            if (point == x.Length || x[point] != merged[i])
            {
                chain.Add(i - point, filter, functionals);
                filter.Anchor();
            }
            else if (filter.Observe(residuals[point], noise[point], out _, out _))
            {
                point++;
            }
            else
            {
                return false;
            }
        }

        chain.Link(at.Count - 1, filter);
        return true;
    }

    /// <summary>Half the likelihood's bound, so that rounding cannot fail a row which that accepted.</summary>
    private double SmallestPivot(ReadOnlySpan<double> row)
    {
        using var scratch = Workspace.Open();
        double diagonal = LargestVariance(Broadcast.Each(row, scratch.Vectors(row.Length)), scratch)[0];
        double tolerance = GaussianSum.PivotTolerance * Block.Data.Count * _toleranceFactor;
        return ((tolerance * diagonal) + GaussianSum.SmallestPivot) / 2;
    }
}
