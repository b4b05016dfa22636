using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Kernels;

/// <summary>Room for the coefficients that a process and its first derivative need.</summary>
[InlineArray(3)]
internal struct ToSecondOrder
{
    private Vector<double> _coefficient;
}

/// <summary>Room for the coefficients that any derivative needs.</summary>
[InlineArray((2 * CovarianceFunction.HighestDerivative) + 1)]
internal struct ToHighestOrder
{
    private Vector<double> _coefficient;
}

/// <summary>
/// A function of the lag as its first Taylor coefficients, f⁽ⁿ⁾/n!, with one lag in each lane. A formula evaluated in
/// this arithmetic gives its own derivatives, exact to rounding.
/// </summary>
/// <typeparam name="TRoom">Holds the coefficients, and so sets their number.</typeparam>
internal struct Taylor<TRoom> : IReal<Taylor<TRoom>>
    where TRoom : struct
{
    private TRoom _coefficients;

    public static int Length => Unsafe.SizeOf<TRoom>() / Unsafe.SizeOf<Vector<double>>();

    public Vector<double> this[int n]
    {
        [MethodImpl(AggressiveInlining)]
        readonly get => Unsafe.Add(ref Unsafe.As<TRoom, Vector<double>>(ref Unsafe.AsRef(in _coefficients)), n);

        [MethodImpl(AggressiveInlining)]
        private set => Unsafe.Add(ref Unsafe.As<TRoom, Vector<double>>(ref _coefficients), n) = value;
    }

    [MethodImpl(AggressiveInlining)]
    public static Taylor<TRoom> operator +(Taylor<TRoom> left, Taylor<TRoom> right)
    {
        for (int n = 0; n < Length; n++)
        {
            left[n] += right[n];
        }

        return left;
    }

    [MethodImpl(AggressiveInlining)]
    public static Taylor<TRoom> operator *(Taylor<TRoom> left, Taylor<TRoom> right)
    {
        Taylor<TRoom> product = default;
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

    [MethodImpl(AggressiveInlining)]
    public static Taylor<TRoom> operator *(Vector<double> constant, Taylor<TRoom> value)
    {
        for (int n = 0; n < Length; n++)
        {
            value[n] *= constant;
        }

        return value;
    }

    /// <summary>The lag itself.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Taylor<TRoom> Variable(Vector<double> value)
    {
        Taylor<TRoom> result = Constant(value);
        result[1] = Vector<double>.One;
        return result;
    }

    [MethodImpl(AggressiveInlining)]
    public static Taylor<TRoom> Constant(double value) => Constant(Vector.Create(value));

    public static Taylor<TRoom> MultiplyAdd(Taylor<TRoom> left, Taylor<TRoom> right, double constant) =>
        (left * right) + Constant(constant);

    public static Taylor<TRoom> AtMost(Taylor<TRoom> value, double limit)
    {
        Taylor<TRoom> result = Where(value[0], limit, value);
        result[0] = Vector.MinNative(value[0], Vector.Create(limit));
        return result;
    }

    public static Taylor<TRoom> Decay(Taylor<TRoom> x)
    {
        // f′ = −x′ f.
        Taylor<TRoom> f = Constant(Elementary.Decay(x[0]));
        for (int n = 1; n < Length; n++)
        {
            f[n] = SlopeTimes(x, f, n) * (-1.0 / n);
        }

        return Where(x[0], Elementary.DecayLimit, f);
    }

    public static Taylor<TRoom> Log1P(Taylor<TRoom> x)
    {
        // (1 + x) f′ = x′. The unknown coefficient is still zero when the product is formed.
        Taylor<TRoom> f = Constant(Elementary.Log1P(x[0]));
        Vector<double> inverse = Vector<double>.One / (Vector<double>.One + x[0]);
        for (int n = 1; n < Length; n++)
        {
            f[n] = (x[n] - (SlopeTimes(f, x, n) * (1.0 / n))) * inverse;
        }

        return f;
    }

    public static Taylor<TRoom> Rise(Taylor<TRoom> x)
    {
        Taylor<TRoom> result = -Vector<double>.One * Decay(x);
        result[0] = Elementary.Rise(x[0]);
        return result;
    }

    public static (Taylor<TRoom> Sin, Taylor<TRoom> Cos) SinCos(Taylor<TRoom> x, Vector<double> frequency)
    {
        // sin′ = φ′ cos and cos′ = −φ′ sin.
        Taylor<TRoom> phase = frequency * Math.Tau * x, sin = default, cos = default;
        (sin[0], cos[0]) = Elementary.SinCos(x[0], frequency);
        for (int n = 1; n < Length; n++)
        {
            sin[n] = SlopeTimes(phase, cos, n) * (1.0 / n);
            cos[n] = SlopeTimes(phase, sin, n) * (-1.0 / n);
        }

        return (sin, cos);
    }

    public static Taylor<TRoom> SinSquared(Taylor<TRoom> x, Vector<double> frequency)
    {
        // sin²(φ/2) = (1 − cos φ)/2.
        Taylor<TRoom> result = Vector.Create(-0.5) * SinCos(x, frequency).Cos;
        result[0] = Elementary.SinSquared(x[0], frequency);
        return result;
    }

    [MethodImpl(AggressiveInlining)]
    private static Taylor<TRoom> Constant(Vector<double> value)
    {
        Taylor<TRoom> result = default;
        result[0] = value;
        return result;
    }

    /// <summary>The coefficient of order n − 1 in a′ b.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Vector<double> SlopeTimes(in Taylor<TRoom> a, in Taylor<TRoom> b, int n)
    {
        Vector<double> sum = default;
        for (int k = 1; k <= n; k++)
        {
            sum += a[k] * k * b[n - k];
        }

        return sum;
    }

    /// <summary>The series in the lanes where x is below the limit, and zero in the others.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Taylor<TRoom> Where(Vector<double> x, double limit, Taylor<TRoom> series)
    {
        Vector<double> below = Vector.LessThan<double>(x, Vector.Create(limit));
        for (int n = 0; n < Length; n++)
        {
            series[n] &= below;
        }

        return series;
    }
}
