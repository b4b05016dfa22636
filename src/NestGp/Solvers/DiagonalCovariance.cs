using System.Numerics;
using System.Numerics.Tensors;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>The sums of <see cref="RightSides"/> for a diagonal covariance D.</summary>
internal static class DiagonalCovariance
{
    /// <param name="variances">D, padded with ones to whole vectors. It becomes 1/D.</param>
    /// <param name="sides">R, each side as long as the variances.</param>
    /// <param name="weighted">Receives D⁻¹R.</param>
    /// <param name="sums">Receives ln det D and RᵀD⁻¹R.</param>
    public static void Solve(Span<double> variances, Span<double> sides, Span<double> weighted, Span<double> sums)
    {
        var determinant = new LogProduct();
        foreach (ref Vector<double> variance in variances.AsVectors())
        {
            determinant.Multiply(variance);
            variance = Vector<double>.One / variance;
        }

        sums[0] = Vector.Sum(determinant.Log);
        for (int a = 0, at = 1, length = variances.Length; a < sides.Length; a += length)
        {
            TensorPrimitives.Multiply(sides.Slice(a, length), variances, weighted[a..]);
            for (int b = 0; b <= a; b += length)
            {
                sums[at++] = Simd.Dot(weighted.Slice(a, length), sides[b..]);
            }
        }
    }
}
