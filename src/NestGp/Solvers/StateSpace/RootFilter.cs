using NestGp.Numerics;
using static NestGp.Solvers.StateSpace.SmallMatrix;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// A Kalman filter in square-root form: the state is z = m + R ξ, with ξ standard normal given the data so far. It can
/// also follow an earlier place's ξ, the anchor, as a + G ξ + N(0, W). Both change only by rotations and
/// contractions, so nothing is inverted or cancels, and a singular covariance needs no care.
/// </summary>
internal ref struct RootFilter
{
    private readonly int _size;
    private readonly double _smallestPivot;

    // The rows [R, Q^½] and below them [G, 0]. The right half is in use only during a step.
    private readonly Span<double> _array, _phi, _shift, _spread;
    private Dynamics _dynamics;
    private bool _anchored;

    public RootFilter(Dynamics dynamics, double smallestPivot, scoped in Workspace.Scope scratch)
    {
        (_size, _smallestPivot) = (dynamics.Size, smallestPivot);
        _dynamics = dynamics;
        Span<double> all = scratch.Doubles(_size * ((5 * _size) + 4));
        all.Clear();
        Mean = all[.._size];
        Gain = all.Slice(_size, _size);
        _phi = all.Slice(2 * _size, _size);
        _shift = all.Slice(3 * _size, _size);
        _spread = all.Slice(4 * _size, _size * _size);
        _array = all[(_size * (4 + _size))..];
    }

    public readonly Span<double> Mean { get; }

    /// <summary>P h/S at the last observation.</summary>
    public readonly Span<double> Gain { get; }

    /// <summary>Moves the state to a place. They must be taken in order, from the first.</summary>
    public void MoveTo(int place)
    {
        int size = _size, stride = 2 * size, rows = _anchored ? stride : size;
        if (size == 0)
        {
            return;
        }

        _dynamics.Move(place, Mean, 1, 1);
        _dynamics.Move(place, _array, stride, size);
        _dynamics.NoiseRoot(place, _array[size..], stride);

        // Householder reflections turn [A R, Q^½] into [R′, 0], and with it [G, 0] into [G′, E], which adds E Eᵀ to W.
        for (int i = 0; i < size; i++)
        {
            Span<double> normal = _array.Slice(i * (stride + 1), stride - i);
            double square = Dot(normal, normal), length = Math.CopySign(Math.Sqrt(square), normal[0]);
            if (square > 1e-290)
            {
                normal[0] += length;
                double scale = -1 / (length * normal[0]);
                for (int row = i + 1; row < rows; row++)
                {
                    Span<double> other = _array.Slice((row * stride) + i, normal.Length);
                    AddScaled(scale * Dot(normal, other), normal, other);
                }
            }

            normal[0] = -length;
            for (int j = 1; j < normal.Length; j++)
            {
                normal[j] = 0;
            }
        }

        for (int i = size; i < rows; i++)
        {
            Span<double> lost = _array.Slice((i * stride) + size, size);
            for (int j = size; j < rows; j++)
            {
                _spread[((i - size) * size) + j - size] += Dot(lost, _array[((j * stride) + size)..]);
            }
        }

        for (int i = size; i < rows; i++)
        {
            // G falls geometrically with the distance from the anchor, and must not become denormal.
            Span<double> row = _array.Slice(i * stride, stride);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = j < size && Math.Abs(row[j]) > 1e-100 ? row[j] : 0;
            }
        }
    }

    /// <summary>
    /// Conditions on a residual, by Potter's update: with φ = Rᵀh, ξ = φ v/S + (I − φφᵀ/(S + √(rS))) ξ′. False if the
    /// covariance is singular.
    /// </summary>
    public readonly bool Observe(
        scoped ReadOnlySpan<double> h, double y, double noise, out double innovation, out double pivot)
    {
        Whiten(h, _phi);
        pivot = Dot(_phi, _phi) + noise;
        innovation = y - Dot(h, Mean);
        double inverse = 1 / pivot, shrink = -inverse / (1 + Math.Sqrt(noise * inverse));
        for (int i = 0; i < (_anchored ? 2 * _size : _size); i++)
        {
            Span<double> row = _array.Slice(2 * i * _size, _size);
            double along = Dot(_phi, row);
            AddScaled(shrink * along, _phi, row);
            if (i < _size)
            {
                Gain[i] = along * inverse;
                Mean[i] += Gain[i] * innovation;
            }
            else
            {
                _shift[i - _size] += along * inverse * innovation;
            }
        }

        return pivot > _smallestPivot && double.IsFinite(pivot);
    }

    /// <summary>Rᵀg, so that gᵀz = gᵀm + (Rᵀg)ᵀξ.</summary>
    public readonly void Whiten(scoped ReadOnlySpan<double> g, scoped Span<double> result) =>
        TransposedProduct(_array, 2 * _size, g, result);

    /// <summary>Writes the anchor's a, G and W.</summary>
    public readonly void ReadAnchor(scoped Span<double> shift, scoped Span<double> link, scoped Span<double> spread)
    {
        _shift.CopyTo(shift);
        _spread.CopyTo(spread);
        for (int i = 0; i < _size; i++)
        {
            _array.Slice(2 * (_size + i) * _size, _size).CopyTo(link[(i * _size)..]);
        }
    }

    /// <summary>Makes the present ξ the anchor.</summary>
    public void Anchor()
    {
        _anchored = true;
        _shift.Clear();
        _spread.Clear();
        _array[(2 * _size * _size)..].Clear();
        for (int i = 0; i < _size; i++)
        {
            _array[(2 * (_size + i) * _size) + i] = 1;
        }
    }
}
