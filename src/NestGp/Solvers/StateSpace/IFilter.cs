using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NestGp.Kernels;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// A Kalman filter with one set of arguments in each lane. At each point it predicts the state, m ← A m and
/// P ← A P Aᵀ + Q, and conditions it on the residual y with noise r: S = hᵀP h + r, v = y − hᵀm, m ← m + P h v/S,
/// P ← P − P h hᵀP/S. The S are the pivots of the dense factorisation, and χ² = Σ v²/S.
/// </summary>
internal interface IFilter
{
    /// <summary>The vectors that one transition takes in the table.</summary>
    int EntrySize { get; }

    void Tabulate(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table);

    void Advance<TLayout>(in Stretch stretch, ref GaussianSum total)
        where TLayout : struct, ITableLayout;
}

/// <summary>What a filter needs for one run of points.</summary>
internal ref struct Stretch
{
    public ReadOnlySpan<Vector<double>> Table { get; init; }

    public ReadOnlySpan<byte> Slots { get; set; }

    public ReadOnlySpan<Vector<double>> Residuals { get; init; }

    public ReadOnlySpan<Vector<double>> Variances { get; init; }

    /// <summary>The size of k(x, x), beside which a pivot is judged to be rounding error.</summary>
    public Vector<double> Diagonal { get; init; }
}

/// <summary>How the lanes of the table of transitions are used.</summary>
internal interface ITableLayout
{
    /// <summary>Puts a value for each of a run's new steps into vectors, and returns the entry of the first.</summary>
    static abstract int Pack(double[] values, Schedule.Run run, Span<Vector<double>> vectors, out int count);

    static abstract ref double Entry(ReadOnlySpan<Vector<double>> table, int slot, int entrySize);

    static abstract Vector<double> Read(ref double entry, int field);
}

/// <summary>A batch: each lane has its own arguments.</summary>
internal readonly struct RowInEachLane : ITableLayout
{
    public static int Pack(double[] values, Schedule.Run run, Span<Vector<double>> vectors, out int count)
    {
        count = Broadcast.Each(values.AsSpan(run.FirstStep, run.Steps), vectors).Length;
        return run.FirstSlot;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Entry(ReadOnlySpan<Vector<double>> table, int slot, int entrySize) =>
        ref Unsafe.As<Vector<double>, double>(ref Unsafe.Add(ref MemoryMarshal.GetReference(table), slot * entrySize));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Read(ref double entry, int field) =>
        Vector.LoadUnsafe(ref entry, (nuint)(field * Vector<double>.Count));
}

/// <summary>One call alone: the lanes compute the transitions of different steps, and give the same bits.</summary>
internal readonly struct StepInEachLane : ITableLayout
{
    public static int Pack(double[] values, Schedule.Run run, Span<Vector<double>> vectors, out int count)
    {
        // An entry that the last run left part full is computed again.
        (int first, int again) = Math.DivRem(run.FirstSlot, Simd.Width);
        count = Simd.VectorsFor(again + run.Steps);
        vectors[count - 1] = default;
        values.AsSpan(run.FirstStep - again, again + run.Steps).CopyTo(vectors.AsDoubles());
        return first;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Entry(ReadOnlySpan<Vector<double>> table, int slot, int entrySize) => ref Unsafe.Add(
        ref RowInEachLane.Entry(table, (int)((uint)slot / Vector<double>.Count), entrySize),
        slot & (Vector<double>.Count - 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Read(ref double entry, int field) =>
        new(Unsafe.Add(ref entry, field * Vector<double>.Count));
}
