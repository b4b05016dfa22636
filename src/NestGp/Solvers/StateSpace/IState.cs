using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using static System.Numerics.Vector;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Solvers.StateSpace;

/// <summary>A vector over the states of a Kalman filter, in each lane.</summary>
internal unsafe interface IState<TSelf>
{
    /// <summary>Takes up the elements that lie in pinned memory.</summary>
    void Load(Vector<double>* elements, int size);

    /// <summary>Puts them back where they were loaded from.</summary>
    void Store(Vector<double>* elements);

    /// <summary>this += other × factor.</summary>
    void Add(ref TSelf other, Vector<double> factor);
}

/// <summary>p + 1 states, up to five, as fields that can live in registers. The compiler drops the others.</summary>
internal unsafe struct FewStates<TOrder> : IState<FewStates<TOrder>>
    where TOrder : struct, IMaternOrder
{
    public Vector<double> Z0, Z1, Z2, Z3, Z4;

    [MethodImpl(AggressiveInlining)]
    public void Load(Vector<double>* elements, int size)
    {
        Z0 = elements[0];
        Z1 = TOrder.P > 0 ? elements[1] : default;
        Z2 = TOrder.P > 1 ? elements[2] : default;
        Z3 = TOrder.P > 2 ? elements[3] : default;
        Z4 = TOrder.P > 3 ? elements[4] : default;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Store(Vector<double>* elements)
    {
        elements[0] = Z0;
        _ = TOrder.P > 0 ? elements[1] = Z1 : default;
        _ = TOrder.P > 1 ? elements[2] = Z2 : default;
        _ = TOrder.P > 2 ? elements[3] = Z3 : default;
        _ = TOrder.P > 3 ? elements[4] = Z4 : default;
    }

    [MethodImpl(AggressiveInlining)]
    public void Add(ref FewStates<TOrder> other, Vector<double> factor)
    {
        Z0 = MultiplyAddEstimate(other.Z0, factor, Z0);
        Z1 = TOrder.P > 0 ? MultiplyAddEstimate(other.Z1, factor, Z1) : default;
        Z2 = TOrder.P > 1 ? MultiplyAddEstimate(other.Z2, factor, Z2) : default;
        Z3 = TOrder.P > 2 ? MultiplyAddEstimate(other.Z3, factor, Z3) : default;
        Z4 = TOrder.P > 3 ? MultiplyAddEstimate(other.Z4, factor, Z4) : default;
    }
}

/// <summary>Any number of states, which stay in memory.</summary>
internal unsafe struct ManyStates : IState<ManyStates>
{
    public Vector<double>* Z;
    private int _size;

    [MethodImpl(AggressiveInlining)]
    public void Load(Vector<double>* elements, int size)
    {
        Z = elements;
        _size = size;
    }

    public readonly void Store(Vector<double>* elements)
    {
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Add(ref ManyStates other, Vector<double> factor)
    {
        for (nint i = 0; i < _size; i++)
        {
            Z[i] = MultiplyAddEstimate(other.Z[i], factor, Z[i]);
        }
    }
}
