using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NestGp.Kernels;
using NestGp.Numerics;
using static System.Numerics.Vector;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The filter for any sum of processes, or of none. A is block diagonal, and is applied block by block.
/// </summary>
internal readonly ref struct BlockFilter : IFilter
{
    private readonly StateLayout _layout;

    // c = [P h, −v] is a sum of rows of the moments, less y at the end.
    private readonly Span<Vector<double>> _c, _work, _leastPivot;

    public BlockFilter(
        StateLayout layout,
        scoped ReadOnlySpan<Vector<double>> arguments,
        double firstX,
        scoped in Workspace.Scope scratch)
    {
        int size = layout.Dimension, stride = size + 1;
        Span<Vector<double>> all = scratch.Vectors((stride * stride) + 1 + layout.EntrySize);
        all[..(size * stride)].Clear();
        _layout = layout;
        Moments = all[..(size * stride)];
        _c = all.Slice(size * stride, stride);
        _leastPivot = all.Slice(stride * stride, 1);
        _leastPivot[0] = new Vector<double>(double.PositiveInfinity);
        _work = all[((stride * stride) + 1)..];
        foreach (StateLayout.Part part in layout.Parts)
        {
            part.Block.Model.Covariance(arguments[part.Block.Offset..], new Vector<double>(firstX), _work);
            for (int i = 0; i < part.Size; i++)
            {
                _work.Slice(i * part.Size, part.Size).CopyTo(Moments[(((part.First + i) * stride) + part.First)..]);
            }
        }
    }

    public int EntrySize => _layout.EntrySize;

    /// <summary>Subtraction leaves the results a relative error of up to about ε k(x, x)/2 over this.</summary>
    public ref Vector<double> LeastPivot => ref _leastPivot[0];

    /// <summary>The matrix [P, m] by rows, of which only the upper triangle is kept up to date.</summary>
    public Span<Vector<double>> Moments { get; }

    public void Tabulate(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table) =>
        _layout.Tabulate(arguments, steps, table);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Advance<TLayout>(in Stretch stretch, ref GaussianSum total)
        where TLayout : struct, ITableLayout
    {
        ReadOnlySpan<StateLayout.Part> parts = _layout.Parts;
        ref Vector<double> p = ref MemoryMarshal.GetReference(Moments), c = ref MemoryMarshal.GetReference(_c);
        int size = _layout.Dimension, stride = size + 1;
        for (int point = 0; point < stretch.Slots.Length; point++)
        {
            ref double entry = ref TLayout.Entry(stretch.Table, stretch.Slots[point], EntrySize);
            foreach (ref readonly StateLayout.Part part in parts)
            {
                Predict<TLayout>(ref entry, part);
            }

            for (int state = 0; state <= size; state++)
            {
                Vector<double> sum = default;
                foreach (ref readonly StateLayout.Part part in parts)
                {
                    int first = part.First;
                    sum += At(ref p, first <= state ? (first * stride) + state : (state * stride) + first);
                }

                At(ref c, state) = sum;
            }

            Vector<double> pivot = stretch.Variances[point], miss = At(ref c, size) -= stretch.Residuals[point];
            foreach (ref readonly StateLayout.Part part in parts)
            {
                pivot += At(ref c, part.First);
            }

            Vector<double> inverse = Vector<double>.One / pivot;
            LeastPivot = MinNative(LeastPivot, pivot);
            total.AddPivot(pivot, stretch.Diagonal);
            total.AddChiSquare(miss * inverse * miss);
            for (int i = 0; i < size; i++)
            {
                Vector<double> gain = -At(ref c, i) * inverse;
                ref Vector<double> row = ref At(ref p, i * stride);
                for (int j = i; j <= size; j++)
                {
                    At(ref row, j) = MultiplyAddEstimate(gain, At(ref c, j), At(ref row, j));
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector<double> At(ref Vector<double> values, int index) =>
        ref Unsafe.Add(ref values, (nuint)(uint)index);

    /// <summary>Applies a part's A to its columns and its rows of the upper triangle, and adds its Q.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Predict<TLayout>(ref double entry, in StateLayout.Part part)
        where TLayout : struct, ITableLayout
    {
        switch (part.Size)
        {
            case 1:
                Predict<TLayout, Order0>(ref entry, part);
                break;
            case 2:
                Predict<TLayout, Order1>(ref entry, part);
                break;
            case 3:
                Predict<TLayout, Order2>(ref entry, part);
                break;
            case 4:
                Predict<TLayout, Order3>(ref entry, part);
                break;
            default:
                Predict<TLayout, Order4>(ref entry, part);
                break;
        }
    }

    /// <summary>The same, compiled for a size of p + 1 up to four, or else for any size.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private void Predict<TLayout, TOrder>(ref double entry, in StateLayout.Part part)
        where TLayout : struct, ITableLayout
        where TOrder : struct, IMaternOrder
    {
        int n = TOrder.P < 4 ? TOrder.P + 1 : part.Size, stride = _c.Length, first = part.First;
        ref double a = ref Unsafe.Add(ref entry, part.Field * Vector<double>.Count);
        ref Vector<double> top = ref At(ref MemoryMarshal.GetReference(Moments), first);
        ref Vector<double> corner = ref At(ref top, first * stride);
        for (int i = 1; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                At(ref corner, (i * stride) + j) = At(ref corner, (j * stride) + i);
            }
        }

        for (int row = 0; row < first + n; row++)
        {
            Apply<TLayout, TOrder>(ref a, ref At(ref top, row * stride), 1, n);
        }

        for (int column = 0; column < stride - first; column++)
        {
            Apply<TLayout, TOrder>(ref a, ref At(ref corner, column), stride, n);
        }

        for (int i = 0; i < n; i++)
        {
            for (int j = i; j < n; j++)
            {
                At(ref corner, (i * stride) + j) += TLayout.Read(ref a, ((n + i) * n) + j);
            }
        }
    }

    /// <summary>z ← A z, for n elements that lie a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Apply<TLayout, TOrder>(ref double a, ref Vector<double> z, int stride, int n)
        where TLayout : struct, ITableLayout
        where TOrder : struct, IMaternOrder
    {
        ref Vector<double> old = ref MemoryMarshal.GetReference(_work);
        Vector<double> z0 = z, z1 = TOrder.P > 0 ? At(ref z, stride) : default;
        Vector<double> z2 = TOrder.P > 1 ? At(ref z, 2 * stride) : default;
        Vector<double> z3 = TOrder.P > 2 ? At(ref z, 3 * stride) : default;
        for (int k = 4; TOrder.P > 3 && k < n; k++)
        {
            At(ref old, k) = At(ref z, k * stride);
        }

        for (int i = 0; i < n; i++)
        {
            Vector<double> sum = TLayout.Read(ref a, i * n) * z0;
            sum = TOrder.P > 0 ? MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + 1), z1, sum) : sum;
            sum = TOrder.P > 1 ? MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + 2), z2, sum) : sum;
            sum = TOrder.P > 2 ? MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + 3), z3, sum) : sum;
            for (int k = 4; TOrder.P > 3 && k < n; k++)
            {
                sum = MultiplyAddEstimate(TLayout.Read(ref a, (i * n) + k), At(ref old, k), sum);
            }

            At(ref z, i * stride) = sum;
        }
    }
}
