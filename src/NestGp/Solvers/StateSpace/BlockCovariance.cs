using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;
using static System.Numerics.Vector;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// P for any sum of processes, in the workspace. A is block diagonal, and is applied block by block.
/// </summary>
internal readonly unsafe struct BlockCovariance : IStateCovariance<BlockCovariance, ManyStates>
{
    private readonly StateLayout.Part[] _parts;

    // P by rows, of which only the upper triangle is kept up to date. After it lie P h, the largest 1/S, and room
    // for one part's prior or one old column.
    private readonly Vector<double>* _p;

    public BlockCovariance(
        StateLayout layout, ReadOnlySpan<Vector<double>> arguments, Vector<double> firstX, in Workspace.Scope scratch)
    {
        (_parts, Size, EntrySize) = (layout.Parts, layout.Dimension, layout.EntrySize);
        Span<Vector<double>> all = scratch.Vectors((Size * (Size + 1)) + 1 + EntrySize), prior = all[^EntrySize..];
        all.Clear();
        _p = (Vector<double>*)Unsafe.AsPointer(ref all[0]);
        foreach (StateLayout.Part part in _parts)
        {
            part.Block.Model.Covariance(arguments[part.Block.Offset..], firstX, prior);
            for (int i = 0; i < part.Size; i++)
            {
                prior.Slice(i * part.Size, part.Size).CopyTo(all[(((part.First + i) * Size) + part.First)..]);
            }
        }
    }

    public int Size { get; }

    public int EntrySize { get; }

    public ReadOnlySpan<Vector<double>> Elements => new(_p, Size * Size);

    /// <summary>The largest 1/S. Subtraction leaves a relative error of up to about ε k(x, x)/2 times this.</summary>
    public ref Vector<double> LargestInverse => ref _p[Size * (Size + 1)];

    [MethodImpl(AggressiveInlining)]
    public void CopyTo(ref BlockCovariance target) => target = this;

    [MethodImpl(AggressiveInlining)]
    public void Predict<TLayout>(ref double entry)
        where TLayout : struct, ITableLayout
    {
        foreach (ref readonly StateLayout.Part part in _parts.AsSpan())
        {
            switch (part.Size)
            {
                case 1:
                    Predict<TLayout, Order0>(ref entry, part, _p, Size);
                    break;
                case 2:
                    Predict<TLayout, Order1>(ref entry, part, _p, Size);
                    break;
                case 3:
                    Predict<TLayout, Order2>(ref entry, part, _p, Size);
                    break;
                case 4:
                    Predict<TLayout, Order3>(ref entry, part, _p, Size);
                    break;
                default:
                    Predict<TLayout, Order4>(ref entry, part, _p, Size);
                    break;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Move<TLayout>(ref double entry, ref ManyStates z)
        where TLayout : struct, ITableLayout
    {
        Vector<double>* old = Room(_p, Size);
        foreach (ref readonly StateLayout.Part part in _parts.AsSpan())
        {
            ref double a = ref Unsafe.Add(ref entry, part.Field * Vector<double>.Count);
            if (part.Size == 2)
            {
                Square.Read<TLayout>(ref a, 0).Apply(ref z.Z[part.First], ref z.Z[part.First + 1]);
                continue;
            }

            for (int k = 0; k < part.Size; k++)
            {
                old[k] = z.Z[part.First + k];
            }

            for (int i = 0, field = 0; i < part.Size; i++)
            {
                Vector<double> sum = default;
                for (int k = 0; k < part.Size; k++)
                {
                    sum = MultiplyAddEstimate(TLayout.Read(ref a, field++), old[k], sum);
                }

                z.Z[part.First + i] = sum;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    public Vector<double> Observe(ref ManyStates z)
    {
        Vector<double> sum = default;
        foreach (ref readonly StateLayout.Part part in _parts.AsSpan())
        {
            sum += z.Z[part.First];
        }

        return sum;
    }

    [MethodImpl(AggressiveInlining)]
    public void Cross(ref ManyStates c)
    {
        c.Load(_p + (Size * Size), Size);
        for (int state = 0; state < Size; state++)
        {
            Vector<double> sum = default;
            foreach (ref readonly StateLayout.Part part in _parts.AsSpan())
            {
                sum += _p[part.First <= state ? (part.First * Size) + state : (state * Size) + part.First];
            }

            c.Z[state] = sum;
        }
    }

    [MethodImpl(AggressiveInlining)]
    public void Condition(ref ManyStates c, Vector<double> noise, Vector<double> inverse)
    {
        LargestInverse = MaxNative(LargestInverse, inverse);
        Vector<double>* row = _p;
        for (nint i = 0; i < Size; i++, row += Size)
        {
            Vector<double> gain = -c.Z[i] * inverse;
            for (nint j = i; j < Size; j++)
            {
                row[j] = MultiplyAddEstimate(gain, c.Z[j], row[j]);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector<double>* Room(Vector<double>* p, nint size) => p + (size * (size + 1)) + 1;

    /// <summary>
    /// Applies a part's A to its columns and its rows of the upper triangle, and adds its Q. It is compiled for a size
    /// of p + 1 up to four, or else for any size.
    /// </summary>
    [MethodImpl(NoInlining | AggressiveOptimization)]
    private static void Predict<TLayout, TOrder>(
        ref double entry, in StateLayout.Part part, Vector<double>* p, nint size)
        where TLayout : struct, ITableLayout
        where TOrder : struct, IMaternOrder
    {
        int n = TOrder.P < 4 ? TOrder.P + 1 : part.Size, first = part.First;
        ref double a = ref Unsafe.Add(ref entry, part.Field * Vector<double>.Count);
        Vector<double>* top = p + first, corner = top + (first * size), old = Room(p, size);
        for (int i = 1; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                corner[(i * size) + j] = corner[(j * size) + i];
            }
        }

        for (int row = 0; row < first + n; row++)
        {
            Apply<TLayout, TOrder>(ref a, top + (row * size), 1, n, old);
        }

        for (int column = 0; column < size - first; column++)
        {
            Apply<TLayout, TOrder>(ref a, corner + column, size, n, old);
        }

        for (int i = 0; i < n; i++)
        {
            for (int j = i; j < n; j++)
            {
                corner[(i * size) + j] += TLayout.Read(ref a, ((n + i) * n) + j);
            }
        }
    }

    /// <summary>z ← A z, for n elements that lie a stride apart.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Apply<TLayout, TOrder>(ref double a, Vector<double>* z, nint stride, int n, Vector<double>* old)
        where TLayout : struct, ITableLayout
        where TOrder : struct, IMaternOrder
    {
        Vector<double> z0 = z[0], z1 = TOrder.P > 0 ? z[stride] : default;
        Vector<double> z2 = TOrder.P > 1 ? z[2 * stride] : default, z3 = TOrder.P > 2 ? z[3 * stride] : default;
        for (int k = 4; TOrder.P > 3 && k < n; k++)
        {
            old[k] = z[k * stride];
        }

        for (int i = 0; i < n; i++)
        {
            Vector<double> sum = TLayout.Read(ref a, i * n) * z0;
            sum = TOrder.P > 0 ? MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + 1), z1, sum) : sum;
            sum = TOrder.P > 1 ? MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + 2), z2, sum) : sum;
            sum = TOrder.P > 2 ? MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + 3), z3, sum) : sum;
            for (int k = 4; TOrder.P > 3 && k < n; k++)
            {
                sum = MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + k), old[k], sum);
            }

            z[i * stride] = sum;
        }
    }
}
