using System.Runtime.InteropServices;

namespace NestGp.Sampling;

/// <summary>Arrays of numbers in a saved run: a 32-bit count, then the little-endian values.</summary>
internal static class Binary
{
    public static void WriteArray(this BinaryWriter writer, ReadOnlySpan<double> values)
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    /// <summary>Reads an array. It grows as the bytes arrive, so a damaged count cannot ask for much memory.</summary>
    public static double[] ReadArray(this BinaryReader reader)
    {
        int count = reader.ReadInt32();
        Require(count >= 0);
        double[] values = [];
        while (values.Length < count)
        {
            int filled = values.Length;
            Array.Resize(ref values, (int)Math.Min(count, Math.Max(2L * filled, 1 << 16)));
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan(filled)));
        }

        Require(!values.Any(double.IsNaN));
        return values;
    }

    /// <summary>Reads rows of coordinates, which are finite, and from 0 to 1 if they are points of the cube.</summary>
    public static double[] ReadPoints(this BinaryReader reader, bool inCube)
    {
        double[] values = reader.ReadArray();
        Require(Array.TrueForAll(values, value => inCube ? value is >= 0 and <= 1 : double.IsFinite(value)));
        return values;
    }

    public static void Require(bool condition)
    {
        if (!condition)
        {
            throw new InvalidDataException("The stored samples are damaged.");
        }
    }
}
