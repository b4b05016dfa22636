using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Numerics;

/// <summary>
/// The logarithm of a product of positive numbers in each lane, for the price of one logarithm: the running product
/// is kept as a mantissa and an integer exponent, so that it neither overflows nor underflows. Start with new().
/// </summary>
internal struct LogProduct()
{
    private const double Ln2 = 0.6931471805599453;

    private Vector<double> _mantissa = Vector<double>.One;
    private Vector<long> _exponent;

    public readonly Vector<double> Log =>
        Vector.Log(_mantissa) + (Vector.ConvertToDouble(_exponent) * Ln2);

    /// <summary>The factor must lie between 1e-300 and 1e300; in other lanes the result means nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Multiply(Vector<double> factor)
    {
        Vector<long> bits = Vector.AsVectorInt64(_mantissa * factor);
        _exponent += (bits >>> 52) - new Vector<long>(1023);
        _mantissa = Vector.AsVectorDouble((bits & new Vector<long>((1L << 52) - 1)) | new Vector<long>(1023L << 52));
    }
}
