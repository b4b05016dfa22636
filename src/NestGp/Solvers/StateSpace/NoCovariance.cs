using System.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>P where there is no process, so that the filter is left with the noise alone.</summary>
internal readonly unsafe struct NoCovariance : IStateCovariance<NoCovariance, NoCovariance>, IState<NoCovariance>
{
    public int Size => 0;

    public int EntrySize => 0;

    public Vector<double> Observe(ref NoCovariance z) => default;

    public void CopyTo(ref NoCovariance target) { }

    public void Predict<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    { }

    public void Move<TLayout>(ref double entry, ref NoCovariance z)
        where TLayout : struct, ITableLayout
    { }

    public void Cross(ref NoCovariance c) { }

    public void Condition(ref NoCovariance c, Vector<double> noise, Vector<double> inverse) { }

    public void Load(Vector<double>* elements, int size) { }

    public void Store(Vector<double>* elements) { }

    public void Add(ref NoCovariance other, Vector<double> factor) { }
}
