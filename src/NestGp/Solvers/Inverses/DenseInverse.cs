using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers.Inverses;

/// <summary>
/// K⁻¹ by the products of one vector vᵢ for each point. From a Cholesky factor L, vᵢ = L⁻¹ eᵢ, which is zero before i,
/// and (K⁻¹)ᵢⱼ = vᵢ · vⱼ. For noise D plus a matrix of low rank, the Woodbury identity gives short vᵢ with
/// (K⁻¹)ᵢⱼ = δᵢⱼ/Dᵢ − vᵢ · vⱼ.
/// </summary>
internal readonly ref struct DenseInverse : IInverse
{
    /// <summary>A point may hide if it is this many standard deviations from what those before it predict.</summary>
    private const double LargeInnovation = 3.5;

    /// <summary>Or if it has this share in its own fitted value. Each of two lone twins has a half.</summary>
    private const double LargeLeverage = 0.4;

    /// <summary>The vᵢ, one in each lane of panels that are as long as <see cref="_whitened"/>.</summary>
    private readonly Span<Vector<double>> _panels;

    /// <summary>Σ rᵢ vᵢ.</summary>
    private readonly ReadOnlySpan<double> _whitened;

    /// <summary>For a low rank, 1/√D. Otherwise it is empty.</summary>
    private readonly ReadOnlySpan<double> _weights;

    private readonly Span<double> _pulls, _diagonal;

    /// <summary>For a low rank the weights are 1/√D, and the scaled residuals r/√D. Otherwise both are empty.</summary>
    public DenseInverse(
        scoped in Workspace.Scope scratch,
        int count,
        Span<Vector<double>> panels,
        ReadOnlySpan<double> whitened,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> scaled)
    {
        Span<double> pulls = scratch.Doubles(count), diagonal = scratch.Doubles(count);
        Posterior.Reduce(panels, whitened, pulls, diagonal);
        for (int i = 0; i < count && !weights.IsEmpty; i++)
        {
            (pulls[i], diagonal[i]) = ((weights[i] * scaled[i]) - pulls[i], (weights[i] * weights[i]) - diagonal[i]);
        }

        _panels = panels;
        _whitened = whitened;
        _weights = weights;
        _pulls = pulls;
        _diagonal = diagonal;
    }

    public double LogDensity { get; init; }

    public bool IsChain => false;

    private bool IsLowRank => !_weights.IsEmpty;

    /// <summary>From a Cholesky factor.</summary>
    /// <param name="scratch">Where the inverse lives.</param>
    /// <param name="factor">L.</param>
    /// <param name="whitened">L⁻¹ r, padded to whole vectors.</param>
    /// <param name="count">The number of points.</param>
    public static DenseInverse Of<TFactor>(
        scoped in Workspace.Scope scratch, scoped in TFactor factor, ReadOnlySpan<double> whitened, int count)
        where TFactor : IFactor, allows ref struct
    {
        int length = whitened.Length, chunk = PanelCholesky.Height * Simd.Width;
        Span<Vector<double>> panels = scratch.Vectors((long)Simd.VectorsFor(count) * length);
        panels.Clear();
        for (int i = 0; i < count; i++)
        {
            panels[(i / Simd.Width * length) + i] = Vector<double>.Zero.WithElement(i % Simd.Width, 1);
        }

        for (int start = 0; start < count; start += chunk)
        {
            int height = Simd.VectorsFor(Math.Min(chunk, count - start));
            factor.Solve(panels.Slice(start / Simd.Width * length, height * length), start);
        }

        var diagonal = new LogProduct();
        double chiSquare = 0;
        for (int i = 0; i < count; i++)
        {
            diagonal.Multiply(new(Math.Abs(panels[(i / Simd.Width * length) + i][i % Simd.Width])));
            chiSquare += whitened[i] * whitened[i];
        }

        return new DenseInverse(scratch, count, panels, whitened, [], [])
        {
            LogDensity = diagonal.Log[0] - (0.5 * (chiSquare + (count * GaussianSum.LogTwoPi))),
        };
    }

    public bool MayHide(int point) => IsLowRank
        ? _diagonal[point] < (1 - LargeLeverage) * _weights[point] * _weights[point]
        : Math.Abs(_whitened[point]) > LargeInnovation;

    public void Read(Span<double> pulls, Span<double> diagonal)
    {
        _pulls.CopyTo(pulls);
        _diagonal.CopyTo(diagonal);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Interval Column(int point, Interval bounds, double negligible, Span<double> column)
    {
        using var scratch = Workspace.Open();
        Span<double> own = scratch.Doubles(_whitened.Length);
        Simd.Gather(Panel(point / Simd.Width).AsDoubles(), point % Simd.Width, own);
        int last = (bounds.To - 1) / Simd.Width;
        Span<Vector<double>> result = column.AsVectors();

        // Four panels at a time, so that the four sums overlap. Past the end, the last one repeats.
        for (int p = bounds.From / Simd.Width; p <= last; p += 4)
        {
            int start = IsLowRank ? 0 : Math.Max(point, p * Simd.Width);
            (int q, int r, int s) = (Math.Min(p + 1, last), Math.Min(p + 2, last), Math.Min(p + 3, last));
            ReadOnlySpan<double> v = own[start..];
            ReadOnlySpan<Vector<double>> a = Panel(p).Slice(start, v.Length), b = Panel(q).Slice(start, v.Length);
            ReadOnlySpan<Vector<double>> c = Panel(r).Slice(start, v.Length), d = Panel(s).Slice(start, v.Length);
            Vector<double> sa = default, sb = default, sc = default, sd = default;
            for (int k = 0; k < v.Length; k++)
            {
                var weight = new Vector<double>(v[k]);
                sa = Simd.MulAdd(a[k], weight, sa);
                sb = Simd.MulAdd(b[k], weight, sb);
                sc = Simd.MulAdd(c[k], weight, sc);
                sd = Simd.MulAdd(d[k], weight, sd);
            }

            (result[p], result[q], result[r], result[s]) = IsLowRank ? (-sa, -sb, -sc, -sd) : (sa, sb, sc, sd);
        }

        column[point] = _diagonal[point];
        return bounds;
    }

    private Span<Vector<double>> Panel(int index) => _panels.Slice(index * _whitened.Length, _whitened.Length);
}
