using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Solvers.StateSpace;

/// <summary>The matrix [[A, B], [C, D]] in each lane.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Square(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d)
{
    public readonly Vector<double> A = a, B = b, C = c, D = d;

    [MethodImpl(AggressiveInlining)]
    public static Square operator *(in Square left, in Square right) => new(
        MultiplyAddEstimate(left.A, right.A, left.B * right.C),
        MultiplyAddEstimate(left.A, right.B, left.B * right.D),
        MultiplyAddEstimate(left.C, right.A, left.D * right.C),
        MultiplyAddEstimate(left.C, right.B, left.D * right.D));

    [MethodImpl(AggressiveInlining)]
    public static Square Read<TLayout>(ref double entry, int field)
        where TLayout : struct, ITableLayout => new(
        TLayout.Read(ref entry, field),
        TLayout.Read(ref entry, field + 1),
        TLayout.Read(ref entry, field + 2),
        TLayout.Read(ref entry, field + 3));

    /// <summary>The symmetric matrix with this upper triangle.</summary>
    [MethodImpl(AggressiveInlining)]
    public Square Mirrored() => new(A, B, B, D);

    [MethodImpl(AggressiveInlining)]
    public Square Plus(in Square other) => new(A + other.A, B + other.B, C + other.C, D + other.D);

    /// <summary>This plus u vᵀ.</summary>
    [MethodImpl(AggressiveInlining)]
    public Square PlusOuter(Vector<double> u0, Vector<double> u1, Vector<double> v0, Vector<double> v1) => new(
        MultiplyAddEstimate(u0, v0, A),
        MultiplyAddEstimate(u0, v1, B),
        MultiplyAddEstimate(u1, v0, C),
        MultiplyAddEstimate(u1, v1, D));

    [MethodImpl(AggressiveInlining)]
    public Square TimesTransposed(in Square right) => this * new Square(right.A, right.C, right.B, right.D);

    /// <summary>Multiplies a vector by this, in place.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Apply(ref Vector<double> first, ref Vector<double> second) =>
        (first, second) = (MultiplyAddEstimate(A, first, B * second), MultiplyAddEstimate(C, first, D * second));
}
