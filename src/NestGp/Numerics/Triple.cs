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

/// <summary>One column of a register tile: up to three vectors, each from its own stretch of memory.</summary>
internal unsafe struct Triple<THeight>
    where THeight : struct, IHeight
{
    public Vector<double> A;
    public Vector<double> B;
    public Vector<double> C;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Triple(Vector<double>* a, Vector<double>* b, Vector<double>* c, nint index)
    {
        A = a[index];
        B = THeight.Count > 1 ? b[index] : default;
        C = THeight.Count > 2 ? c[index] : default;
    }

    /// <summary>this += column × factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Triple<THeight> column, Vector<double> factor)
    {
        A = Vector.MultiplyAddEstimate(column.A, factor, A);
        B = Vector.MultiplyAddEstimate(column.B, factor, B);
        C = Vector.MultiplyAddEstimate(column.C, factor, C);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Triple<THeight> Plus(in Triple<THeight> column, Vector<double> factor)
    {
        Triple<THeight> sum = this;
        sum.Add(column, factor);
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Negate()
    {
        A = -A;
        B = -B;
        C = -C;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scale(Vector<double> factor)
    {
        A = Simd.Flush(A * factor);
        B = Simd.Flush(B * factor);
        C = Simd.Flush(C * factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(Vector<double>* a, Vector<double>* b, Vector<double>* c, nint index)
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
