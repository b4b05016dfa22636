using System.Numerics;
using NestGp.Kernels;

namespace NestGp.Means.Transits;

/// <summary>
/// A circular orbit as a transit shows it. With φ = 2π(t − t₀)/P, the separation of the centres in stellar radii is
/// z² = b² + ((1 + r)² − b²) sin²φ / sin²(πT/P), where T runs from first to fourth contact.
/// </summary>
internal readonly struct Orbit
{
    private readonly double _impact;
    private readonly double _stretch;

    public Orbit(double period, double duration, double impact, double radius)
    {
        double sine = Math.Sin(Math.PI * duration / period);
        (Period, Outer, _impact, Radius) = (period, duration / 2, impact, radius);
        _stretch = Math.Min((1 + radius - impact) * (1 + radius + impact) / (sine * sine), 1e300);
    }

    public double Period { get; }

    public double Radius { get; }

    /// <summary>The time from mid-transit to the last contact.</summary>
    public double Outer { get; }

    /// <summary>
    /// The time from mid-transit to the third contact. For a grazing transit that time is imaginary, and this is
    /// minus its size.
    /// </summary>
    public double Inner()
    {
        double gap = Math.Abs(1 - Radius), square = (gap - _impact) * (gap + _impact) / _stretch;
        return Period / Math.Tau * (square > 0 ? Math.Asin(Math.Sqrt(square)) : -Math.Asinh(Math.Sqrt(-square)));
    }

    /// <summary>z at times from mid-transit.</summary>
    public Vector<double> Separation(Vector<double> time) => Vector.SquareRoot(
        Vector.Create(_impact * _impact) + (Elementary.SinSquared(time, Vector.Create(2 / Period)) * _stretch));
}
