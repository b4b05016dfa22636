using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using Lanes = System.Numerics.Vector<double>;

namespace NestGp.Means.Transits;

/// <summary>
/// The share of a star's light that a dark disc of radius r hides at a separation b, both in stellar radii, for
/// I = 1 − u₁(1 − μ) − u₂(1 − μ)². As in Agol, Luger and Foreman-Mackey (2020), Green's theorem reduces it to
/// Bulirsch's integral cel, in a form that needs no special case at any contact.
/// </summary>
internal readonly struct Occultation
{
    private readonly double _radius;
    private readonly double _uniform;
    private readonly double _linear;
    private readonly double _quadratic;

    /// <param name="radius">r.</param>
    /// <param name="q1">The first of Kipping's (2013) parameters: u₁ = 2√q₁ q₂.</param>
    /// <param name="q2">The second: u₂ = √q₁ (1 − 2q₂).</param>
    public Occultation(double radius, double q1, double q2)
    {
        // With μ² = 1 − ρ², I = (1 − u₁ − 2u₂) + (u₁ + 2u₂) μ + u₂ ρ².
        double u1 = 2 * Math.Sqrt(q1) * q2, u2 = Math.Sqrt(q1) * (1 - (2 * q2));
        double total = Math.PI * (1 - (u1 / 3) - (u2 / 6));
        (_radius, _uniform, _linear, _quadratic) =
            (radius, (1 - u1 - (2 * u2)) / total, (u1 + (2 * u2)) / total, u2 / total);
    }

    public Lanes Blocked(Lanes separation)
    {
        Lanes one = Lanes.One, r = Create(_radius), b = MaxNative(separation, Create(1e-50));

        // q = 1 − (b − r)² vanishes at the outer contacts, and inner = (b + r)² − 1 at the inner ones.
        Lanes q = MaxNative((one + r - b) * (one - r + b), Create(1e-200));
        Lanes inner = (r - one + b) * (one + r + b);

        // κ₀ and κ₁ are the half angles of the disc's and the star's arcs, and kite is twice the area between
        // the two centres and the two crossings.
        Lanes r2 = r * r, b2 = b * b, kite = Lanes.Zero, kappa0 = Create(Math.PI), kappa1 = Lanes.Zero;
        if (GreaterThanAny(inner, Lanes.Zero))
        {
            Lanes excess = (r - one) * (r + one);
            kite = SquareRoot(q * MaxNative(inner, Lanes.Zero));
            (kappa0, kappa1) = (Angle(kite, b2 + excess), Angle(kite, b2 - excess));
        }

        Lanes area = (r2 * kappa0) + kappa1 - (kite * 0.5);
        Lanes squares = (kappa1 + (r2 * (r2 + (b2 * 2)) * kappa0) - ((one + (r2 * 5) + b2) * kite * 0.25)) * 0.5;
        return (area * _uniform) + (LinearTerm(r, b, q, inner) * _linear) + (squares * _quadratic);
    }

    /// <summary>
    /// ∫ μ dA = (2π/3) [r > b] − (2/3) ∫ (μ³ − Dμ + Dμ/ρ²) dψ along the disc's arc, where D = r² − b²,
    /// ρ² = (b − r)² + 4br sin²ψ and μ² = 1 − ρ². At b = r the jump in the last term cancels that in the first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes LinearTerm(Lanes r, Lanes b, Lanes q, Lanes inner)
    {
        Lanes one = Lanes.One, sum = r + b, cross = r * b * 4, d = sum * (r - b);
        Lanes onLimb = GreaterThan<double>(inner, Lanes.Zero), covers = GreaterThan<double>(r, b);
        Lanes inverse = one / MaxNative(q, cross), nearness = one / MaxNative(Abs(r - b), Create(1e-60));
        Lanes m = MinNative(q, cross) * inverse;
        Lanes kc2 = MinNative(MaxNative(Abs(inner) * inverse, Create(1e-24)), one);

        // The first two terms are α E + β K within the limb, and α cel(kc, 1, 1, 0) + β K on it.
        Lanes alpha = (ConditionalSelect(onLimb, cross * ((m * 2) - one), q * (Create(2.0) - m)) * (2.0 / 3)) - d;
        Lanes beta = ConditionalSelect(onLimb, cross, -q) * kc2 * (1.0 / 3);
        Lanes tail = AndNot(kc2, onLimb), ratio = sum * nearness;
        (Lanes regular, Lanes polar) = Cel(
            SquareRoot(kc2), alpha + beta, (alpha * tail) + beta, ConditionalSelect(onLimb, nearness, ratio), tail);
        Lanes arc = SquareRoot(q * ConditionalSelect(onLimb, m, one))
            * (regular + (ConditionalSelect(covers, ratio, -ratio) * polar));
        return ((Create(Math.PI) & covers) - arc) * (2.0 / 3);
    }

    /// <summary>
    /// cel(kc, 1, a, b) and cel(kc, p², 1, c) by one arithmetic-geometric mean (Bulirsch 1969), where
    /// cel(kc, p, a, b) = ∫ (a cos² + b sin²) / ((cos² + p sin²) √(cos² + kc² sin²)) from 0 to π/2.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Lanes Regular, Lanes Polar) Cel(Lanes kc, Lanes a, Lanes b, Lanes p, Lanes c)
    {
        Lanes mean = Lanes.One, e = kc, f = Lanes.One;
        c /= p;
        while (true)
        {
            Lanes inverse = Lanes.One / (p * mean), overMean = inverse * p, overP = inverse * mean, g = e * overP;
            (a, b) = (a + (b * overMean), (b + (a * kc)) * 2);
            (f, c) = (f + (c * overP), (c + (f * g)) * 2);

            // The error that is left is about the square of this difference.
            bool unsettled = GreaterThanAny(Abs(mean - kc), mean * 1e-6);
            (p, mean) = (p + g, mean + kc);
            if (!unsettled)
            {
                Lanes scale = Create(Math.PI / 2) / (mean * mean * (mean + p));
                return ((b + (a * mean)) * (mean + p) * scale * 0.5, (c + (f * mean)) * mean * scale);
            }

            kc = SquareRoot(e) * 2;
            e = kc * mean;
        }
    }

    /// <summary>atan2(y, x) for y ≥ 0, to 1e-15, by a Chebyshev interpolant of atan on |t| ≤ tan(π/8).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Angle(Lanes y, Lanes x)
    {
        ReadOnlySpan<double> series =
        [
            -0.025313713232439115, 0.05024559956890233, -0.06505921605870474, 0.07673525420602918,
            -0.09089529009171479, 0.11111048801310983, -0.14285712660062908, 0.19999999978367689,
            -0.3333333333322129, 0.999999999999999,
        ];
        Lanes low = MinNative(y, Abs(x)), high = MaxNative(MaxNative(y, Abs(x)), Create(1e-300));
        Lanes far = GreaterThan<double>(low, high * 0.41421356237309503);
        Lanes t = (low - (high & far)) / (high + (low & far)), square = t * t, sum = Lanes.Zero;
        foreach (double coefficient in series)
        {
            sum = MultiplyAddEstimate(sum, square, Create(coefficient));
        }

        Lanes angle = MultiplyAddEstimate(sum, t, Create(Math.PI / 4) & far);
        angle = ConditionalSelect(GreaterThan(y, Abs(x)), Create(Math.PI / 2) - angle, angle);
        return ConditionalSelect(LessThan(x, Lanes.Zero), Create(Math.PI) - angle, angle);
    }
}
