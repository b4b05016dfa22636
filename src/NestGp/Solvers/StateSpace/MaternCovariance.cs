using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using static System.Numerics.Vector;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The upper triangle of P for one Matérn process. It is written out for five states; the compiler drops what a lower
/// order lacks. A is a decay times Pascal's triangle, which is a product of shears zₖ += x zₖ₊₁, each cheap to apply
/// to both sides of P.
/// </summary>
internal struct MaternCovariance<TOrder> : IStateCovariance<MaternCovariance<TOrder>, FewStates<TOrder>>
    where TOrder : struct, IMaternOrder
{
    private Vector<double> _p00, _p01, _p02, _p03, _p04, _p11, _p12, _p13, _p14, _p22, _p23, _p24, _p33, _p34, _p44;

    public readonly int Size => TOrder.P + 1;

    public readonly int EntrySize => 3 + (2 * TOrder.P);

    /// <summary>Makes P the prior, which is the process noise of an infinite step added to nothing.</summary>
    public void Start(MaternStates<TOrder> model, ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> entry)
    {
        model.Stationary(arguments, entry);
        DecayAndAddNoise<RowInEachLane>(ref RowInEachLane.Entry(entry, 0, 0));
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void CopyTo(ref MaternCovariance<TOrder> target)
    {
        target._p00 = _p00;
        if (TOrder.P > 0)
        {
            (target._p01, target._p11) = (_p01, _p11);
        }

        if (TOrder.P > 1)
        {
            (target._p02, target._p12, target._p22) = (_p02, _p12, _p22);
        }

        if (TOrder.P > 2)
        {
            (target._p03, target._p13, target._p23, target._p33) = (_p03, _p13, _p23, _p33);
        }

        if (TOrder.P > 3)
        {
            (target._p04, target._p14, target._p24, target._p34, target._p44) = (_p04, _p14, _p24, _p34, _p44);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Predict<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    {
        Vector<double> x = TLayout.Read(ref entry, 0);
        if (TOrder.P > 3)
        {
            Shear0(x);
            Shear1(x);
            Shear2(x);
            Shear3(x);
        }

        if (TOrder.P > 2)
        {
            Shear0(x);
            Shear1(x);
            Shear2(x);
        }

        if (TOrder.P > 1)
        {
            Shear0(x);
            Shear1(x);
        }

        if (TOrder.P > 0)
        {
            Shear0(x);
        }

        DecayAndAddNoise<TLayout>(ref entry);
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Move<TLayout>(ref double entry, ref FewStates<TOrder> z)
        where TLayout : struct, ITableLayout
    {
        Vector<double> x = TLayout.Read(ref entry, 0), decay = TLayout.Read(ref entry, 1);
        if (TOrder.P > 3)
        {
            z.Z0 = MultiplyAddEstimate(x, z.Z1, z.Z0);
            z.Z1 = MultiplyAddEstimate(x, z.Z2, z.Z1);
            z.Z2 = MultiplyAddEstimate(x, z.Z3, z.Z2);
            z.Z3 = MultiplyAddEstimate(x, z.Z4, z.Z3);
            z.Z4 *= decay;
        }

        if (TOrder.P > 2)
        {
            z.Z0 = MultiplyAddEstimate(x, z.Z1, z.Z0);
            z.Z1 = MultiplyAddEstimate(x, z.Z2, z.Z1);
            z.Z2 = MultiplyAddEstimate(x, z.Z3, z.Z2);
            z.Z3 *= decay;
        }

        if (TOrder.P > 1)
        {
            z.Z0 = MultiplyAddEstimate(x, z.Z1, z.Z0);
            z.Z1 = MultiplyAddEstimate(x, z.Z2, z.Z1);
            z.Z2 *= decay;
        }

        if (TOrder.P > 0)
        {
            z.Z0 = MultiplyAddEstimate(x, z.Z1, z.Z0);
            z.Z1 *= decay;
        }

        z.Z0 *= decay;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Vector<double> Observe(ref FewStates<TOrder> z) => z.Z0;

    [MethodImpl(AggressiveInlining)]
    public readonly void Cross(ref FewStates<TOrder> c) =>
        (c.Z0, c.Z1, c.Z2, c.Z3, c.Z4) = (_p00, _p01, _p02, _p03, _p04);

    /// <summary>The first row is scaled by r/S, not reduced by subtraction, so a tiny noise keeps its digits.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Condition(ref FewStates<TOrder> c, Vector<double> noise, Vector<double> inverse)
    {
        Vector<double> kept = noise * inverse;
        _p00 *= kept;
        if (TOrder.P > 0)
        {
            _p11 = MultiplyAddEstimate(c.Z1, -c.Z1 * inverse, _p11);
            _p01 *= kept;
        }

        if (TOrder.P > 1)
        {
            Vector<double> gain = -c.Z2 * inverse;
            _p12 = MultiplyAddEstimate(c.Z1, gain, _p12);
            _p22 = MultiplyAddEstimate(c.Z2, gain, _p22);
            _p02 *= kept;
        }

        if (TOrder.P > 2)
        {
            Vector<double> gain = -c.Z3 * inverse;
            _p13 = MultiplyAddEstimate(c.Z1, gain, _p13);
            _p23 = MultiplyAddEstimate(c.Z2, gain, _p23);
            _p33 = MultiplyAddEstimate(c.Z3, gain, _p33);
            _p03 *= kept;
        }

        if (TOrder.P > 3)
        {
            Vector<double> gain = -c.Z4 * inverse;
            _p14 = MultiplyAddEstimate(c.Z1, gain, _p14);
            _p24 = MultiplyAddEstimate(c.Z2, gain, _p24);
            _p34 = MultiplyAddEstimate(c.Z3, gain, _p34);
            _p44 = MultiplyAddEstimate(c.Z4, gain, _p44);
            _p04 *= kept;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Shear0(Vector<double> x)
    {
        _p00 = MultiplyAddEstimate(x, _p01, _p00);
        _p01 = MultiplyAddEstimate(x, _p11, _p01);
        _p00 = MultiplyAddEstimate(x, _p01, _p00);
        _p02 = TOrder.P > 1 ? MultiplyAddEstimate(x, _p12, _p02) : default;
        _p03 = TOrder.P > 2 ? MultiplyAddEstimate(x, _p13, _p03) : default;
        _p04 = TOrder.P > 3 ? MultiplyAddEstimate(x, _p14, _p04) : default;
    }

    [MethodImpl(AggressiveInlining)]
    private void Shear1(Vector<double> x)
    {
        _p11 = MultiplyAddEstimate(x, _p12, _p11);
        _p01 = MultiplyAddEstimate(x, _p02, _p01);
        _p12 = MultiplyAddEstimate(x, _p22, _p12);
        _p11 = MultiplyAddEstimate(x, _p12, _p11);
        _p13 = TOrder.P > 2 ? MultiplyAddEstimate(x, _p23, _p13) : default;
        _p14 = TOrder.P > 3 ? MultiplyAddEstimate(x, _p24, _p14) : default;
    }

    [MethodImpl(AggressiveInlining)]
    private void Shear2(Vector<double> x)
    {
        _p22 = MultiplyAddEstimate(x, _p23, _p22);
        _p02 = MultiplyAddEstimate(x, _p03, _p02);
        _p12 = MultiplyAddEstimate(x, _p13, _p12);
        _p23 = MultiplyAddEstimate(x, _p33, _p23);
        _p22 = MultiplyAddEstimate(x, _p23, _p22);
        _p24 = TOrder.P > 3 ? MultiplyAddEstimate(x, _p34, _p24) : default;
    }

    [MethodImpl(AggressiveInlining)]
    private void Shear3(Vector<double> x)
    {
        _p33 = MultiplyAddEstimate(x, _p34, _p33);
        _p03 = MultiplyAddEstimate(x, _p04, _p03);
        _p13 = MultiplyAddEstimate(x, _p14, _p13);
        _p23 = MultiplyAddEstimate(x, _p24, _p23);
        _p34 = MultiplyAddEstimate(x, _p44, _p34);
        _p33 = MultiplyAddEstimate(x, _p34, _p33);
    }

    [MethodImpl(AggressiveInlining)]
    private void DecayAndAddNoise<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    {
        Vector<double> decay = TLayout.Read(ref entry, 1), square = decay * decay;
        _p00 = MultiplyAddEstimate(square, _p00, TLayout.Read(ref entry, 2));
        if (TOrder.P > 0)
        {
            _p01 = MultiplyAddEstimate(square, _p01, TLayout.Read(ref entry, 3));
            _p11 = MultiplyAddEstimate(square, _p11, TLayout.Read(ref entry, 4));
        }

        if (TOrder.P > 1)
        {
            _p02 = MultiplyAddEstimate(square, _p02, TLayout.Read(ref entry, 4));
            _p12 = MultiplyAddEstimate(square, _p12, TLayout.Read(ref entry, 5));
            _p22 = MultiplyAddEstimate(square, _p22, TLayout.Read(ref entry, 6));
        }

        if (TOrder.P > 2)
        {
            _p03 = MultiplyAddEstimate(square, _p03, TLayout.Read(ref entry, 5));
            _p13 = MultiplyAddEstimate(square, _p13, TLayout.Read(ref entry, 6));
            _p23 = MultiplyAddEstimate(square, _p23, TLayout.Read(ref entry, 7));
            _p33 = MultiplyAddEstimate(square, _p33, TLayout.Read(ref entry, 8));
        }

        if (TOrder.P > 3)
        {
            _p04 = MultiplyAddEstimate(square, _p04, TLayout.Read(ref entry, 6));
            _p14 = MultiplyAddEstimate(square, _p14, TLayout.Read(ref entry, 7));
            _p24 = MultiplyAddEstimate(square, _p24, TLayout.Read(ref entry, 8));
            _p34 = MultiplyAddEstimate(square, _p34, TLayout.Read(ref entry, 9));
            _p44 = MultiplyAddEstimate(square, _p44, TLayout.Read(ref entry, 10));
        }
    }
}
