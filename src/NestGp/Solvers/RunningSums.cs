using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>
/// The sums of <see cref="RightSides"/> in each lane, as a factorisation K = L Lᵀ proceeds: RᵀK⁻¹R = ZᵀZ with
/// Z = L⁻¹R. It is valid while the scope that it was made in is open.
/// </summary>
internal unsafe struct RunningSums
{
    /// <summary>The pivots and the first side, which every factorisation carries along in registers.</summary>
    public GaussianSum First;

    private readonly RightSides _sides;
    private readonly double _contour;

    // The sums so far, and then those that each closed lane ended with.
    private readonly Vector<double>* _sums;
    private Vector<long> _stopped;

    public RunningSums(scoped in Workspace.Scope scratch, RightSides sides, in Tolerance tolerance)
    {
        (_sides, _contour) = (sides, tolerance.StopsEarly ? tolerance.Contour : double.NegativeInfinity);
        _sums = (Vector<double>*)Unsafe.AsPointer(ref scratch.Vectors(2 * sides.SumCount)[0]);
        Restart();
    }

    /// <summary>Only <see cref="First"/>, for a factorisation of so many points that never stops early.</summary>
    public RunningSums(int points) =>
        (First, _sides, _contour) = (new GaussianSum(points), null!, double.NegativeInfinity);

    public readonly int Sides => _sides.Count;

    public readonly bool MayStop => _contour > double.NegativeInfinity;

    /// <summary>The lower triangle of ZᵀZ from its second row on.</summary>
    public readonly Span<Vector<double>> Others => new(_sums + 2, _sides.SumCount - 2);

    public void Restart()
    {
        (First, _stopped) = (new GaussianSum(_sides.Observations.Count), default);
        if (Sides > 1)
        {
            Others.Clear();
        }
    }

    /// <summary>Adds some points of Z to <see cref="Others"/>. Its sides lie one after another in the span.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Add(ReadOnlySpan<Vector<double>> whitened, int length, int start, int end)
    {
        Vector<double>* sum = _sums + 2;
        for (int a = 1; a < Sides; a++)
        {
            ReadOnlySpan<Vector<double>> left = whitened.Slice((a * length) + start, end - start);
            for (int b = 0; b <= a; b++)
            {
                ReadOnlySpan<Vector<double>> right = whitened.Slice((b * length) + start, left.Length);
                Vector<double> total = *sum;
                for (int i = 0; i < left.Length; i++)
                {
                    total = Simd.MulAdd(left[i], right[i], total);
                }

                *sum++ = total;
            }
        }
    }

    /// <summary>
    /// The same, with the same bits, for one row whose sides are as <see cref="RightSides.Take"/> gives.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void Add(ReadOnlySpan<double> first, Panels others, int start, int end)
    {
        Vector<double>* sum = _sums + 2;
        for (int a = 0; a < Sides - 1; a++, sum += a + 1)
        {
            double* left = others.Row(a);
            for (int b = 0; b <= a; b++)
            {
                // The product with the first side shares a loop with that of the diagonal, to overlap their chains.
                double* right = others.Row(b);
                double total = sum[b + 1][0], cross = sum[0][0];
                for (int i = start; i < end; i++)
                {
                    total = double.MultiplyAddEstimate(left[i * Simd.Width], right[i * Simd.Width], total);
                    cross = b < a ? cross : double.MultiplyAddEstimate(left[i * Simd.Width], first[i], cross);
                }

                (sum[0], sum[b + 1]) = (new(cross), new(total));
            }
        }
    }

    /// <summary>
    /// Closes the lanes that cannot reach the contour, and says whether none is left. No pivot to come is smaller
    /// than the least noise variance, which bounds ln det K from below. A closed lane keeps the sums that it has then,
    /// so its value does not depend on how long the others go on.
    /// </summary>
    public bool IsSettled(int pointsDone, Vector<double> logLeastNoise)
    {
        if (MayStop)
        {
            int size = _sides.SumCount;
            _sums[0] = First.LogDeterminant + (logLeastNoise * (_sides.Observations.Count - pointsDone));
            _sums[1] = First.ChiSquare;
            Vector<double> bound = _sides.LogDensity(new ReadOnlySpan<Vector<double>>(_sums, size));
            Vector<long> below = First.Open & Vector.LessThan(bound, new Vector<double>(_contour));
            for (int i = 0; i < size; i++)
            {
                _sums[size + i] = Vector.ConditionalSelect(below, _sums[i], _sums[size + i]);
            }

            _stopped |= below;
            First.Close(below);
        }

        return First.Open == Vector<long>.Zero;
    }

    /// <summary>Writes the sums of as many lanes as fit, row by row. ln det K is +∞ where K is singular.</summary>
    public readonly void CopyTo(Span<double> rows)
    {
        int size = _sides.SumCount;
        _sums[0] = Vector.ConditionalSelect(First.Open, First.LogDeterminant, new(double.PositiveInfinity));
        _sums[1] = First.ChiSquare;
        for (int i = 0; i < size && _stopped != Vector<long>.Zero; i++)
        {
            _sums[i] = Vector.ConditionalSelect(_stopped, _sums[size + i], _sums[i]);
        }

        for (int i = 0, end = Math.Min(rows.Length, size * Simd.Width); i < size; i++)
        {
            double* lane = (double*)(_sums + i);
            for (int at = i; at < end; at += size)
            {
                rows[at] = *lane++;
            }
        }
    }
}
