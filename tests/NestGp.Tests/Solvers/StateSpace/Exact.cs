using System.Numerics;

namespace NestGp.Tests.Solvers.StateSpace;

/// <summary>A fixed-point number of 224 binary places, for algebra that doubles cannot do.</summary>
internal readonly record struct Exact(BigInteger Bits)
{
    private const int Places = 224;

    /// <summary>Machin's formula.</summary>
    public static Exact Pi { get; } = (16 * InverseCotangent(5)) - (4 * InverseCotangent(239));

    public double Rounded => Math.ScaleB((double)Bits, -Places);

    public static implicit operator Exact(double value) => new(new BigInteger(Math.ScaleB(value, Places)));

    public static Exact operator +(Exact a, Exact b) => new(a.Bits + b.Bits);

    public static Exact operator -(Exact a, Exact b) => new(a.Bits - b.Bits);

    public static Exact operator *(Exact a, Exact b) => new((a.Bits * b.Bits) >> Places);

    public static Exact operator /(Exact a, Exact b) => new((a.Bits << Places) / b.Bits);

    public Exact Abs() => new(BigInteger.Abs(Bits));

    public Exact Sqrt()
    {
        Exact root = Math.Sqrt(Rounded);
        for (int i = 0; i < 4; i++)
        {
            root = (root + (this / root)) * 0.5;
        }

        return root;
    }

    /// <summary>
    /// f(t) where f″ + 2a f′ + f = 0, f(0) = 1 and f′(0) = 0: a short Taylor step, doubled again and again.
    /// </summary>
    public static Exact Oscillator(Exact a, Exact t)
    {
        // exp(tF) = u + v F, since F² = −1 − 2aF.
        int halvings = Math.Max(0, Math.ILogB(t.Rounded * (1 + a.Rounded)) + 12);
        Exact step = new(t.Bits >> halvings), u = 1, v = 0, termU = 1, termV = 0;
        for (int k = 1; k < 12; k++)
        {
            Exact factor = new(step.Bits / k);
            (termU, termV) = (0 - (termV * factor), (termU - (2 * a * termV)) * factor);
            (u, v) = (u + termU, v + termV);
        }

        for (int i = 0; i < halvings; i++)
        {
            (u, v) = ((u * u) - (v * v), 2 * v * (u - (a * v)));
        }

        return u;
    }

    /// <summary>exp(−x), from the critically damped oscillator (1 + x) exp(−x).</summary>
    public static Exact Decay(Exact x) => Oscillator(1, x) / (1 + x);

    private static Exact InverseCotangent(int n)
    {
        BigInteger sum = 0, power = (BigInteger.One << Places) / n;
        for (int k = 1; !power.IsZero; k += 2, power /= -n * n)
        {
            sum += power / k;
        }

        return new(sum);
    }
}
