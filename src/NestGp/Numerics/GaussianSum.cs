using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Numerics;

/// <summary>
/// The log density of a Gaussian in each lane, summed as a factorisation K = L Lᵀ proceeds:
/// −2 ln p = Σ (zᵢ² + ln pᵢ + ln 2π), with pivots pᵢ = Lᵢᵢ² and z = L⁻¹ r.
/// </summary>
/// <param name="count">The order of K.</param>
internal struct GaussianSum(int count)
{
    /// <summary>The rows between two calls of <see cref="IsSettled"/>: whole tiles at every vector width.</summary>
    public const int Strip = 24;

    public const double LogTwoPi = 1.8378770664093453;

    /// <summary>A pivot at or below this × N × its diagonal element is rounding error: K is singular.</summary>
    public const double PivotTolerance = 4 * Simd.Epsilon;

    public const double SmallestPivot = 1e-250;

    private LogProduct _determinant = new();
    private Vector<long> _open = Vector<long>.AllBitsSet;
    private Vector<double> _settled = new(double.NegativeInfinity);

    public Vector<double> ChiSquare { readonly get; private set; }

    public readonly Vector<double> LogDeterminant => _determinant.Log;

    /// <summary>Whether the first lane has passed every pivot and has not stopped early.</summary>
    public readonly bool IsOpen => _open[0] != 0;

    /// <summary>−∞ where K is singular to rounding, and the upper bound where a lane stopped early.</summary>
    public readonly Vector<double> LogDensity
    {
        get
        {
            Vector<double> value = Vector.ConditionalSelect(_open, Sum(Vector<double>.Zero), _settled);
            return Vector.ConditionalSelect(Vector.Equals(value, value), value, new(double.NegativeInfinity));
        }
    }

    /// <summary>Takes a pivot and returns 1/√pivot.</summary>
    /// <param name="pivot">What elimination has left of the diagonal element.</param>
    /// <param name="diagonal">The element itself.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> AddPivot(Vector<double> pivot, Vector<double> diagonal)
    {
        _open &= Vector.GreaterThan(pivot, Simd.MulAdd(diagonal, new(PivotTolerance * count), new(SmallestPivot)));
        _determinant.Multiply(pivot);
        return Vector.SquareRoot(pivot) * (Vector<double>.One / pivot);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddResidual(Vector<double> whitened) => ChiSquare = Simd.MulAdd(whitened, whitened, ChiSquare);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddChiSquare(Vector<double> term) => ChiSquare += term;

    /// <summary>
    /// Closes the lanes that cannot reach the contour, and says whether none is left. No pivot to come is smaller
    /// than the least noise variance, which bounds the density from above. A closed lane keeps its bound, so its
    /// value does not depend on how long the others go on.
    /// </summary>
    public bool IsSettled(int rowsDone, Vector<double> logLeastNoise, double contour)
    {
        if (contour > double.NegativeInfinity)
        {
            Vector<double> bound = Sum(logLeastNoise * (count - rowsDone));
            Vector<long> below = _open & Vector.LessThan(bound, new Vector<double>(contour));
            _settled = Vector.ConditionalSelect(below, bound, _settled);
            _open = Vector.AndNot(_open, below);
        }

        return _open == Vector<long>.Zero;
    }

    private readonly Vector<double> Sum(Vector<double> logPivotsToCome) =>
        -0.5 * (ChiSquare + _determinant.Log + logPivotsToCome + new Vector<double>(count * LogTwoPi));
}
