using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Kernels;

/// <summary>Moves between plain numbers and vectors, so that one routine serves both.</summary>
internal static class Broadcast
{
    /// <summary>Fills each vector with one of the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Each(scoped ReadOnlySpan<double> values, Span<Vector<double>> vectors)
    {
        for (int i = 0; i < values.Length; i++)
        {
            vectors[i] = new Vector<double>(values[i]);
        }

        return vectors[..values.Length];
    }
}
