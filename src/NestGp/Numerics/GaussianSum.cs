using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Numerics;

/// <summary>
/// The two sums of a Gaussian density in each lane, as a factorisation K = L Lᵀ proceeds: ln det K = Σ ln pᵢ with
/// pivots pᵢ = Lᵢᵢ², and χ² = Σ zᵢ² with z = L⁻¹ r.
/// </summary>
/// <param name="count">The order of K.</param>
internal struct GaussianSum(int count)
{
    /// <summary>The rows between two chances to stop early: whole tiles at every vector width.</summary>
    public const int Strip = 24;

    public const double LogTwoPi = 1.8378770664093453;

    /// <summary>A pivot at or below this × N × its diagonal element is rounding error: K is singular.</summary>
    public const double PivotTolerance = 4 * Simd.Epsilon;

    public const double SmallestPivot = 1e-250;

    private readonly double _tolerance = PivotTolerance * count;
    private LogProduct _determinant = new();
    private Vector<long> _open = Vector<long>.AllBitsSet;

    public Vector<double> ChiSquare { readonly get; private set; }

    public readonly Vector<double> LogDeterminant => _determinant.Log;

    /// <summary>Whether the first lane has passed every pivot and has not stopped early.</summary>
    public readonly bool IsOpen => _open[0] != 0;

    /// <summary>The same for each lane.</summary>
    public readonly Vector<long> Open => _open;

    /// <summary>Takes a pivot and returns 1/√pivot.</summary>
    /// <param name="pivot">What elimination has left of the diagonal element.</param>
    /// <param name="diagonal">The element itself.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> AddPivot(Vector<double> pivot, Vector<double> diagonal)
    {
        AddPivotAbove(pivot, Threshold(diagonal));
        return Vector.SquareRoot(pivot) * (Vector<double>.One / pivot);
    }

    /// <summary>Takes a pivot, and closes the lanes in which it does not exceed a threshold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddPivotAbove(Vector<double> pivot, Vector<double> threshold)
    {
        _open &= Vector.GreaterThan(pivot, threshold);
        _determinant.Multiply(pivot);
    }

    /// <summary>What a pivot must exceed, given its diagonal element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<double> Threshold(Vector<double> diagonal) =>
        Simd.MulAdd(diagonal, new(_tolerance), new(SmallestPivot));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddResidual(Vector<double> whitened) => ChiSquare = Simd.MulAdd(whitened, whitened, ChiSquare);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddChiSquare(Vector<double> term) => ChiSquare += term;

    public void Close(Vector<long> lanes) => _open = Vector.AndNot(_open, lanes);
}
