using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace NestGp.Kernels;

/// <summary>Moves between plain numbers and vectors, so that one routine serves both.</summary>
internal static class Broadcast
{
    /// <summary>Fills each vector with one of the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Each(scoped ReadOnlySpan<double> values, Span<Vector<double>> vectors)
    {
        // Four at a time: the filters feed every point through here, and so short a loop would wait on its branch.
        ref Vector<double> target = ref MemoryMarshal.GetReference(vectors[..values.Length]);
        ref double source = ref MemoryMarshal.GetReference(values);
        nint i = 0;
        for (; i + 4 <= values.Length; i += 4)
        {
            Unsafe.Add(ref target, i) = new Vector<double>(Unsafe.Add(ref source, i));
            Unsafe.Add(ref target, i + 1) = new Vector<double>(Unsafe.Add(ref source, i + 1));
            Unsafe.Add(ref target, i + 2) = new Vector<double>(Unsafe.Add(ref source, i + 2));
            Unsafe.Add(ref target, i + 3) = new Vector<double>(Unsafe.Add(ref source, i + 3));
        }

        for (; i < values.Length; i++)
        {
            Unsafe.Add(ref target, i) = new Vector<double>(Unsafe.Add(ref source, i));
        }

        return vectors[..values.Length];
    }
}
