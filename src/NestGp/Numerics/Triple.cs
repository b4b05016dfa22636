using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Numerics;

/// <summary>How many of a <see cref="Triple{THeight}"/>'s vectors are in use. The compiler drops the others.</summary>
internal interface IHeight
{
    static abstract int Count { get; }

    internal readonly struct One : IHeight
    {
        public static int Count => 1;
    }

    internal readonly struct Two : IHeight
    {
        public static int Count => 2;
    }

    internal readonly struct Three : IHeight
    {
        public static int Count => 3;
    }
}

/// <summary>
/// One column of a register tile: up to three vectors, each from its own stretch of memory. It is passed by value and
/// its constructor has no branch, or the compiler would keep it on the stack.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly unsafe struct Triple<THeight>(Vector<double> first, Vector<double> second, Vector<double> third)
    where THeight : struct, IHeight
{
    public readonly Vector<double> A = first;
    public readonly Vector<double> B = second;
    public readonly Vector<double> C = third;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple<THeight> operator -(Triple<THeight> column) => new(-column.A, -column.B, -column.C);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Triple<THeight> Load(Vector<double>* a, Vector<double>* b, Vector<double>* c, nint index) =>
        new(a[index], (THeight.Count > 1 ? b : a)[index], (THeight.Count > 2 ? c : a)[index]);

    /// <summary>this + column × factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple<THeight> Plus(Triple<THeight> column, Vector<double> factor) => new(
        Vector.MultiplyAddEstimate(column.A, factor, A),
        Vector.MultiplyAddEstimate(column.B, factor, B),
        Vector.MultiplyAddEstimate(column.C, factor, C));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple<THeight> Times(Vector<double> factor) =>
        new(Simd.Flush(A * factor), Simd.Flush(B * factor), Simd.Flush(C * factor));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(Vector<double>* a, Vector<double>* b, Vector<double>* c, nint index)
    {
        a[index] = A;
        if (THeight.Count > 1)
        {
            b[index] = B;
        }

        if (THeight.Count > 2)
        {
            c[index] = C;
        }
    }
}
