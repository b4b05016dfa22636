using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// The Matérn correlation at r = δ/ℓ, or a derivative of it, as a mixture of squared exponentials:
/// k(r) = E[exp(−r²/2g)] with g ~ Gamma(shape ν, mean 1). The trapezoid rule in ln g converges geometrically, and
/// unlike sᵛ Kᵥ(s)/Γ(ν) it neither overflows nor needs a branch. The nth derivative brings a factor
/// (−1/√g)ⁿ Heₙ(r/√g), whose power of g turns the shape into μ = ν − n/2.
/// </summary>
internal readonly struct GammaMixture
{
    /// <summary>A node whose term is below exp(−this) adds nothing, even times He₆.</summary>
    private const double Negligible = 48;

    private readonly int _order;
    private readonly Vector<double> _shape, _stretch, _step, _shrink, _grow, _top, _topExcess, _scale, _atZero;

    public GammaMixture(Vector<double> nu, int order)
    {
        // Beyond these bounds the kernel is white noise or the squared exponential, to 1e-12.
        nu = Vector.ClampNative(nu, Vector.Create(1e-16), Vector.Create(1e12));
        (_order, _shape) = (order, nu - Vector.Create(order / 2.0));
        _stretch = Vector.SquareRoot(nu / _shape);

        // With g = (μ/ν) exp(u), the weight of a node is exp(−μ (eᵘ − 1 − u)), whose width is 1/√μ.
        _step = Vector.Create(0.6) / Vector.SquareRoot(_shape + Vector.Create(7.0 + order));
        _shrink = Elementary.Rise(_step);
        _grow = Vector<double>.One / (Vector<double>.One - _shrink);
        _topExcess = (Vector.Create(Negligible) / _shape) + Vector.SquareRoot(Vector.Create(2 * Negligible) / _shape);
        _top = Elementary.Log1P(_topExcess);

        // E[g^(−n/2)] = ν^(n/2) Γ(μ)/Γ(ν), and Heₙ(0) = 1, 0, −1, 0, 3, ….
        Vector<double> moment = Vector<double>.One;
        for (int k = 1; k <= order / 2; k++)
        {
            moment *= nu / (nu - Vector.Create((double)k));
        }

        if (order % 2 == 1)
        {
            moment *= -Vector.SquareRoot(nu) * HalfStepRatio(_shape[0]);
        }

        _atZero = moment * Hermite(order, default);
        _scale = moment / TotalWeight();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector<double> At(Vector<double> r)
    {
        Vector<double> zero = Vector.LessThan<double>(r, Vector.Create(1e-150)), limit = Vector.Create(Negligible);
        Vector<double> scaled =
            Vector.ConditionalSelect(zero, limit, Vector.MinNative(r, Vector.Create(1e100))) * _stretch;
        Vector<double> gauss = scaled * scaled * 0.5 / (Vector<double>.One + _topExcess);
        Vector<double> u = _top, excess = _topExcess, sum = default, exponent;
        do
        {
            // Below u = 0 both parts of the exponent grow, and the Gaussian's part always does.
            exponent = Vector.MultiplyAddEstimate(_shape, excess - u, gauss);
            Vector<double> term = Elementary.Decay(exponent) & Vector.LessThan<double>(exponent, limit);
            sum += _order == 0 ? term : term * Hermite(_order, Vector.SquareRoot(Vector.MinNative(gauss, limit) * 2));
            Descend(ref u, ref excess);
            gauss *= _grow;
        }
        while (Vector.LessThanAny(Vector.MultiplyAddEstimate(_shape & Vector.IsNegative(u), excess - u, gauss), limit));

        return Vector.ConditionalSelect(zero, _atZero, sum * _scale);
    }

    private static Vector<double> Hermite(int order, Vector<double> x)
    {
        Vector<double> before = default, value = Vector<double>.One;
        for (int n = 0; n < order; n++)
        {
            (before, value) = (value, (x * value) - (before * n));
        }

        return value;
    }

    /// <summary>Γ(μ)/Γ(μ + ½), by its asymptotic series where the logarithms would cancel.</summary>
    private static double HalfStepRatio(double mu) => mu < 200
        ? Math.Exp(SpecialFunctions.GammaLn(mu) - SpecialFunctions.GammaLn(mu + 0.5))
        : Math.Exp((1 / (8 * mu)) - (1 / (192 * mu * mu * mu))) / Math.Sqrt(mu);

    /// <summary>The sum of all weights. Once eᵘ is lost in rounding, the rest is a geometric series.</summary>
    private Vector<double> TotalWeight()
    {
        Vector<double> u = _top, excess = _topExcess, sum = default, last = default, open = Vector<double>.AllBitsSet;
        while (open.As<double, long>() != Vector<long>.Zero)
        {
            Vector<double> exponent = _shape * (excess - u), weight = Elementary.Decay(exponent);
            sum += weight & open;
            last = Vector.ConditionalSelect(open, weight, last);
            open &= Vector.GreaterThan<double>(u, Vector.Create(-37.0))
                & Vector.LessThan<double>(exponent & Vector.IsNegative(u), Vector.Create(Negligible));
            Descend(ref u, ref excess);
        }

        return sum + (last * Elementary.Decay(_shape * _step) / Elementary.Rise(_shape * _step));
    }

    /// <summary>Moves to the next node, keeping eᵘ − 1 accurate near u = 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Descend(ref Vector<double> u, ref Vector<double> excess)
    {
        u -= _step;
        excess = Vector.MultiplyAddEstimate(-_shrink, excess, excess - _shrink);
    }
}
