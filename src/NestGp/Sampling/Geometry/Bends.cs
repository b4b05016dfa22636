using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace NestGp.Sampling;

/// <summary>
/// Cuts a cloud of points into pieces that are each nearly Gaussian. A cloud bends or widens along the directions in
/// which its third moments Tᵢⱼₖ = ⟨yᵢ yⱼ yₖ⟩ are large, y being whitened, and these are often its thinnest. Cutting by
/// distance would instead cut it across parameters that the data leave free, where nothing is gained.
/// </summary>
internal static class Bends
{
    /// <summary>The third moments take d³ steps a point. Above this dimension a cloud is left whole.</summary>
    private const int MostDimensions = 40;

    /// <summary>Cuts the piece that gains most, again and again, until there are so many.</summary>
    public static List<double[][]> Cut(IEnumerable<double[][]> clouds, int count)
    {
        List<(double[][] Points, double Gain, double[][][] Halves)> pieces = [];
        void Add(double[][] points, bool mayBeCut)
        {
            (double gain, double[][][] halves) = mayBeCut ? BestCut(points) : (double.NegativeInfinity, []);
            pieces.Add((points, gain, halves));
        }

        double[][][] first = [.. clouds];
        Array.ForEach(first, cloud => Add(cloud, first.Length < count));
        while (pieces.Count < count && pieces.MaxBy(piece => piece.Gain) is { Halves: [var low, var high] } best)
        {
            pieces.Remove(best);
            bool more = pieces.Count + 2 < count;
            Add(low, more);
            Add(high, more);
        }

        return pieces.ConvertAll(piece => piece.Points);
    }

    /// <summary>
    /// Halves a cloud along whichever of the two leading directions leaves the least volume. The gain is that in the
    /// log likelihood of its points, beyond what halving an exact Gaussian would show.
    /// </summary>
    private static (double Gain, double[][][] Halves) BestCut(double[][] points)
    {
        int d = points[0].Length, n = points.Length;
        if (n < 2 * Ellipsoid.LeastMembers(d) || d > MostDimensions)
        {
            return (double.NegativeInfinity, []);
        }

        Whitening whole = Whitening.Fit(points);
        double[][] whitened = Array.ConvertAll(points, point =>
        {
            // A few far points must not decide the direction.
            double[] y = new double[d];
            TensorPrimitives.Multiply(y, Math.Min(1, Math.Sqrt((2.0 * d + 4) / whole.Whiten(point, y))), y);
            return y;
        });
        double gaussianGain = -Math.Log(1 - (2 / Math.PI)) / 2, chance = d * (d + 3) / (2.0 * n);
        return Directions(whitened).Select(direction =>
        {
            double[][] ordered = [.. points];
            Array.Sort(Array.ConvertAll(whitened, y => Whitening.Dot(y, direction)), ordered);
            double[][][] halves = [ordered[..(n / 2)], ordered[(n / 2)..]];
            double gain = whole.LogDeterminant - halves.Average(half => Whitening.Fit(half).LogDeterminant);
            return (Gain: n * (gain - gaussianGain - (chance / 2)), halves);
        }).MaxBy(cut => cut.Gain);
    }

    /// <summary>The leading eigenvectors of Mₐᵦ = Σⱼₖ Tₐⱼₖ Tᵦⱼₖ.</summary>
    private static IEnumerable<double[]> Directions(double[][] whitened)
    {
        int d = whitened[0].Length;
        double[][] moments = [.. Enumerable.Range(0, d).Select(_ => new double[d * d])];
        double[] products = new double[d * d];
        foreach (double[] y in whitened)
        {
            for (int i = 0; i < d; i++)
            {
                TensorPrimitives.Multiply(y, y[i], products.AsSpan(i * d, d));
            }

            for (int i = 0; i < d; i++)
            {
                TensorPrimitives.MultiplyAdd(products, y[i], moments[i], moments[i]);
            }
        }

        var eigen = CreateMatrix.Dense(d, d, (a, b) => Whitening.Dot(moments[a], moments[b]))
            .Evd(Symmetricity.Symmetric);
        return Enumerable.Range(0, d).Reverse().Take(2).Select(column => eigen.EigenVectors.Column(column).ToArray());
    }
}
