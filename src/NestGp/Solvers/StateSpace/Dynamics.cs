using System.Numerics;
using NestGp.Kernels;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The joint state's prior and transitions along ascending places, for one set of arguments. Transitions are computed
/// a window at a time, with a step in each lane, so a pass in either direction needs no more memory.
/// </summary>
internal ref struct Dynamics
{
    private const int Window = 32;

    private readonly StateLayout _layout;
    private readonly ReadOnlySpan<double> _x;
    private readonly Span<Vector<double>> _arguments, _lengths, _ends, _table;
    private readonly Span<double> _block, _vector;
    private int _window = -1;

    public Dynamics(
        StateLayout layout,
        scoped ReadOnlySpan<double> arguments,
        ReadOnlySpan<double> x,
        scoped in Workspace.Scope scratch)
    {
        _layout = layout;
        _x = x;
        _arguments = Broadcast.Each(arguments, scratch.Vectors(arguments.Length));
        _lengths = scratch.Vectors(Window / Simd.Width);
        _ends = scratch.Vectors(_lengths.Length);
        _table = scratch.Vectors(_lengths.Length * layout.EntrySize);
        _block = scratch.Doubles(layout.EntrySize);
        _vector = scratch.Doubles(layout.Dimension);
    }

    public readonly int Size => _layout.Dimension;

    public readonly int Count => _x.Length;

    /// <summary>The g for which gᵀz is a derivative of the process, or of one term of it: (Fⁿ)ᵀ h.</summary>
    public readonly void Functional(int derivative, int? term, Span<double> g)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> drift = scratch.Vectors(_layout.EntrySize);
        g.Clear();
        foreach (StateLayout.Part part in _layout.Parts)
        {
            Span<double> own = g.Slice(part.First, part.Size);
            own[0] = term is null || term == part.Term ? 1 : 0;
            for (int n = 0; n < derivative; n++)
            {
                part.Block.Model.Drift(_arguments[part.Block.Offset..], drift);
                own.CopyTo(_vector);
                SmallMatrix.TransposedProduct(Lane(drift, 0, part.Size), part.Size, _vector[..part.Size], own);
            }
        }
    }

    /// <summary>
    /// Writes the blocks of a root of the covariance that a place adds to the state: Q, or the prior at the first
    /// place. The elements outside the blocks are left alone.
    /// </summary>
    public void NoiseRoot(int place, Span<double> root, int stride)
    {
        foreach (StateLayout.Part part in _layout.Parts)
        {
            Span<double> covariance = place == 0 ? Prior(part) : Matrix(place, part.NoiseField, part.Size);
            SmallMatrix.Root(covariance, part.Size, root[(part.First * (stride + 1))..], stride);
        }
    }

    /// <summary>Multiplies the first columns of a matrix by the A that leads to a place, or by its transpose.</summary>
    public void Move(int place, Span<double> matrix, int stride, int columns, bool transposed = false)
    {
        foreach (StateLayout.Part part in _layout.Parts)
        {
            ReadOnlySpan<double> a = Matrix(place, part.Field, part.Size);
            Span<double> old = _vector[..part.Size], rows = matrix[(part.First * stride)..];
            (int down, int across) = transposed ? (1, part.Size) : (part.Size, 1);
            for (int column = 0; column < columns; column++)
            {
                for (int i = 0; i < old.Length; i++)
                {
                    old[i] = rows[(i * stride) + column];
                }

                for (int i = 0; i < old.Length; i++)
                {
                    double sum = 0;
                    for (int k = 0; k < old.Length; k++)
                    {
                        sum += a[(i * down) + (k * across)] * old[k];
                    }

                    rows[(i * stride) + column] = sum;
                }
            }
        }
    }

    /// <summary>Writes the A that leads to a place, for one part after another.</summary>
    public void CopyTransition(int place, scoped Span<double> target)
    {
        foreach (StateLayout.Part part in _layout.Parts)
        {
            Matrix(place, part.Field, part.Size).CopyTo(target[(part.Field / 2)..]);
        }
    }

    private readonly Span<double> Prior(StateLayout.Part part)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> p = scratch.Vectors(part.Size * part.Size);
        part.Block.Model.Covariance(_arguments[part.Block.Offset..], new Vector<double>(_x[0]), p);
        return Lane(p, 0, part.Size);
    }

    private Span<double> Matrix(int place, int field, int size)
    {
        (int window, int slot) = Math.DivRem(place, Window);
        if (window != _window)
        {
            _window = window;
            int start = window * Window, vectors = Simd.VectorsFor(Math.Min(Window, _x.Length - start));
            for (int i = 0; i < vectors * Simd.Width; i++)
            {
                int end = Math.Min(start + i, _x.Length - 1);
                (_lengths.AsDoubles()[i], _ends.AsDoubles()[i]) = (_x[end] - _x[Math.Max(end - 1, 0)], _x[end]);
            }

            _layout.Tabulate(_arguments, new Steps(_lengths[..vectors], _ends[..vectors]), _table);
        }

        return Lane(_table[((slot / Simd.Width * _layout.EntrySize) + field)..], slot % Simd.Width, size);
    }

    /// <summary>One lane of a square matrix, in a buffer that the next call overwrites.</summary>
    private readonly Span<double> Lane(scoped Span<Vector<double>> matrix, int lane, int size)
    {
        Span<double> block = _block[..(size * size)];
        ReadOnlySpan<double> values = matrix.AsDoubles();
        for (int i = 0; i < block.Length; i++)
        {
            block[i] = values[(i * Simd.Width) + lane];
        }

        return block;
    }
}
