using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NestGp.Kernels;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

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
