using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Dense;
using NestGp.Solvers.Semiseparable;

namespace NestGp.Solvers.Structured;

/// <summary>
/// A smooth kernel with a long length or a period has few degrees of freedom over the data: K ≈ G Gᵀ + D, with r
/// columns from a pivoted Cholesky factorisation. With G and the residuals y divided by √D, and L Lᵀ = I + Gᵀ G,
/// z = L⁻¹ Gᵀ y gives χ² = |y|² − |z|² and ln det K = ln det D + 2 ln det L, in time N r².
/// D is the noise, and may also hold the monotone terms of a sum: √D is then their semiseparable factor.
/// </summary>
/// <param name="block">The block.</param>
/// <param name="rival">The solver that takes a row if this one does not. Its cost limits the rank.</param>
/// <param name="kernel">The terms that G stands for.</param>
/// <param name="monotone">The other terms, if any.</param>
internal sealed class LowRankSolver(Block block, Solver rival, CovarianceFunction kernel, Blocks? monotone)
    : Solver(block)
{
    private const int PlacesAtOnce = 2048;

    /// <summary>The most of a point's variance that the columns leave out, however faint the kernel is.</summary>
    private const double LargestShare = 1e-3;

    /// <summary>What they may leave out of an inverse's K, summed over the points, in units of the noise.</summary>
    private const double LeftOutOfInverse = 1e-4;

    /// <summary>Rough seconds for each point and pair of columns. Pivoting reads G from the second cache.</summary>
    private const double PairCost = 2.5 * DenseSolver.FlopCost;

    public LowRankSolver(Block block, Solver rival)
        : this(block, rival, block.Kernel.Function, null)
    {
    }

    public override double Cost => rival.Cost;

    public override double PredictionCost => (monotone is null ? 0.4 : 1) * rival.PredictionCost;

    private int Count => Block.Data.Count;

    private double ColumnCost => kernel.Cost + 1e-9 + ((monotone?.ColumnCost ?? 0) / Count);

    /// <summary>Whether any useful rank is cheaper than the rival.</summary>
    public bool Pays => RankFor(rival.Cost) >= 16;

    /// <summary>For a sum of monotone terms and smooth ones that are not, such as M52 + QP; otherwise null.</summary>
    public static LowRankSolver? TrySplit(Block block, Solver rival)
    {
        ILookup<bool, Operand> terms = block.Kernel.Function.Terms.ToLookup(term => term.Function.IsMonotone);
        return terms.Count == 2
            && new KernelSum(terms[false].ToArray()) is { IsSmooth: true } smooth
            && Blocks.TryCreate(new KernelSum(terms[true].ToArray()), block.Data.Points.X) is { } blocks
                ? new LowRankSolver(block, rival, smooth, blocks)
                : null;
    }

    /// <summary>
    /// Where the rank cannot be foreseen, it supposes half of that at which the solver would give up.
    /// </summary>
    public override double CostOf(ReadOnlySpan<double> row, in Tolerance tolerance)
    {
        double rank = ExpectedRank(row, Share(row, tolerance));
        rank = rank > 0 ? rank : RankFor(rival.Cost) / 2;
        return (monotone?.Cost ?? 0) + (Count * rank * (ColumnCost + (rank * PairCost)));
    }

    public override void Solve(ReadOnlySpan<double> rows, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        for (int i = 0, size = sides.SumCount; i * size < sums.Length; i++)
        {
            SolveRow(Row(rows, i), sides, tolerance, sums.Slice(i * size, size));
        }
    }

    public override bool TryPredict(
        ReadOnlySpan<double> row,
        Points at,
        Target target,
        Span<double> mean,
        Span<double> variance,
        Span<double> covariance)
    {
        int chunk = covariance.IsEmpty ? Math.Max(Count, PlacesAtOnce) : at.Count;
        for (int start = 0; start < at.Count; start += chunk)
        {
            using var scratch = Workspace.Open();
            int count = Math.Min(chunk, at.Count - start);
            Points part = count == at.Count ? at : at.Select([.. Enumerable.Range(start, count)]);
            if (!TryCondition(scratch, row, part, target, out Posterior posterior))
            {
                return false;
            }

            posterior.Moments(mean.Slice(start, count), variance.Slice(start, count), covariance);
        }

        return true;
    }

    public override bool TryDraw(
        ReadOnlySpan<double> row, Points at, Target target, ref RandomStream random, Span<double> draws)
    {
        using var scratch = Workspace.Open();
        return TryCondition(scratch, row, at, target, out Posterior posterior) && posterior.Draw(ref random, draws);
    }

    public override bool TryInvert(
        scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> row, out Inverses.DenseInverse inverse)
    {
        // The rival's inverse costs more than its factor by a larger multiple than this one's does.
        inverse = default;
        int maxRank = monotone is null ? MaxRank(row, 2 * rival.Cost, Share(row, Tolerance.Exact)) : 0;
        if (maxRank == 0)
        {
            return false;
        }

        Span<double> kept = scratch.Doubles(row.Length);
        row.CopyTo(kept);
        var system = new LowRankSystem(scratch, Block, kernel, kept, null, maxRank, sides: null);
        double share = LeftOutOfInverse * system.Accuracy.Noise / (system.Accuracy.Signal * Count);
        if (!(share > Posterior.Resolution / 10
            && system.TryFindColumns(Math.Clamp(share, Posterior.Resolution, LargestShare))
            && system.Whiten()
            && system.TrySolve(scratch)))
        {
            return false;
        }

        inverse = system.Invert(scratch);
        return true;
    }

    private void SolveRow(ReadOnlySpan<double> row, RightSides sides, in Tolerance tolerance, Span<double> sums)
    {
        using var scratch = Workspace.Open();
        int maxRank = MaxRank(row, rival.CostOf(row, tolerance), Share(row, tolerance));
        sums[0] = double.NaN;
        if (maxRank == 0)
        {
            return;
        }

        var system = new LowRankSystem(scratch, Block, kernel, row, null, maxRank, sides);
        double share = Math.Clamp(system.Accuracy.Omissible(tolerance), Posterior.Resolution, LargestShare);
        if (system.Accuracy.IsWorthTrying(tolerance)
            && system.TryFindColumns(share)
            && (monotone is null ? system.Whiten() : system.Whiten(monotone, Block, row, tolerance))
            && system.TrySolve(scratch))
        {
            system.CopySums(sums);
            double value = sides.LogDensity(sums);
            system.Accuracy.Judge(sums, value, tolerance, system.Error(share, value));
        }
    }

    /// <summary>The columns are found for the data and the places together, so that they also extrapolate.</summary>
    private bool TryCondition(
        scoped in Workspace.Scope scratch, ReadOnlySpan<double> row, Points at, Target target, out Posterior posterior)
    {
        posterior = default;
        int maxRank = target.IsPlain && monotone is null ? MaxRank(row, rival.PredictionCost, Posterior.Resolution) : 0;
        if (maxRank == 0)
        {
            return false;
        }

        // Away from the data a prediction magnifies what the columns leave out, by more than the likelihood does.
        var system = new LowRankSystem(scratch, Block, kernel, row, at, maxRank, sides: null);
        if (!(system.Accuracy.Signal < 1e5 * system.Accuracy.Noise
            && system.TryFindColumns(Posterior.Resolution) && system.Whiten() && system.TrySolve(scratch)))
        {
            return false;
        }

        posterior = new Posterior(new Outputs(Block, row, at, target), system.Project(scratch), system.Whitened, true);
        return true;
    }

    private int RankFor(double seconds)
    {
        double each = Math.Max(seconds - (monotone?.Cost ?? 0), 0) / Count;
        return (int)((Math.Sqrt((ColumnCost * ColumnCost) + (4 * PairCost * each)) - ColumnCost) / (2 * PairCost));
    }

    /// <summary>
    /// The share of k(0) that the columns will leave out, as far as it is known before they are sought.
    /// </summary>
    private double Share(ReadOnlySpan<double> row, in Tolerance tolerance) =>
        kernel.IsStationary && Block.Kernel.Function.IsStationary
            ? Math.Clamp(Count * Accuracy.NegligibleFor(Block, row, tolerance), Posterior.Resolution, LargestShare)
            : Posterior.Resolution;

    /// <summary>The rank at which to give up, or 0 if the kernel is expected to need more.</summary>
    private int MaxRank(ReadOnlySpan<double> row, double rivalCost, double share)
    {
        double expected = ExpectedRank(row, share);
        if (expected == 0)
        {
            return RankFor(rivalCost);
        }

        int rank =
            RankFor(Math.Min(rivalCost, BandedSolver.CostFor(Block, BandedSolver.Reach(Block, row, share / Count))));
        return expected < rank ? rank + (rank / 2) : 0;
    }

    /// <summary>
    /// By the sampling theorem, a kernel that dies away needs a column for each half wave of its highest frequency that
    /// the data cover, and a few for their ends. For any other kernel the answer is 0.
    /// </summary>
    private double ExpectedRank(ReadOnlySpan<double> row, double share)
    {
        ReadOnlySpan<double> arguments = Block.KernelArguments(row);
        double reach = kernel.IsStationary ? kernel.Reach(arguments, Accuracy.Negligible) : double.PositiveInfinity;
        double[] x = Block.Data.Points.X;
        double frequency = kernel.IsStationary ? kernel.Bandwidth(arguments, share) : 0, gap;
        if (frequency > 0)
        {
            // A gap needs columns only near its two ends.
            gap = -Math.Log(share) / frequency;
        }
        else if (double.IsPositiveInfinity(reach))
        {
            return 0;
        }
        else
        {
            // At least that of a squared exponential of the same curvature, which has died away within nine lengths.
            frequency = 0.9 * Math.Sqrt(-2 * Math.Log(share)) * Accuracy.OfStationary(kernel, arguments, x, 1).Rate;
            gap = 4 * reach / 9;
        }

        double covered = 0;
        for (int i = 1; i < x.Length; i++)
        {
            covered += double.MinNative(x[i] - x[i - 1], gap);
        }

        return 4 + (covered * frequency / Math.PI);
    }
}
