using System.Numerics;
using System.Runtime.InteropServices;
using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>Points laid out with one in each SIMD lane. Lanes past the last point hold zeros.</summary>
internal sealed class PointBlocks(int count, int dimensions)
{
    private const int BlocksPerTask = 128;

    private readonly Vector<double>[] _vectors = new Vector<double>[BlocksFor(count) * dimensions];

    public int Count => count;

    public int Dimensions => dimensions;

    public int Blocks => BlocksFor(count);

    public Span<Vector<double>> this[int block] => _vectors.AsSpan(block * dimensions, dimensions);

    /// <summary>Room for one number for each point, padded to whole blocks.</summary>
    public double[] NewColumn() => new double[Blocks * Vector<double>.Count];

    public static Span<Vector<double>> AsVectors(Span<double> column) =>
        MemoryMarshal.Cast<double, Vector<double>>(column);

    /// <summary>Shares the blocks among threads. Each call gets a first block and the one after its last.</summary>
    public void Share(Team team, Action<int, int> body) => team.For(
        (Blocks + BlocksPerTask - 1) / BlocksPerTask,
        task => body(task * BlocksPerTask, Math.Min((task + 1) * BlocksPerTask, Blocks)));

    public void Set(int index, ReadOnlySpan<double> point)
    {
        Span<double> lane = Lane(index);
        for (int i = 0; i < point.Length; i++)
        {
            lane[i * Vector<double>.Count] = point[i];
        }
    }

    public void Get(int index, Span<double> point)
    {
        Span<double> lane = Lane(index);
        for (int i = 0; i < point.Length; i++)
        {
            point[i] = lane[i * Vector<double>.Count];
        }
    }

    private static int BlocksFor(int count) => (count + Vector<double>.Count - 1) / Vector<double>.Count;

    private Span<double> Lane(int index)
    {
        (int block, int lane) = Math.DivRem(index, Vector<double>.Count);
        return MemoryMarshal.Cast<Vector<double>, double>(this[block])[lane..];
    }
}
