using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.StateSpace;
using static NestGp.Numerics.Simd;
using Lanes = System.Numerics.Vector<double>;

namespace NestGp.Solvers.Inverses;

/// <summary>
/// A Kalman filter and disturbance smoother (de Jong 1989) with one row of arguments in each lane, which leaves a
/// record of each point for <see cref="ChainInverse"/>. Forwards, a point has the innovation v, the pivot S, the gain
/// k = P h/S, c = Aᵀh and Φ = A − k cᵀ. Backwards, (Λ r)ᵢ = v/S − kᵀρ, Λᵢᵢ = 1/S + kᵀN k and g = c/S − ΦᵀN k, and then
/// ρ ← Φᵀρ + c v/S and N ← ΦᵀN Φ + c cᵀ/S.
/// </summary>
internal sealed unsafe class ChainSmoother
{
    // A record holds these three numbers, and from Vectors on k, g and Φ by rows. On the way forwards, v/S, 1/S and c
    // stand in the places of the pull, the diagonal and g.
    public const int Pull = 0, Diagonal = 1, Variance = 2, Vectors = 3;

    private readonly Block _block;
    private readonly StateLayout _layout;
    private readonly Schedule _schedule;

    /// <summary>The states whose sum is the process.</summary>
    private readonly int[] _observed;

    private ChainSmoother(Block block, StateLayout layout)
    {
        (_block, _layout) = (block, layout);
        _schedule = Schedule.Of(block.Data, share: block.Kernel.Function.IsStationary);
        _observed = [.. layout.Parts.Select(part => part.First)];
    }

    /// <summary>Rough seconds for one row of a full batch.</summary>
    public double Cost => _block.Data.Count * (8e-9 + (8e-10 * Size * Size * (Size + 1)));

    private int Size => _layout.Dimension;

    public static int RecordSize(int size) => Vectors + (size * (size + 2));

    /// <summary>Null unless the state-space solver takes the block, and every point observes the same states.</summary>
    public static ChainSmoother? TryCreate(Block block) =>
        StateSpaceSolver.TryCreate(block) is not null && SharedStates.Of(block) is null
            && StateLayout.Of(block.Kernel.Function) is { Dimension: > 0 } layout
            ? new ChainSmoother(block, layout)
            : null;

    /// <summary>Room for the records. Give each lane its data with <see cref="Load"/>.</summary>
    public Span<Lanes> Records(scoped in Workspace.Scope scratch) =>
        scratch.Vectors(((long)_block.Data.Count * RecordSize(Size)) + (2 * Size));

    /// <summary>Writes one lane's residuals, noise variances, and what a point that is passed over gets more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(
        Span<Lanes> records,
        int lane,
        ReadOnlySpan<double> residuals,
        ReadOnlySpan<double> variances,
        ReadOnlySpan<double> extra)
    {
        double* record = (double*)Unsafe.AsPointer(ref records[0]) + lane;
        for (int i = 0, count = _block.Data.Count, stride = RecordSize(Size) * Width; i < count; i++, record += stride)
        {
            (record[Pull * Width], record[Diagonal * Width], record[Variance * Width]) =
                (residuals[i], extra[i], variances[i]);
        }
    }

    /// <summary>Filters and smooths.</summary>
    /// <param name="arguments">The rows, one in each lane.</param>
    /// <param name="gate">A point gets its extra variance if that lowers its v²/S by more than this.</param>
    /// <param name="records">The loaded records.</param>
    /// <returns>Each lane's log density under the variances that it took; −∞ where K is singular.</returns>
    public Lanes Run(ReadOnlySpan<Lanes> arguments, Lanes gate, Span<Lanes> records)
    {
        using var scratch = Workspace.Open();
        int size = Size, square = size * size, entry = 2 * square;
        Span<Lanes> lengths = scratch.Vectors(Schedule.MostSteps), ends = scratch.Vectors(Schedule.MostSteps);
        Span<Lanes> parts = scratch.Vectors(Schedule.MostSteps * _layout.EntrySize);
        Span<Lanes> table = _observed.Length == 1 ? parts : scratch.Vectors(Schedule.MostSteps * entry);
        Span<Lanes> state = scratch.Vectors((2 * square) + (3 * size)), bounds = records[^(2 * size)..];
        table.Clear();
        state.Clear();
        bounds.Clear();
        foreach (StateLayout.Part part in _layout.Parts)
        {
            part.Block.Model.Covariance(arguments[part.Block.Offset..], new(_block.Data.Points.X[0]), parts);
            Place(part, parts, state);
        }

        // A filter's rounding error does not grow with the number of points, as a dense pivot's does.
        var sum = new GaussianSum(1);
        fixed (Lanes* first = records, transitions = table, work = state, largest = bounds)
        {
            foreach (Schedule.Run run in _schedule.Runs)
            {
                if (run.Steps > 0)
                {
                    RowInEachLane.Pack(_schedule.Lengths, run, lengths, out _);
                    RowInEachLane.Pack(_schedule.Ends, run, ends, out _);
                    Tabulate(
                        arguments, new Steps(lengths[..run.Steps], ends[..run.Steps]), run.FirstSlot, parts, table);
                }

                Lanes* record = first + ((long)run.FirstPoint * RecordSize(size));
                ReadOnlySpan<byte> slots = _schedule.Slots.AsSpan(run.FirstPoint, run.Points);
                if (_layout.Parts is [{ Size: 2 }])
                {
                    PairSmoother.Filter(slots, transitions, gate, record, work, largest, ref sum);
                }
                else
                {
                    Filter(slots, transitions, gate, record, work, largest, ref sum);
                }
            }

            state.Clear();
            if (size == 2)
            {
                PairSmoother.Smooth(first, _block.Data.Count, largest + size);
            }
            else
            {
                Smooth(first, work, largest + size);
            }
        }

        Lanes density =
            -0.5 * (sum.ChiSquare + sum.LogDeterminant + new Lanes(_block.Data.Count * GaussianSum.LogTwoPi));
        return Vector.ConditionalSelect(sum.Open, density, new(double.NegativeInfinity));
    }

    /// <summary>One lane of what <see cref="Run"/> has left.</summary>
    public ChainInverse Inverse(Span<Lanes> records, int lane, double logDensity) => new(
        (double*)Unsafe.AsPointer(ref records[0]) + lane,
        (double*)Unsafe.AsPointer(ref records[^(2 * Size)]) + lane,
        _block.Data.Count,
        Size)
    {
        LogDensity = logDensity,
    };

    /// <summary>
    /// Decides a point's noise variance, adds the point to the sums, and writes v/S, 1/S and the noise.
    /// </summary>
    /// <param name="record">The point's record.</param>
    /// <param name="mean">The prediction of the process.</param>
    /// <param name="variance">Its variance.</param>
    /// <param name="gate">See <see cref="Run"/>.</param>
    /// <param name="sum">The sums.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static (Lanes Pull, Lanes Inverse) Observe(
        Lanes* record, Lanes mean, Lanes variance, Lanes gate, ref GaussianSum sum)
    {
        Lanes innovation = record[Pull] - mean, extra = record[Diagonal];
        Lanes narrow = variance + record[Variance], wide = narrow + extra;

        // Both divisions are made, so that neither has to wait for the decision.
        Lanes ifNarrow = Lanes.One / narrow, ifWide = Lanes.One / wide;
        Vector<long> passed = Vector.GreaterThan(innovation * innovation * (ifNarrow - ifWide), gate);
        Lanes inverse = Vector.ConditionalSelect(passed, ifWide, ifNarrow);
        sum.AddPivotAbove(Vector.ConditionalSelect(passed, wide, narrow), sum.Threshold(variance));
        sum.AddChiSquare(innovation * innovation * inverse);
        record[Pull] = innovation * inverse;
        record[Diagonal] = inverse;
        record[Variance] += extra & Vector.AsVectorDouble(passed);
        return (innovation * inverse, inverse);
    }

    /// <summary>Copies a part's square matrix to its place on the diagonal of the joint one.</summary>
    private void Place(StateLayout.Part part, ReadOnlySpan<Lanes> own, Span<Lanes> joint)
    {
        for (int a = 0; a < part.Size; a++)
        {
            own.Slice(a * part.Size, part.Size).CopyTo(joint[(((part.First + a) * Size) + part.First)..]);
        }
    }

    /// <summary>Writes the joint A and Q of some steps, from a slot of the table on.</summary>
    private void Tabulate(ReadOnlySpan<Lanes> arguments, Steps steps, int slot, Span<Lanes> parts, Span<Lanes> table)
    {
        _layout.Tabulate(arguments, steps, parts[(slot * _layout.EntrySize)..]);
        for (int step = slot, square = Size * Size; step < slot + steps.Count && _observed.Length > 1; step++)
        {
            foreach (StateLayout.Part part in _layout.Parts)
            {
                Place(part, parts[((step * _layout.EntrySize) + part.Field)..], table[(2 * step * square)..]);
                Span<Lanes> noise = parts[((step * _layout.EntrySize) + part.NoiseField)..];
                Place(part, noise, table[(((2 * step) + 1) * square)..]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Filter(
        ReadOnlySpan<byte> slots,
        Lanes* table,
        Lanes gate,
        Lanes* record,
        Lanes* p,
        Lanes* largest,
        ref GaussianSum sum)
    {
        nint size = Size, square = size * size;
        Lanes* product = p + square, mean = product + square, moved = mean + size, cross = moved + size;
        foreach (byte slot in slots)
        {
            Lanes* a = table + (2 * slot * square), q = a + square;
            Lanes* gain = record + Vectors, c = gain + size, phi = c + size;
            for (nint i = 0; i < size; i++)
            {
                moved[i] = Dot(a + (i * size), mean, size);
                for (nint j = 0; j < size; j++)
                {
                    product[(i * size) + j] = Dot(a + (i * size), p + (j * size), size);
                }
            }

            for (nint i = 0; i < size; i++)
            {
                for (nint j = 0; j <= i; j++)
                {
                    p[(i * size) + j] = p[(j * size) + i] =
                        Dot(product + (i * size), a + (j * size), size) + q[(i * size) + j];
                }

                largest[i] = Vector.MaxNative(largest[i], p[i * (size + 1)]);
            }

            for (nint i = 0; i < size; i++)
            {
                (cross[i], c[i]) = (Observed(p + i, size), Observed(a + i, size));
            }

            Observe(record, Observed(moved, 1), Observed(cross, 1), gate, ref sum);
            for (nint i = 0; i < size; i++)
            {
                Lanes k = gain[i] = cross[i] * record[Diagonal];
                mean[i] = MulAdd(cross[i], record[Pull], moved[i]);
                for (nint j = 0; j < size; j++)
                {
                    p[(i * size) + j] = MulAdd(cross[i] * cross[j], -record[Diagonal], p[(i * size) + j]);
                    phi[(i * size) + j] = MulAdd(-k, c[j], a[(i * size) + j]);
                }
            }

            record += RecordSize((int)size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Smooth(Lanes* first, Lanes* n, Lanes* largest)
    {
        nint size = Size, square = size * size, stride = RecordSize(Size);
        Lanes* product = n + square, rho = product + square, moved = rho + size, nk = moved + size;
        for (Lanes* record = first + ((_block.Data.Count - 1) * stride); record >= first; record -= stride)
        {
            Lanes* gain = record + Vectors, c = gain + size, phi = c + size;
            Lanes pull = record[Pull], inverse = record[Diagonal];
            for (nint i = 0; i < size; i++)
            {
                nk[i] = Dot(n + (i * size), gain, size);
                moved[i] = MulAdd(c[i], pull, Dot(phi + i, size, rho, size));
                for (nint j = 0; j < size; j++)
                {
                    product[(i * size) + j] = Dot(phi + i, size, n + (j * size), size);
                }
            }

            (record[Pull], record[Diagonal]) = (pull - Dot(gain, rho, size), inverse + Dot(gain, nk, size));
            for (nint i = 0; i < size; i++)
            {
                for (nint j = 0; j <= i; j++)
                {
                    n[(i * size) + j] = n[(j * size) + i] =
                        MulAdd(c[i] * c[j], inverse, Dot(phi + j, size, product + (i * size), size));
                }
            }

            for (nint i = 0; i < size; i++)
            {
                (rho[i], c[i]) = (moved[i], (c[i] * inverse) - Dot(phi + i, size, nk, size));
                largest[i] = Vector.MaxNative(largest[i], n[i * (size + 1)]);
            }
        }
    }

    /// <summary>hᵀz, for a z whose elements are a stride apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Observed(Lanes* z, nint stride)
    {
        Lanes sum = default;
        foreach (int state in _observed)
        {
            sum += z[state * stride];
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Dot(Lanes* left, Lanes* right, nint size) => Dot(left, 1, right, size);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Dot(Lanes* left, nint stride, Lanes* right, nint size)
    {
        Lanes sum = *left * *right;
        for (nint i = 1; i < size; i++)
        {
            sum = MulAdd(left[i * stride], right[i], sum);
        }

        return sum;
    }
}
