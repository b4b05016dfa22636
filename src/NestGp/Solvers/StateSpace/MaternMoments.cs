using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;
using static System.Numerics.Vector;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// A Matérn state's mean and the upper triangle of its covariance, as fields that can live in registers. It is written
/// out for five states; the compiler drops what a lower order lacks.
/// </summary>
internal struct MaternMoments<TOrder>
    where TOrder : struct, IMaternOrder
{
    private Vector<double> _m0, _m1, _m2, _m3, _m4;
    private Vector<double> _p00, _p01, _p02, _p03, _p04, _p11, _p12, _p13, _p14, _p22, _p23, _p24, _p33, _p34, _p44;

    /// <summary>
    /// Copies field by field. A copy of the whole is a call, which would drive them all out of registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void CopyTo(ref MaternMoments<TOrder> to)
    {
        to._m0 = _m0;
        to._p00 = _p00;
        if (TOrder.P > 0)
        {
            to._m1 = _m1;
            to._p01 = _p01;
            to._p11 = _p11;
        }

        if (TOrder.P > 1)
        {
            to._m2 = _m2;
            to._p02 = _p02;
            to._p12 = _p12;
            to._p22 = _p22;
        }

        if (TOrder.P > 2)
        {
            to._m3 = _m3;
            to._p03 = _p03;
            to._p13 = _p13;
            to._p23 = _p23;
            to._p33 = _p33;
        }

        if (TOrder.P > 3)
        {
            to._m4 = _m4;
            to._p04 = _p04;
            to._p14 = _p14;
            to._p24 = _p24;
            to._p34 = _p34;
            to._p44 = _p44;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shear0(Vector<double> x)
    {
        _m0 = MultiplyAddEstimate(x, _m1, _m0);
        _p00 = MultiplyAddEstimate(x, _p01, _p00);
        _p01 = MultiplyAddEstimate(x, _p11, _p01);
        _p00 = MultiplyAddEstimate(x, _p01, _p00);
        _p02 = TOrder.P > 1 ? MultiplyAddEstimate(x, _p12, _p02) : default;
        _p03 = TOrder.P > 2 ? MultiplyAddEstimate(x, _p13, _p03) : default;
        _p04 = TOrder.P > 3 ? MultiplyAddEstimate(x, _p14, _p04) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shear1(Vector<double> x)
    {
        _m1 = MultiplyAddEstimate(x, _m2, _m1);
        _p11 = MultiplyAddEstimate(x, _p12, _p11);
        _p01 = MultiplyAddEstimate(x, _p02, _p01);
        _p12 = MultiplyAddEstimate(x, _p22, _p12);
        _p11 = MultiplyAddEstimate(x, _p12, _p11);
        _p13 = TOrder.P > 2 ? MultiplyAddEstimate(x, _p23, _p13) : default;
        _p14 = TOrder.P > 3 ? MultiplyAddEstimate(x, _p24, _p14) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shear2(Vector<double> x)
    {
        _m2 = MultiplyAddEstimate(x, _m3, _m2);
        _p22 = MultiplyAddEstimate(x, _p23, _p22);
        _p02 = MultiplyAddEstimate(x, _p03, _p02);
        _p12 = MultiplyAddEstimate(x, _p13, _p12);
        _p23 = MultiplyAddEstimate(x, _p33, _p23);
        _p22 = MultiplyAddEstimate(x, _p23, _p22);
        _p24 = TOrder.P > 3 ? MultiplyAddEstimate(x, _p34, _p24) : default;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Shear3(Vector<double> x)
    {
        _m3 = MultiplyAddEstimate(x, _m4, _m3);
        _p33 = MultiplyAddEstimate(x, _p34, _p33);
        _p03 = MultiplyAddEstimate(x, _p04, _p03);
        _p13 = MultiplyAddEstimate(x, _p14, _p13);
        _p23 = MultiplyAddEstimate(x, _p24, _p23);
        _p34 = MultiplyAddEstimate(x, _p44, _p34);
        _p33 = MultiplyAddEstimate(x, _p34, _p33);
    }

    /// <summary>Applies the decay and adds the process noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Finish<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    {
        Vector<double> decay = TLayout.Read(ref entry, 1), square = decay * decay;
        _m0 *= decay;
        _p00 = MultiplyAddEstimate(square, _p00, TLayout.Read(ref entry, 2));
        if (TOrder.P > 0)
        {
            _m1 *= decay;
            _p01 = MultiplyAddEstimate(square, _p01, TLayout.Read(ref entry, 3));
            _p11 = MultiplyAddEstimate(square, _p11, TLayout.Read(ref entry, 4));
        }

        if (TOrder.P > 1)
        {
            _m2 *= decay;
            _p02 = MultiplyAddEstimate(square, _p02, TLayout.Read(ref entry, 4));
            _p12 = MultiplyAddEstimate(square, _p12, TLayout.Read(ref entry, 5));
            _p22 = MultiplyAddEstimate(square, _p22, TLayout.Read(ref entry, 6));
        }

        if (TOrder.P > 2)
        {
            _m3 *= decay;
            _p03 = MultiplyAddEstimate(square, _p03, TLayout.Read(ref entry, 5));
            _p13 = MultiplyAddEstimate(square, _p13, TLayout.Read(ref entry, 6));
            _p23 = MultiplyAddEstimate(square, _p23, TLayout.Read(ref entry, 7));
            _p33 = MultiplyAddEstimate(square, _p33, TLayout.Read(ref entry, 8));
        }

        if (TOrder.P > 3)
        {
            _m4 *= decay;
            _p04 = MultiplyAddEstimate(square, _p04, TLayout.Read(ref entry, 6));
            _p14 = MultiplyAddEstimate(square, _p14, TLayout.Read(ref entry, 7));
            _p24 = MultiplyAddEstimate(square, _p24, TLayout.Read(ref entry, 8));
            _p34 = MultiplyAddEstimate(square, _p34, TLayout.Read(ref entry, 9));
            _p44 = MultiplyAddEstimate(square, _p44, TLayout.Read(ref entry, 10));
        }
    }

    /// <summary>
    /// The first row is scaled by r/S, not reduced by subtraction, so a tiny noise keeps its digits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Observe(Vector<double> y, Vector<double> noise, Vector<double> diagonal, ref GaussianSum sum)
    {
        Vector<double> pivot = _p00 + noise, inverse = Vector<double>.One / pivot, kept = noise * inverse;
        Vector<double> innovation = y - _m0, pull = innovation * inverse;
        sum.AddPivot(pivot, diagonal);
        sum.AddChiSquare(innovation * pull);
        _m0 = MultiplyAddEstimate(_p00, pull, _m0);
        if (TOrder.P > 0)
        {
            Vector<double> gain = -_p01 * inverse;
            _m1 = MultiplyAddEstimate(_p01, pull, _m1);
            _p11 = MultiplyAddEstimate(_p01, gain, _p11);
        }

        if (TOrder.P > 1)
        {
            Vector<double> gain = -_p02 * inverse;
            _m2 = MultiplyAddEstimate(_p02, pull, _m2);
            _p12 = MultiplyAddEstimate(_p01, gain, _p12);
            _p22 = MultiplyAddEstimate(_p02, gain, _p22);
        }

        if (TOrder.P > 2)
        {
            Vector<double> gain = -_p03 * inverse;
            _m3 = MultiplyAddEstimate(_p03, pull, _m3);
            _p13 = MultiplyAddEstimate(_p01, gain, _p13);
            _p23 = MultiplyAddEstimate(_p02, gain, _p23);
            _p33 = MultiplyAddEstimate(_p03, gain, _p33);
        }

        if (TOrder.P > 3)
        {
            Vector<double> gain = -_p04 * inverse;
            _m4 = MultiplyAddEstimate(_p04, pull, _m4);
            _p14 = MultiplyAddEstimate(_p01, gain, _p14);
            _p24 = MultiplyAddEstimate(_p02, gain, _p24);
            _p34 = MultiplyAddEstimate(_p03, gain, _p34);
            _p44 = MultiplyAddEstimate(_p04, gain, _p44);
        }

        _p00 *= kept;
        _p01 = TOrder.P > 0 ? _p01 * kept : default;
        _p02 = TOrder.P > 1 ? _p02 * kept : default;
        _p03 = TOrder.P > 2 ? _p03 * kept : default;
        _p04 = TOrder.P > 3 ? _p04 * kept : default;
    }
}
