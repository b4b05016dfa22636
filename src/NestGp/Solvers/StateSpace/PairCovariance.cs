using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using static System.Numerics.Vector;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// P for one process of two states, such as an oscillator, a sinusoid or a line. It carries D = det P, so that
/// P₁₁ − P₀₁²/S = (r P₁₁ + D)/S needs no subtraction. That matters where no process noise hides the rounding.
/// </summary>
internal struct PairCovariance : IStateCovariance<PairCovariance, FewStates<Order1>>
{
    private Vector<double> _p00, _p01, _p11, _determinant;

    public PairCovariance(StateBlock block, ReadOnlySpan<Vector<double>> arguments, double firstX)
    {
        Span<Vector<double>> p = stackalloc Vector<double>[4];
        block.Model.Covariance(arguments[block.Offset..], new Vector<double>(firstX), p);
        (_p00, _p01, _p11) = (p[0], p[1], p[3]);
        _determinant = block.Model.Determinant(arguments[block.Offset..], p);
    }

    public readonly int Size => 2;

    public readonly int EntrySize => 8;

    [MethodImpl(AggressiveInlining)]
    public readonly void CopyTo(ref PairCovariance target) =>
        (target._p00, target._p01, target._p11, target._determinant) = (_p00, _p01, _p11, _determinant);

    [MethodImpl(AggressiveInlining)]
    public void Predict<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    {
        var a = Square.Read<TLayout>(ref entry, 0);
        var q = Square.Read<TLayout>(ref entry, 4);
        Square moved = (a * new Square(_p00, _p01, _p01, _p11)).TimesTransposed(a);
        (_p00, _p01, _p11) = (moved.A + q.A, moved.B + q.B, moved.D + q.D);

        // det(M + Q) = det M + Q₀₀ (M₁₁ + Q₁₁) + Q₁₁ M₀₀ − Q₀₁ (2 M₀₁ + Q₀₁), with M = A P Aᵀ.
        Vector<double> volume = MultiplyAddEstimate(a.A, a.D, -(a.B * a.C));
        Vector<double> gained = MultiplyAddEstimate(q.A, _p11, (q.D * moved.A) - (q.B * (moved.B + _p01)));
        _determinant = MultiplyAddEstimate(volume * volume, _determinant, gained);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Move<TLayout>(ref double entry, ref FewStates<Order1> z)
        where TLayout : struct, ITableLayout =>
        Square.Read<TLayout>(ref entry, 0).Apply(ref z.Z0, ref z.Z1);

    [MethodImpl(AggressiveInlining)]
    public readonly Vector<double> Observe(ref FewStates<Order1> z) => z.Z0;

    [MethodImpl(AggressiveInlining)]
    public readonly void Cross(ref FewStates<Order1> c) => (c.Z0, c.Z1) = (_p00, _p01);

    [MethodImpl(AggressiveInlining)]
    public void Condition(ref FewStates<Order1> c, Vector<double> noise, Vector<double> inverse)
    {
        _p11 = MultiplyAddEstimate(noise, _p11, _determinant) * inverse;
        _p00 = _p00 * noise * inverse;
        _p01 = _p01 * noise * inverse;
        _determinant *= noise * inverse;
    }
}
