using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NestGp.Kernels;
using NestGp.Numerics;
using static System.Numerics.Vector;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The filter for any sum of processes, or of none. A is block diagonal, so P moves block by block, and each block
/// takes the last point's conditioning on its way: Pᵢⱼ ← Aᵢ (Pᵢⱼ − cᵢ cⱼᵀ/S) Aⱼᵀ + δᵢⱼ Qᵢ, with c = P h.
/// </summary>
internal readonly ref struct BlockFilter : IFilter
{
    private readonly StateLayout _layout;

    // P is kept whole and symmetric. The gain is −c/S.
    private readonly Span<Vector<double>> _p, _mean, _c, _gain, _work, _leastPivot;

    public BlockFilter(
        StateLayout layout,
        scoped ReadOnlySpan<Vector<double>> arguments,
        double firstX,
        scoped in Workspace.Scope scratch)
    {
        int size = layout.Dimension;
        Span<Vector<double>> all = scratch.Vectors((2 * size * size) + (4 * size));
        all.Clear();
        _layout = layout;
        _leastPivot = scratch.Vectors(1);
        _leastPivot[0] = new Vector<double>(double.PositiveInfinity);
        _mean = all[..size];
        _c = all.Slice(size, size);
        _gain = all.Slice(2 * size, size);
        _p = all.Slice(3 * size, size * size);
        _work = all[((3 + size) * size)..];
        foreach (StateLayout.Part part in layout.Parts)
        {
            part.Block.Model.Covariance(arguments[part.Block.Offset..], new Vector<double>(firstX), _work);
            for (int i = 0; i < part.Size; i++)
            {
                _work.Slice(i * part.Size, part.Size).CopyTo(_p[(((part.First + i) * size) + part.First)..]);
            }
        }
    }

    public int EntrySize => _layout.EntrySize;

    /// <summary>Subtraction leaves the results a relative error of up to about ε k(x, x)/2 over this.</summary>
    public Vector<double> LeastPivot => _leastPivot[0];

    public void Tabulate(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table) =>
        _layout.Tabulate(arguments, steps, table);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Advance<TLayout>(in Stretch stretch, ref GaussianSum total)
        where TLayout : struct, ITableLayout
    {
        StateLayout.Part[] parts = _layout.Parts;
        int size = _mean.Length;
        for (int point = 0; point < stretch.Slots.Length; point++)
        {
            ref double entry = ref TLayout.Entry(stretch.Table, stretch.Slots[point], EntrySize);
            for (int i = 0; i < parts.Length; i++)
            {
                for (int j = i; j < parts.Length; j++)
                {
                    if (parts[i].Size == 2 && parts[j].Size == 2)
                    {
                        MovePair<TLayout>(ref entry, parts[i], parts[j]);
                    }
                    else
                    {
                        Move<TLayout>(ref entry, parts[i], parts[j]);
                    }
                }
            }

            Vector<double> pivot = stretch.Variances[point], innovation = stretch.Residuals[point];
            for (int state = 0; state < size; state++)
            {
                Vector<double> sum = default;
                foreach (ref readonly StateLayout.Part part in parts.AsSpan())
                {
                    sum += At(_p, (part.First * size) + state);
                }

                At(_c, state) = sum;
            }

            foreach (ref readonly StateLayout.Part part in parts.AsSpan())
            {
                pivot += At(_c, part.First);
                innovation -= At(_mean, part.First);
            }

            Vector<double> inverse = Vector<double>.One / pivot, pull = innovation * inverse;
            At(_leastPivot, 0) = MinNative(At(_leastPivot, 0), pivot);
            total.AddPivot(pivot, stretch.Diagonal);
            total.AddChiSquare(innovation * pull);
            for (int state = 0; state < size; state++)
            {
                At(_mean, state) = MultiplyAddEstimate(At(_c, state), pull, At(_mean, state));
                At(_gain, state) = -At(_c, state) * inverse;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector<double> At(Span<Vector<double>> values, int index) =>
        ref Unsafe.Add(ref MemoryMarshal.GetReference(values), (nuint)(uint)index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MovePair<TLayout>(ref double entry, in StateLayout.Part rows, in StateLayout.Part columns)
        where TLayout : struct, ITableLayout
    {
        int size = _mean.Length, i = rows.First, j = columns.First;
        ref Vector<double> upper = ref At(_p, (i * size) + j), lower = ref Unsafe.Add(ref upper, size);
        var a = Square.Read<TLayout>(ref entry, rows.Field);
        var block = new Square(
            MultiplyAddEstimate(At(_gain, i), At(_c, j), upper),
            MultiplyAddEstimate(At(_gain, i), At(_c, j + 1), Unsafe.Add(ref upper, 1)),
            MultiplyAddEstimate(At(_gain, i + 1), At(_c, j), lower),
            MultiplyAddEstimate(At(_gain, i + 1), At(_c, j + 1), Unsafe.Add(ref lower, 1)));
        Square moved = (a * block).TimesTransposed(Square.Read<TLayout>(ref entry, columns.Field));
        if (i == j)
        {
            var q = Square.Read<TLayout>(ref entry, rows.Field + 4);
            upper = moved.A + q.A;
            lower = Unsafe.Add(ref upper, 1) = moved.B + q.B;
            Unsafe.Add(ref lower, 1) = moved.D + q.D;
            (At(_mean, i), At(_mean, i + 1)) = a.Apply(At(_mean, i), At(_mean, i + 1));
            return;
        }

        ref Vector<double> mirror = ref At(_p, (j * size) + i);
        upper = mirror = moved.A;
        Unsafe.Add(ref upper, 1) = Unsafe.Add(ref mirror, size) = moved.B;
        lower = Unsafe.Add(ref mirror, 1) = moved.C;
        Unsafe.Add(ref lower, 1) = Unsafe.Add(ref mirror, size + 1) = moved.D;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move<TLayout>(ref double entry, in StateLayout.Part rows, in StateLayout.Part columns)
        where TLayout : struct, ITableLayout
    {
        // work[b, a] = Σₖ (Pᵢⱼ − cᵢ cⱼᵀ/S)[a, k] Aⱼ[b, k], and then Pᵢⱼ[a, b] = Σₖ Aᵢ[a, k] work[b, k].
        (int size, int m, int n, int i, int j) = (_mean.Length, rows.Size, columns.Size, rows.First, columns.First);
        for (int a = 0; a < m; a++)
        {
            ref Vector<double> row = ref At(_p, ((i + a) * size) + j);
            for (int k = 0; k < n; k++)
            {
                Unsafe.Add(ref row, k) = MultiplyAddEstimate(At(_gain, i + a), At(_c, j + k), Unsafe.Add(ref row, k));
            }

            for (int b = 0; b < n; b++)
            {
                At(_work, (b * m) + a) = Dot<TLayout>(ref entry, columns.Field + (b * n), ref row, n);
            }
        }

        for (int a = 0; a < m; a++)
        {
            for (int b = i == j ? a : 0; b < n; b++)
            {
                Vector<double> value = Dot<TLayout>(ref entry, rows.Field + (a * m), ref At(_work, b * m), m);
                if (i == j)
                {
                    value += TLayout.Read(ref entry, rows.NoiseField + (a * m) + b);
                }

                At(_p, ((i + a) * size) + j + b) = At(_p, ((j + b) * size) + i + a) = value;
            }
        }

        if (i == j)
        {
            for (int a = 0; a < m; a++)
            {
                At(_work, a) = Dot<TLayout>(ref entry, rows.Field + (a * m), ref At(_mean, i), m);
            }

            for (int a = 0; a < m; a++)
            {
                At(_mean, i + a) = At(_work, a);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Dot<TLayout>(ref double entry, int field, ref Vector<double> values, int count)
        where TLayout : struct, ITableLayout
    {
        Vector<double> sum = TLayout.Read(ref entry, field) * values;
        for (int k = 1; k < count; k++)
        {
            sum = MultiplyAddEstimate(TLayout.Read(ref entry, field + k), Unsafe.Add(ref values, k), sum);
        }

        return sum;
    }
}
