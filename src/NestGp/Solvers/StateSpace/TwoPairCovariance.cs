using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using static System.Numerics.Vector;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// <see cref="BlockCovariance"/> for the commonest sum, two processes of two states such as a pair of oscillators,
/// held in registers: P = [[U, C], [Cᵀ, W]].
/// </summary>
internal struct TwoPairCovariance : IStateCovariance<TwoPairCovariance, FewStates<Order3>>
{
    private Square _u, _c, _w;

    /// <param name="p">The prior P, by rows.</param>
    public TwoPairCovariance(ReadOnlySpan<Vector<double>> p) =>
        (_u, _w) = (new(p[0], p[1], p[1], p[5]), new(p[10], p[11], p[11], p[15]));

    /// <summary>See <see cref="BlockCovariance.LargestInverse"/>.</summary>
    public Vector<double> LargestInverse { readonly get; private set; }

    public readonly int Size => 4;

    public readonly int EntrySize => 16;

    [MethodImpl(AggressiveInlining)]
    public readonly void CopyTo(ref TwoPairCovariance target)
    {
        target._u = _u.Mirrored();
        target._c = new(_c.A, _c.B, _c.C, _c.D);
        target._w = _w.Mirrored();
        target.LargestInverse = LargestInverse;
    }

    [MethodImpl(AggressiveInlining)]
    public void Predict<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    {
        var a = Square.Read<TLayout>(ref entry, 0);
        _u = (a * _u.Mirrored()).TimesTransposed(a).Plus(Square.Read<TLayout>(ref entry, 4));
        _c = a * _c;
        a = Square.Read<TLayout>(ref entry, 8);
        _c = _c.TimesTransposed(a);
        _w = (a * _w.Mirrored()).TimesTransposed(a).Plus(Square.Read<TLayout>(ref entry, 12));
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Move<TLayout>(ref double entry, ref FewStates<Order3> z)
        where TLayout : struct, ITableLayout
    {
        Square.Read<TLayout>(ref entry, 0).Apply(ref z.Z0, ref z.Z1);
        Square.Read<TLayout>(ref entry, 8).Apply(ref z.Z2, ref z.Z3);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Vector<double> Observe(ref FewStates<Order3> z) => z.Z0 + z.Z2;

    [MethodImpl(AggressiveInlining)]
    public readonly void Cross(ref FewStates<Order3> c) =>
        (c.Z0, c.Z1, c.Z2, c.Z3) = (_u.A + _c.A, _u.B + _c.C, _c.A + _w.A, _c.B + _w.B);

    [MethodImpl(AggressiveInlining)]
    public void Condition(ref FewStates<Order3> c, Vector<double> noise, Vector<double> inverse)
    {
        LargestInverse = MaxNative(LargestInverse, inverse);
        _u = _u.PlusOuter(-c.Z0 * inverse, -c.Z1 * inverse, c.Z0, c.Z1);
        _c = _c.PlusOuter(-c.Z0 * inverse, -c.Z1 * inverse, c.Z2, c.Z3);
        _w = _w.PlusOuter(-c.Z2 * inverse, -c.Z3 * inverse, c.Z2, c.Z3);
    }
}
