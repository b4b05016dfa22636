using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;
using static System.Numerics.Vector;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Solvers.StateSpace;

/// <summary>P for any sum of processes, where each point observes the state through a row h of its own.</summary>
internal unsafe struct ObservedCovariance : IStateCovariance<ObservedCovariance, ManyStates>
{
    private readonly BlockCovariance _p;
    private readonly Vector<double>* _elements, _cross;
    private readonly double* _noStep;
    private Vector<double>* _h;

    /// <param name="p">The covariance.</param>
    /// <param name="noStep">The entry of the table that stands for a step of zero, which changes nothing.</param>
    /// <param name="scratch">Holds P h.</param>
    public ObservedCovariance(BlockCovariance p, ref double noStep, in Workspace.Scope scratch)
    {
        _p = p;
        _elements = (Vector<double>*)Unsafe.AsPointer(in p.LargestInverse) - (p.Size * (p.Size + 1));
        _cross = (Vector<double>*)Unsafe.AsPointer(ref scratch.Vectors(p.Size + 1)[0]);
        _noStep = (double*)Unsafe.AsPointer(ref noStep);
    }

    public readonly int Size => _p.Size;

    public readonly int EntrySize => _p.EntrySize;

    /// <summary>Takes the rows h of the points to come, which lie one after another in the workspace.</summary>
    public void Expect(Span<Vector<double>> rows) => _h = (Vector<double>*)Unsafe.AsPointer(ref rows[0]) - Size;

    [MethodImpl(AggressiveInlining)]
    public readonly void CopyTo(ref ObservedCovariance target) => target = this;

    /// <summary>The filter calls it once for each point, and first.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Predict<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    {
        _h += Size;
        if (Unsafe.AsPointer(ref entry) != _noStep)
        {
            _p.Predict<TLayout>(ref entry);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Move<TLayout>(ref double entry, ref ManyStates z)
        where TLayout : struct, ITableLayout
    {
        if (Unsafe.AsPointer(ref entry) != _noStep)
        {
            _p.Move<TLayout>(ref entry, ref z);
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Vector<double> Observe(ref ManyStates z)
    {
        Vector<double> sum = default;
        for (nint k = 0; k < Size; k++)
        {
            sum = MultiplyAddEstimate(_h[k], z.Z[k], sum);
        }

        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Cross(ref ManyStates c)
    {
        c.Load(_cross, Size);
        for (nint i = 0, size = Size; i < size; i++)
        {
            Vector<double> sum = default;
            for (nint k = 0; k < size; k++)
            {
                sum = MultiplyAddEstimate(_elements[k < i ? (k * size) + i : (i * size) + k], _h[k], sum);
            }

            _cross[i] = sum;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public readonly void Condition(ref ManyStates c, Vector<double> noise, Vector<double> inverse) =>
        _p.Condition(ref c, noise, inverse);
}
