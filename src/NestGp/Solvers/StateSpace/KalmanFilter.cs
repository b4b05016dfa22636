using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The covariance P of a Kalman filter's state in each lane, in a form that suits the transitions A and Q. Its methods
/// are inlined into <see cref="KalmanFilter"/>, so that a small P stays in registers.
/// </summary>
internal interface IStateCovariance<TSelf, TState>
{
    /// <summary>The number of states.</summary>
    int Size { get; }

    /// <summary>The vectors that one transition takes in the table.</summary>
    int EntrySize { get; }

    /// <summary>
    /// Copies field by field. A copy of the whole is a call, which would drive them out of registers.
    /// </summary>
    void CopyTo(ref TSelf target);

    /// <summary>P ← A P Aᵀ + Q.</summary>
    void Predict<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout;

    /// <summary>z ← A z.</summary>
    void Move<TLayout>(ref double entry, ref TState z)
        where TLayout : struct, ITableLayout;

    /// <summary>hᵀz, the value of the process in the state z.</summary>
    Vector<double> Observe(ref TState z);

    /// <summary>c = P h.</summary>
    void Cross(ref TState c);

    /// <summary>P ← P − c cᵀ/S, given the noise r and 1/S.</summary>
    void Condition(ref TState c, Vector<double> noise, Vector<double> inverse);
}

/// <summary>What the filter needs for one run of points.</summary>
internal ref struct Stretch
{
    public ReadOnlySpan<Vector<double>> Table { get; init; }

    /// <summary>For each point, the place in the table of the transition that leads to it.</summary>
    public ReadOnlySpan<byte> Slots { get; set; }

    /// <summary>The right-hand sides, each as long as <see cref="Variances"/>.</summary>
    public ReadOnlySpan<Vector<double>> Sides { get; init; }

    public ReadOnlySpan<Vector<double>> Variances { get; init; }

    /// <summary>The state's mean for each side, and then room for each side's innovation.</summary>
    public Span<Vector<double>> Means { get; init; }

    /// <summary>A pivot at or below this is rounding error beside k(x, x).</summary>
    public Vector<double> SmallestPivot { get; init; }
}

/// <summary>
/// The Kalman filter, with one set of arguments in each lane. At each point it predicts the state, m ← A m and
/// P ← A P Aᵀ + Q, and conditions it on a value y with noise r: S = hᵀP h + r, v = y − hᵀm, m ← m + P h v/S,
/// P ← P − P h hᵀP/S. The S are the pivots of the dense factorisation. P does not depend on y, so each right-hand side
/// needs only a mean of its own, and two sides with innovations v and v′ have the product Σ v v′/S under K⁻¹.
/// </summary>
internal static unsafe class KalmanFilter
{
    /// <summary>Filters one run of points. TSides is One for one right-hand side, and Two for more.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static void Advance<TCovariance, TState, TLayout, TSides>(
        ref TCovariance covariance, in Stretch stretch, ref RunningSums sums)
        where TCovariance : struct, IStateCovariance<TCovariance, TState>
        where TState : struct, IState<TState>
        where TLayout : struct, ITableLayout
        where TSides : struct, IHeight
    {
        TCovariance p = default;
        covariance.CopyTo(ref p);
        int sides = sums.Sides, stride = stretch.Variances.Length;
        ReadOnlySpan<byte> slots = stretch.Slots;
        ReadOnlySpan<Vector<double>> table = stretch.Table;
        fixed (Vector<double>* means = stretch.Means, gram = sums.Others)
        fixed (Vector<double>* y = stretch.Sides, noise = stretch.Variances)
        {
            Vector<double>* innovations = means + (sides * p.Size);
            GaussianSum sum = sums.First;
            TState mean = default, cross = default, other = default;
            mean.Load(means, p.Size);
            for (int i = 0; i < slots.Length; i++)
            {
                ref double entry = ref TLayout.Entry(table, slots[i], p.EntrySize);
                p.Predict<TLayout>(ref entry);
                p.Cross(ref cross);
                Vector<double> pivot = p.Observe(ref cross) + noise[i], inverse = Vector<double>.One / pivot;
                p.Condition(ref cross, noise[i], inverse);
                sum.AddPivotAbove(pivot, stretch.SmallestPivot);

                p.Move<TLayout>(ref entry, ref mean);
                Vector<double> innovation = y[i] - p.Observe(ref mean), pull = innovation * inverse;
                mean.Add(ref cross, pull);
                sum.AddChiSquare(innovation * pull);

                Vector<double>* product = gram;
                for (nint side = 1; TSides.Count > 1 && side < sides; side++)
                {
                    other.Load(means + (side * p.Size), p.Size);
                    p.Move<TLayout>(ref entry, ref other);
                    Vector<double> own = innovations[side] = y[(side * stride) + i] - p.Observe(ref other);
                    pull = own * inverse;
                    other.Add(ref cross, pull);
                    other.Store(means + (side * p.Size));
                    product[0] = Simd.MulAdd(innovation, pull, product[0]);
                    for (nint earlier = 1; earlier < side; earlier++)
                    {
                        product[earlier] = Simd.MulAdd(innovations[earlier], pull, product[earlier]);
                    }

                    product[side] = Simd.MulAdd(own, pull, product[side]);
                    product += side + 1;
                }
            }

            mean.Store(means);
            sums.First = sum;
        }

        p.CopyTo(ref covariance);
    }
}
