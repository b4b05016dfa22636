using NestGp.Numerics;
using static NestGp.Solvers.StateSpace.SmallMatrix;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The posterior at some places, as a Markov chain that runs backwards through them in order of x:
/// ξᵢ = aᵢ + Gᵢ ξᵢ₊₁ + N(0, Wᵢ), from a standard normal after the last. An output is a constant plus a multiple of
/// its place's ξ. The chain's size does not depend on the number of data.
/// </summary>
internal readonly ref struct PosteriorChain
{
    private readonly int _size, _orders;
    private readonly ReadOnlySpan<int> _places;
    private readonly Span<double> _links, _outputs;

    /// <param name="size">The number of states.</param>
    /// <param name="orders">The number of outputs at each place.</param>
    /// <param name="places">The caller's index of each place, in order of x.</param>
    /// <param name="scratch">Holds the chain.</param>
    public PosteriorChain(int size, int orders, ReadOnlySpan<int> places, scoped in Workspace.Scope scratch)
    {
        (_size, _orders) = (size, orders);
        _places = places;
        _links = scratch.Doubles((long)places.Length * LinkSize);
        _outputs = scratch.Doubles((long)places.Length * orders * (size + 1));
    }

    private int LinkSize => _size * ((2 * _size) + 1);

    /// <summary>Takes the filter's state at a place, given one functional for each order.</summary>
    public void Add(int place, scoped in RootFilter filter, scoped ReadOnlySpan<double> functionals)
    {
        if (place > 0)
        {
            Link(place - 1, filter);
        }

        for (int order = 0; order < _orders; order++)
        {
            ReadOnlySpan<double> g = functionals.Slice(order * _size, _size);
            filter.Whiten(g, Weights(place, order));
            Constant(place, order) = Dot(g, filter.Mean);
        }
    }

    /// <summary>Takes the link from a place to the next, or to the end of the data.</summary>
    public void Link(int place, scoped in RootFilter filter) =>
        filter.ReadAnchor(Shift(place), Map(place), Spread(place));

    /// <summary>
    /// The outputs' means, variances and, unless its span is empty, covariance. It uses up the chain.
    /// </summary>
    public void Moments(Span<double> mean, Span<double> variance, Span<double> covariance)
    {
        using var scratch = Workspace.Open();
        Span<double> mu = scratch.Doubles(_size), sigma = scratch.Doubles(_size * _size);
        Span<double> cross = scratch.Doubles(_size), next = scratch.Doubles(_size);
        mu.Clear();
        for (int i = 0; i < sigma.Length; i++)
        {
            sigma[i] = i % (_size + 1) == 0 ? 1 : 0;
        }

        for (int place = _places.Length - 1; place >= 0; place--)
        {
            AddProduct(Map(place), mu, Shift(place));
            AddSandwich(Map(place), sigma, _size, Spread(place));
            mu = Shift(place);
            sigma = Spread(place);
            for (int order = 0; order < _orders; order++)
            {
                int output = Index(place, order);
                TransposedProduct(sigma, _size, Weights(place, order), cross);
                mean[output] = Constant(place, order) + Dot(Weights(place, order), mu);
                variance[output] = Math.Max(0, Dot(Weights(place, order), cross));
                if (!covariance.IsEmpty)
                {
                    Covariances(place, output, cross, next, covariance);
                    covariance[output * ((_orders * _places.Length) + 1)] = variance[output];
                }
            }
        }
    }

    /// <summary>Joint draws of the outputs, one after another. It uses up the chain.</summary>
    public void Draw(scoped ref RandomStream random, Span<double> draws)
    {
        using var scratch = Workspace.Open();
        Span<double> xi = scratch.Doubles(_size), next = scratch.Doubles(_size), copy = scratch.Doubles(_size * _size);
        for (int place = 0; place < _places.Length; place++)
        {
            Spread(place).CopyTo(copy);
            Root(copy, _size, Spread(place), _size);
        }

        for (int start = 0; start < draws.Length; start += _orders * _places.Length)
        {
            Normals(ref random, xi);
            for (int place = _places.Length - 1; place >= 0; place--)
            {
                Shift(place).CopyTo(next);
                AddProduct(Map(place), xi, next);
                AddProduct(Spread(place), Normals(ref random, xi), next);
                next.CopyTo(xi);
                for (int order = 0; order < _orders; order++)
                {
                    draws[start + Index(place, order)] = Constant(place, order) + Dot(Weights(place, order), xi);
                }
            }
        }
    }

    /// <summary>An output's covariance with all at or before its place, given that with its own ξ.</summary>
    private void Covariances(int place, int output, Span<double> cross, Span<double> next, Span<double> covariance)
    {
        int count = _orders * _places.Length;
        for (int earlier = place; earlier >= 0; earlier--)
        {
            for (int i = 0; i < _size && earlier < place; i++)
            {
                double value = Dot(cross, Map(earlier)[(i * _size)..]);
                next[i] = Math.Abs(value) > 1e-200 ? value : 0;
            }

            if (earlier < place)
            {
                next.CopyTo(cross);
            }

            for (int order = 0; order < _orders; order++)
            {
                int other = Index(earlier, order);
                covariance[(output * count) + other] = covariance[(other * count) + output] =
                    Dot(Weights(earlier, order), cross);
            }
        }
    }

    private int Index(int place, int order) => (order * _places.Length) + _places[place];

    private Span<double> Shift(int place) => _links.Slice(place * LinkSize, _size);

    private Span<double> Map(int place) => _links.Slice((place * LinkSize) + _size, _size * _size);

    private Span<double> Spread(int place) => _links.Slice((place * LinkSize) + (_size * (_size + 1)), _size * _size);

    private ref double Constant(int place, int order) => ref _outputs[((place * _orders) + order) * (_size + 1)];

    private Span<double> Weights(int place, int order) =>
        _outputs.Slice((((place * _orders) + order) * (_size + 1)) + 1, _size);
}
