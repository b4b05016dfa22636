using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NestGp.Numerics;

/// <summary>
/// A rectangular matrix in the workspace, in panels as high as a vector is wide: each column of a panel is one aligned
/// vector. It is a view, valid while the scope that holds its elements is open.
/// </summary>
internal readonly unsafe struct Panels
{
    private readonly Vector<double>* _origin;
    private readonly long _stride;

    /// <summary>Whole panels, one after another. The workspace is pinned.</summary>
    public Panels(Span<Vector<double>> vectors, int columns)
        : this(
            (Vector<double>*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(vectors)),
            vectors.Length / columns,
            columns,
            columns)
    {
    }

    /// <summary>A new matrix, not cleared, with its rows rounded up to whole panels.</summary>
    public Panels(scoped in Workspace.Scope scratch, int rows, int columns)
        : this(scratch.Vectors((long)Simd.VectorsFor(rows) * columns), columns)
    {
    }

    private Panels(Vector<double>* origin, int count, int columns, long stride)
    {
        _origin = origin;
        (Count, Columns, _stride) = (count, columns, stride);
    }

    /// <summary>The number of panels.</summary>
    public int Count { get; }

    public int Columns { get; }

    /// <summary>All elements of a matrix that is no <see cref="Slice"/>.</summary>
    public Span<double> Elements => new(_origin, Count * Columns * Simd.Width);

    public Span<Vector<double>> this[int panel] => new(Origin(panel), Columns);

    public Vector<double>* Origin(int panel) => _origin + (panel * _stride);

    /// <summary>A row's first element. The others follow a whole vector apart.</summary>
    public double* Row(int row) => (double*)Origin(row / Simd.Width) + (row % Simd.Width);

    /// <summary>Copies in some rows that lie one after another, and clears the rest of the last panel.</summary>
    public void SetRows(ReadOnlySpan<double> rows)
    {
        for (int row = 0; row * Columns < rows.Length; row++)
        {
            if (row % Simd.Width == 0)
            {
                this[row / Simd.Width].Clear();
            }

            Simd.Scatter(rows.Slice(row * Columns, Columns), this[row / Simd.Width].AsDoubles(), row % Simd.Width);
        }
    }

    /// <summary>Some of the columns.</summary>
    public Panels Slice(int first, int columns) => new(_origin + first, Count, columns, _stride);

    /// <summary>The panels that hold some rows. The first row starts a panel.</summary>
    public Panels Rows(int first, int rows) => new(Origin(first / Simd.Width), Simd.VectorsFor(rows), Columns, _stride);

    /// <summary>this = A Bᵀ.</summary>
    public void SetProduct(Panels a, Panels b)
    {
        for (int panel = 0; panel < Count; panel++)
        {
            this[panel].Clear();
        }

        AddProduct(1, a, b);
    }

    /// <summary>this += factor × A Bᵀ. The columns of this are whole vectors' worth of B's first rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddProduct(double factor, Panels a, Panels b)
    {
        for (int i = 0; i < Count; i += 3)
        {
            Panels rows = Rows(i * Simd.Width, Simd.Width), left = a.Rows(i * Simd.Width, Simd.Width);
            switch (Count - i)
            {
                case 1:
                    rows.AddTiles<IHeight.One>(factor, left, b);
                    break;
                case 2:
                    rows.AddTiles<IHeight.Two>(factor, left, b);
                    break;
                default:
                    rows.AddTiles<IHeight.Three>(factor, left, b);
                    break;
            }
        }
    }

    /// <summary>result += factor × this × values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double factor, ReadOnlySpan<double> values, Span<double> result)
    {
        Span<Vector<double>> sums = result.AsVectors()[..Count];
        values = values[..Columns];
        for (int panel = 0; panel < sums.Length; panel++)
        {
            Vector<double>* column = Origin(panel);
            Vector<double> even = default, odd = default;
            for (int k = 0; k < values.Length; k += 2)
            {
                even = Simd.MulAdd(column[k], new(values[k]), even);
                odd = Simd.MulAdd(column[k + 1], new(values[k + 1]), odd);
            }

            sums[panel] = Simd.MulAdd(even + odd, new(factor), sums[panel]);
        }
    }

    /// <summary>this = Aᵀ, both being whole vectors wide.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetTranspose(Panels a)
    {
        for (int panel = 0; panel < Count; panel++)
        {
            double* target = (double*)Origin(panel);
            for (int other = 0; other < a.Count; other++)
            {
                double* source = (double*)(a.Origin(other) + (panel * Simd.Width));
                for (int column = 0; column < Simd.Width; column++, source++, target += Simd.Width)
                {
                    for (int lane = 0; lane < Vector<double>.Count; lane++)
                    {
                        target[lane] = source[lane * Vector<double>.Count];
                    }
                }
            }
        }
    }

    /// <summary>The first panels of a product, four columns at a time, or two where a vector has two lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void AddTiles<THeight>(double factor, Panels a, Panels b)
        where THeight : struct, IHeight
    {
        Vector<double>* a0 = a.Origin(0), a1 = a.Origin(1), a2 = a.Origin(2);
        nint depth = a.Columns;
        for (int j = 0; j < Columns; j += Math.Min(4, Vector<double>.Count))
        {
            double* row = (double*)b.Origin(j / Vector<double>.Count) + (j % Vector<double>.Count);
            Triple<THeight> c0 = default, c1 = default, c2 = default, c3 = default;
            for (nint k = 0; k < depth; k++, row += Vector<double>.Count)
            {
                var column = Triple<THeight>.Load(a0, a1, a2, k);
                c0 = c0.Plus(column, new(row[0]));
                c1 = c1.Plus(column, new(row[1]));
                if (Vector<double>.Count > 2)
                {
                    c2 = c2.Plus(column, new(row[2]));
                    c3 = c3.Plus(column, new(row[3]));
                }
            }

            AddColumn(j, c0, factor);
            AddColumn(j + 1, c1, factor);
            if (Vector<double>.Count > 2)
            {
                AddColumn(j + 2, c2, factor);
                AddColumn(j + 3, c3, factor);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddColumn<THeight>(int column, Triple<THeight> values, double factor)
        where THeight : struct, IHeight
    {
        Vector<double>* a = Origin(0), b = Origin(1), c = Origin(2);
        Triple<THeight>.Load(a, b, c, column).Plus(values, new(factor)).Store(a, b, c, column);
    }
}
