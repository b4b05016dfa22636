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

    /// <summary>The first values in a vector, with the last of them in any lanes that are left.</summary>
    public static Vector<double> Load(ReadOnlySpan<double> values)
    {
        if (values.Length >= Vector<double>.Count)
        {
            return new Vector<double>(values);
        }

        Span<double> padded = stackalloc double[Vector<double>.Count];
        padded.Fill(values[^1]);
        values.CopyTo(padded);
        return new Vector<double>(padded);
    }

    /// <summary>Copies as many lanes as fit.</summary>
    public static void Store(Vector<double> vector, Span<double> values)
    {
        if (!vector.TryCopyTo(values))
        {
            for (int lane = 0; lane < values.Length; lane++)
            {
                values[lane] = vector[lane];
            }
        }
    }
}
