using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NestGp.Numerics;

/// <summary>
/// Scratch memory of one thread, shared by all models. It is handed out like a stack, pinned, aligned to a cache
/// line and not cleared. It grows to the largest need and then allocates no more.
/// </summary>
internal sealed class Workspace
{
    private const int Line = 8;
    private const int SmallestChunk = 1 << 13;

    [ThreadStatic]
    private static Workspace? _current;

    private readonly List<double[]> _chunks = [[]];
    private double[] _matrix = [];
    private Position _top;

    /// <summary>The most doubles that one request can get.</summary>
    public static int LargestRequest => Array.MaxLength - Line;

    /// <summary>The bytes that scratch memory may take on all threads together.</summary>
    public static double Budget => 0.8 * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>Opens a scope. What is taken from it is valid until it is disposed.</summary>
    public static Scope Open() => new(_current ??= new Workspace());

    private static double[] Allocate(long count, long wanted, double held)
    {
        if (count > LargestRequest || (count > SmallestChunk && 8 * (count + held) > Budget))
        {
            throw new InputException(FormattableString.Invariant(
                $"This needs over {8e-9 * (count + held):F1} GB of memory, which is too much: use fewer points."));
        }

        return GC.AllocateUninitializedArray<double>((int)Math.Min(wanted, LargestRequest) + Line, pinned: true);
    }

    private static unsafe Span<double> Aligned(double[] pinned, int start, int count)
    {
        nint address = (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(pinned));
        return pinned.AsSpan((int)((-address & 63) >> 3) + start, count);
    }

    private Span<double> Take(long count)
    {
        long rounded = (count + Line - 1) & -Line;
        if (_top.Used + rounded + Line > _chunks[_top.Chunk].Length)
        {
            NextChunk(rounded);
        }

        Span<double> taken = Aligned(_chunks[_top.Chunk], _top.Used, (int)count);
        _top.Used += (int)rounded;
        return taken;
    }

    private void NextChunk(long count)
    {
        int next = _top.Chunk + 1;
        if (next == _chunks.Count)
        {
            _chunks.Add([]);
        }

        if (_chunks[next].Length < count + Line)
        {
            long held = 0;
            for (int i = 0; i < next; i++)
            {
                held += _chunks[i].Length;
            }

            _chunks[next] = Allocate(count, Math.Max(count, Math.Clamp(held, SmallestChunk, 1 << 22)), held);
        }

        (_top.Chunk, _top.Used) = (next, 0);
    }

    private Span<double> TakeMatrix(long count)
    {
        if (_top.MatrixTaken)
        {
            return Take(count);
        }

        if (_matrix.Length < count + Line)
        {
            // Bands come in many widths, so leave room to grow rather than replace the array for each.
            long wanted = Math.Max(count, _matrix.Length * 5L / 4);
            _matrix = [];
            _matrix = Allocate(count, wanted, 0);
        }

        _top.MatrixTaken = true;
        return Aligned(_matrix, 0, (int)count);
    }

    public readonly ref struct Scope(Workspace owner)
    {
        private readonly Position _start = owner._top;

        public Span<double> Doubles(long count) => owner.Take(count);

        public Span<Vector<double>> Vectors(long count) => AsVectors(owner.Take(count * Vector<double>.Count));

        public Span<T> Of<T>(int count)
            where T : unmanaged =>
            MemoryMarshal.Cast<double, T>(owner.Take((((long)count * Unsafe.SizeOf<T>()) + 7) / 8))[..count];

        /// <summary>The thread's one large matrix, kept apart so that all solvers reuse the same array.</summary>
        public Span<Vector<double>> Matrix(long vectors) => AsVectors(owner.TakeMatrix(vectors * Vector<double>.Count));

        public void Dispose() => owner._top = _start;

        private static Span<Vector<double>> AsVectors(Span<double> span) =>
            MemoryMarshal.Cast<double, Vector<double>>(span);
    }

    private record struct Position(int Chunk, int Used, bool MatrixTaken);
}
