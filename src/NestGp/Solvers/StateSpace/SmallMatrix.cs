using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>Algebra on the few states of one process, too small to gain from vectors. Matrices are by rows.</summary>
internal static class SmallMatrix
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        b = b[..a.Length];
        for (int i = 0; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>target += factor × values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double factor, ReadOnlySpan<double> values, Span<double> target)
    {
        target = target[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            target[i] += factor * values[i];
        }
    }

    /// <summary>Fills a span with standard normal numbers, and returns it.</summary>
    public static Span<double> Normals(scoped ref RandomStream random, Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = random.NextNormal();
        }

        return values;
    }

    /// <summary>result += M x.</summary>
    public static void AddProduct(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            result[i] += Dot(x, matrix[(i * x.Length)..]);
        }
    }

    /// <summary>result = Mᵀ x, where M's rows are <paramref name="stride"/> apart.</summary>
    public static void TransposedProduct(
        ReadOnlySpan<double> matrix, int stride, ReadOnlySpan<double> x, Span<double> result)
    {
        for (int j = 0; j < result.Length; j++)
        {
            double sum = 0;
            for (int i = 0; i < x.Length; i++)
            {
                sum += x[i] * matrix[(i * stride) + j];
            }

            result[j] = sum;
        }
    }

    /// <summary>result += G Σ Gᵀ, for a symmetric Σ.</summary>
    public static void AddSandwich(ReadOnlySpan<double> g, ReadOnlySpan<double> sigma, int size, Span<double> result)
    {
        Span<double> row = stackalloc double[size];
        for (int i = 0; i < size; i++)
        {
            TransposedProduct(sigma, size, g.Slice(i * size, size), row);
            AddProduct(g, row, result.Slice(i * size, size));
        }
    }

    /// <summary>
    /// Writes R with R Rᵀ = M, for a covariance M that may be singular, and destroys M. Each pivot is the state with
    /// the largest share of its variance left, so the units of the states do not matter.
    /// </summary>
    public static void Root(Span<double> matrix, int size, Span<double> root, int stride)
    {
        Span<double> inverse = stackalloc double[size];
        for (int i = 0; i < size; i++)
        {
            inverse[i] = matrix[i * (size + 1)] > 1e-300 ? 1 / matrix[i * (size + 1)] : 0;
        }

        for (int column = 0; column < size; column++)
        {
            (int pivot, double best) = (0, 0);
            for (int i = 0; i < size; i++)
            {
                double share = matrix[i * (size + 1)] * inverse[i];
                (pivot, best) = share > best ? (i, share) : (pivot, best);
            }

            double scale = best > 2 * Simd.Epsilon ? 1 / Math.Sqrt(matrix[pivot * (size + 1)]) : 0;
            for (int i = 0; i < size; i++)
            {
                root[(i * stride) + column] = inverse[i] > 0 ? matrix[(pivot * size) + i] * scale : 0;
            }

            inverse[pivot] = 0;
            for (int i = 0; i < size; i++)
            {
                for (int j = 0; j < size; j++)
                {
                    matrix[(i * size) + j] -= root[(i * stride) + column] * root[(j * stride) + column];
                }
            }
        }
    }
}
