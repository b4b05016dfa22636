using System.Globalization;

namespace NestGp.Priors;

/// <summary>
/// What is known of one argument before the data: a proper prior, or a <see cref="Fixed"/> number.
/// <see cref="ToString"/> gives its model string, which parses back to the same bits.
/// </summary>
internal abstract record Distribution
{
    /// <summary>The least value of the support, which may be −∞.</summary>
    public abstract double Lower { get; }

    /// <summary>The greatest value of the support, which may be +∞.</summary>
    public abstract double Upper { get; }

    /// <summary>The inverse of <see cref="Cdf"/>. It is finite on the whole of [0, 1].</summary>
    public abstract double Quantile(double u);

    public abstract double Cdf(double value);

    /// <summary>−∞ outside the support.</summary>
    public abstract double LogDensity(double value);

    public sealed override string ToString() => Write(Number);

    /// <summary>The model string, with each number written by the given function.</summary>
    public abstract string Write(Func<double, string> number);

    /// <summary>The shortest text that parses back to the same number.</summary>
    public static string Number(double value) => double.IsInfinity(value)
        ? (value > 0 ? "inf" : "-inf")
        : value.ToString("R", CultureInfo.InvariantCulture).Replace("E+", "e").Replace('E', 'e');

    /// <summary>exp(x) − 1 without cancellation, which double.ExpM1 has. MathNet's version allocates.</summary>
    protected static double ExpMinusOne(double x) =>
        Math.Abs(x) < 1 ? 2 * Math.Exp(x / 2) * Math.Sinh(x / 2) : Math.Exp(x) - 1;

    protected void Require(bool condition, string rule)
    {
        if (!condition)
        {
            throw new InputException($"{this} needs {rule}");
        }
    }
}
