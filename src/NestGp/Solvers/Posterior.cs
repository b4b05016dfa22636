using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>
/// The joint distribution of some outputs, from their projections V = K* L⁻ᵀ on the data: the mean is V z and the
/// covariance K** − V Vᵀ. With no columns in V it is the prior. A low-rank solver has the covariance V Vᵀ instead.
/// </summary>
/// <param name="prior">K**.</param>
/// <param name="projections">V, in panels with as many columns as z has values.</param>
/// <param name="whitened">z.</param>
/// <param name="lowRank">Whether the covariance is V Vᵀ.</param>
/// <param name="start">The output in V's first row. The covariance and draws need all rows.</param>
internal readonly ref struct Posterior(
    Outputs prior, Span<Vector<double>> projections, ReadOnlySpan<double> whitened, bool lowRank = false, int start = 0)
    : ISemidefinite
{
    /// <summary>The share of a prior variance below which what is left of it is rounding error.</summary>
    public const double Resolution = 1e-14;

    private readonly Outputs _prior = prior;
    private readonly Span<Vector<double>> _projections = projections;
    private readonly ReadOnlySpan<double> _whitened = whitened;

    /// <summary>For each row v of some panels, v · z and v · v.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Reduce(
        ReadOnlySpan<Vector<double>> panels, ReadOnlySpan<double> z, Span<double> products, Span<double> squares)
    {
        for (int first = 0; first < products.Length; first += Simd.Width, panels = panels[z.Length..])
        {
            Vector<double> product = default, square = default;
            for (int k = 0; k < z.Length; k++)
            {
                product = Simd.MulAdd(panels[k], new(z[k]), product);
                square = Simd.MulAdd(panels[k], panels[k], square);
            }

            Simd.CopyLanes(product, products[first..]);
            Simd.CopyLanes(square, squares[first..]);
        }
    }

    public void Moments(Span<double> mean, Span<double> variance, Span<double> covariance)
    {
        Reduce(_projections, _whitened, mean, variance);
        if (!lowRank)
        {
            using var scratch = Workspace.Open();
            Span<double> before = scratch.Doubles(variance.Length);
            _prior.Variances(start, before);
            for (int i = 0; i < variance.Length; i++)
            {
                variance[i] = Math.Max(before[i] - variance[i], 0);
            }
        }

        for (int i = 0, count = mean.Length; i < count && !covariance.IsEmpty; i++)
        {
            Span<double> row = covariance.Slice(i * count, i + 1);
            Column(i, row);
            row[i] = variance[i];
            for (int j = 0; j < i; j++)
            {
                covariance[(j * count) + i] = row[j];
            }
        }
    }

    /// <summary>Joint draws, one after another. False if the covariance is not finite.</summary>
    public bool Draw(ref RandomStream random, Span<double> draws)
    {
        using var scratch = Workspace.Open();
        int count = _prior.Count;
        Span<double> mean = scratch.Doubles(count);
        var root = new PivotedCholesky(scratch, count, count);
        Moments(mean, root.Diagonal[..count], default);
        _prior.Variances(0, root.Scales[..count]);
        Posterior covariance = this;
        if (!root.Factor(ref covariance, Resolution))
        {
            return false;
        }

        for (int first = 0; first < draws.Length; first += count)
        {
            mean.CopyTo(draws[first..]);
        }

        root.AddDraws(ref random, draws);
        return true;
    }

    /// <summary>The covariances of one output with the first outputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Column(int index, Span<double> result)
    {
        using var scratch = Workspace.Open();
        int length = _whitened.Length, panels = Simd.VectorsFor(result.Length);
        Span<double> own = scratch.Doubles(length);
        Span<double> source = _projections.Slice(index / Simd.Width * length, length).AsDoubles();
        Simd.Gather(source, index % Simd.Width, own);
        Span<Vector<double>> sums = scratch.Vectors(panels + 3);
        for (int p = 0; p < panels; p += 4)
        {
            Span<Vector<double>> a = Panel(p), b = Panel(p + 1), c = Panel(p + 2), d = Panel(p + 3);
            Vector<double> sa = default, sb = default, sc = default, sd = default;
            for (int k = 0; k < own.Length; k++)
            {
                var weight = new Vector<double>(own[k]);
                sa = Simd.MulAdd(a[k], weight, sa);
                sb = Simd.MulAdd(b[k], weight, sb);
                sc = Simd.MulAdd(c[k], weight, sc);
                sd = Simd.MulAdd(d[k], weight, sd);
            }

            (sums[p], sums[p + 1], sums[p + 2], sums[p + 3]) = (sa, sb, sc, sd);
        }

        if (lowRank)
        {
            sums.AsDoubles()[..result.Length].CopyTo(result);
            return;
        }

        _prior.Among(index, result);
        Simd.MulAdd(sums.AsDoubles(), -1, result, result);
    }

    /// <summary>A panel of V; past the end, the last one.</summary>
    private Span<Vector<double>> Panel(int index) => _projections.Slice(
        Math.Min(index * _whitened.Length, _projections.Length - _whitened.Length), _whitened.Length);
}
