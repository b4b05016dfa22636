using System.Numerics;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// The mathematics of a kernel, k(x, x′). It holds no parameter values and is safe to share between threads: each
/// call takes all of the kernel's arguments, fixed and free, in the order of its model string.
/// </summary>
internal abstract class CovarianceFunction
{
    public const int HighestDerivative = 3;

    public abstract int ArgumentCount { get; }

    /// <summary>Whether x has one dimension and k depends on the lag |x − x′| alone.</summary>
    public abstract bool IsStationary { get; }

    /// <summary>Whether k is zero whatever its arguments.</summary>
    public virtual bool IsZero => false;

    /// <summary>Rough seconds for one value of k, in a long row.</summary>
    public virtual double Cost => 5e-10;

    /// <summary>The terms of a sum. Any other kernel is its own only term.</summary>
    public virtual IReadOnlyList<Operand> Terms => [new Operand(this, 0)];

    /// <summary>The independent Markov processes whose sum this kernel is, or null if it has no such form.</summary>
    public virtual IReadOnlyList<StateBlock>? States => null;

    /// <summary>The kernel's Fourier series, if it has one with known weights.</summary>
    public virtual FourierSeries? Series => null;

    /// <summary>
    /// Whether k is analytic, so that its matrices have a low numerical rank when the length is long.
    /// </summary>
    public virtual bool IsSmooth => false;

    /// <summary>
    /// Whether k is stationary and a mixture of squared exponentials. It then falls steadily with the lag, and has no
    /// feature much narrower than the lag at which it lies.
    /// </summary>
    public virtual bool IsMonotone => false;

    /// <summary>A lag beyond which the correlation stays within ± a fraction below 1, or +∞.</summary>
    public virtual double Reach(ReadOnlySpan<double> arguments, double fraction) => double.PositiveInfinity;

    /// <summary>
    /// An angular frequency beyond which the spectrum holds about a fraction of k(0), or 0 if unknown.
    /// </summary>
    public virtual double Bandwidth(ReadOnlySpan<double> arguments, double fraction) => 0;

    /// <summary>The highest derivative that the process has, up to <see cref="HighestDerivative"/>.</summary>
    public virtual int Smoothness(ReadOnlySpan<double> arguments) => 0;

    /// <summary>result[i] = k(lags[i]) for lags ≥ 0, in place if wanted. Stationary kernels only.</summary>
    public abstract void AtLags(ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result);

    /// <summary>The same, with one set of arguments in each lane.</summary>
    public abstract void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result);

    /// <summary>result[i] = k(left[index], right[start + i]).</summary>
    public abstract void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result);

    /// <summary>The same, with one set of arguments in each lane.</summary>
    public abstract void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result);

    /// <summary>
    /// result[i] = ∂ᵃ/∂xᵃ ∂ᵇ/∂x′ᵇ k(x, x′) at x = left[index] and x′ = right[start + i]. The orders a and b may not
    /// exceed <see cref="Smoothness"/>.
    /// </summary>
    public void DerivativeRow(
        ReadOnlySpan<double> arguments,
        int leftOrder,
        int rightOrder,
        Points left,
        int index,
        Points right,
        int start,
        Span<double> result)
    {
        if (leftOrder + rightOrder == 0)
        {
            Row(arguments, left, index, right, start, result);
            return;
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(leftOrder, rightOrder), Smoothness(arguments));
        Differentiate(arguments, (leftOrder, rightOrder), new Pairs(left, index, right, start), result);
    }

    /// <summary>A row of k, of ∂k/∂x and of ∂²k/∂x∂x′, for a kernel that has a derivative.</summary>
    public virtual void RowWithSlopes(
        ReadOnlySpan<double> arguments, Pairs pairs, Span<double> value, Span<double> slope, Span<double> curve)
    {
        Row(arguments, pairs.Left, pairs.Index, pairs.Right, pairs.Start, value);
        Differentiate(arguments, (1, 0), pairs, slope[..value.Length]);
        Differentiate(arguments, (1, 1), pairs, curve[..value.Length]);
    }

    /// <summary>A row with one set of arguments in each lane, for a kernel that takes them one at a time.</summary>
    protected void RowInEachLane(ReadOnlySpan<Vector<double>> arguments, Pairs pairs, Span<Vector<double>> result)
    {
        using var scratch = Workspace.Open();
        Span<double> own = scratch.Doubles(ArgumentCount), values = scratch.Doubles(result.Length);
        for (int lane = 0; lane < Simd.Width; lane++)
        {
            for (int i = 0; i < own.Length; i++)
            {
                own[i] = arguments[i][lane];
            }

            Row(own, pairs.Left, pairs.Index, pairs.Right, pairs.Start, values);
            Simd.Scatter(values, result.AsDoubles(), lane);
        }
    }

    /// <summary>A row of a true derivative, for a kernel that claims some smoothness.</summary>
    protected virtual void Differentiate(
        ReadOnlySpan<double> arguments, (int Left, int Right) order, Pairs pairs, Span<double> result) =>
        throw new NotSupportedException("This kernel has no derivatives.");
}
