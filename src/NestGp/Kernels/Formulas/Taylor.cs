using System.Numerics;
using System.Runtime.CompilerServices;

namespace NestGp.Kernels;

/// <summary>
/// A function of the lag as its Taylor coefficients, f⁽ⁿ⁾/n! for n ≤ 6, with one lag in each lane. A formula
/// evaluated in this arithmetic gives its own derivatives, exact to rounding.
/// </summary>
[InlineArray(Length)]
internal struct Taylor : IReal<Taylor>
{
    public const int Length = (2 * CovarianceFunction.HighestDerivative) + 1;

    private Vector<double> _coefficient;

    public static Taylor operator +(Taylor left, Taylor right)
    {
        for (int n = 0; n < Length; n++)
        {
            left[n] += right[n];
        }

        return left;
    }

    public static Taylor operator *(Taylor left, Taylor right)
    {
        Taylor product = default;
        for (int n = 0; n < Length; n++)
        {
            Vector<double> sum = default;
            for (int k = 0; k <= n; k++)
            {
                sum += left[k] * right[n - k];
            }

            product[n] = sum;
        }

        return product;
    }

    public static Taylor operator *(Vector<double> constant, Taylor value)
    {
        for (int n = 0; n < Length; n++)
        {
            value[n] *= constant;
        }

        return value;
    }

    /// <summary>The lag itself.</summary>
    public static Taylor Variable(Vector<double> value)
    {
        Taylor result = Constant(value);
        result[1] = Vector<double>.One;
        return result;
    }

    public static Taylor Constant(double value) => Constant(Vector.Create(value));

    public static Taylor MultiplyAdd(Taylor left, Taylor right, double constant) => (left * right) + Constant(constant);

    public static Taylor AtMost(Taylor value, double limit)
    {
        Taylor result = Where(value[0], limit, value);
        result[0] = Vector.MinNative(value[0], Vector.Create(limit));
        return result;
    }

    public static Taylor Decay(Taylor x)
    {
        // f′ = −x′ f.
        Taylor f = Constant(Elementary.Decay(x[0]));
        for (int n = 1; n < Length; n++)
        {
            f[n] = SlopeTimes(x, f, n) * (-1.0 / n);
        }

        return Where(x[0], Elementary.DecayLimit, f);
    }

    public static Taylor Log1P(Taylor x)
    {
        // (1 + x) f′ = x′. The unknown coefficient is still zero when the product is formed.
        Taylor f = Constant(Elementary.Log1P(x[0]));
        Vector<double> inverse = Vector<double>.One / (Vector<double>.One + x[0]);
        for (int n = 1; n < Length; n++)
        {
            f[n] = (x[n] - (SlopeTimes(f, x, n) * (1.0 / n))) * inverse;
        }

        return f;
    }

    public static Taylor Rise(Taylor x)
    {
        Taylor result = -Vector<double>.One * Decay(x);
        result[0] = Elementary.Rise(x[0]);
        return result;
    }

    public static (Taylor Sin, Taylor Cos) SinCos(Taylor x, Vector<double> frequency)
    {
        // sin′ = φ′ cos and cos′ = −φ′ sin.
        Taylor phase = frequency * Math.Tau * x, sin = default, cos = default;
        (sin[0], cos[0]) = Elementary.SinCos(x[0], frequency);
        for (int n = 1; n < Length; n++)
        {
            sin[n] = SlopeTimes(phase, cos, n) * (1.0 / n);
            cos[n] = SlopeTimes(phase, sin, n) * (-1.0 / n);
        }

        return (sin, cos);
    }

    public static Taylor SinSquared(Taylor x, Vector<double> frequency)
    {
        // sin²(φ/2) = (1 − cos φ)/2.
        Taylor result = Vector.Create(-0.5) * SinCos(x, frequency).Cos;
        result[0] = Elementary.SinSquared(x[0], frequency);
        return result;
    }

    private static Taylor Constant(Vector<double> value)
    {
        Taylor result = default;
        result[0] = value;
        return result;
    }

    /// <summary>The coefficient of order n − 1 in a′ b.</summary>
    private static Vector<double> SlopeTimes(in Taylor a, in Taylor b, int n)
    {
        Vector<double> sum = default;
        for (int k = 1; k <= n; k++)
        {
            sum += a[k] * k * b[n - k];
        }

        return sum;
    }

    /// <summary>The series in the lanes where x is below the limit, and zero in the others.</summary>
    private static Taylor Where(Vector<double> x, double limit, Taylor series)
    {
        Vector<double> below = Vector.LessThan<double>(x, Vector.Create(limit));
        for (int n = 0; n < Length; n++)
        {
            series[n] &= below;
        }

        return series;
    }
}
