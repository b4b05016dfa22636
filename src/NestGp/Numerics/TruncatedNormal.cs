using MathNet.Numerics;

namespace NestGp.Numerics;

/// <summary>The standard normal distribution cut to a range, however far out in a tail that range lies.</summary>
internal static class TruncatedNormal
{
    /// <summary>The mass beyond this many standard deviations, 1e-19, is lost in the rounding of 1.</summary>
    private const double Negligible = 9;

    /// <summary>From here on the tail's mass nears underflow, and its asymptotic series is exact to rounding.</summary>
    private const double FarTail = 30;

    /// <summary>The quantile u of the range from low to high, and the logarithm of that range's mass.</summary>
    public static (double Value, double LogMass) Quantile(double low, double high, double u)
    {
        if (low > FarTail)
        {
            return InFarTail(low, high, u, 1 - u);
        }

        if (high < -FarTail)
        {
            (double mirrored, double logMass) = InFarTail(-high, -low, 1 - u, u);
            return (-mirrored, logMass);
        }

        bool whole = low < -Negligible && high > Negligible;
        double below = whole ? 0 : Tail(-low), above = whole ? 0 : Tail(high);
        double mass = low > 0 ? Tail(low) - above : high < 0 ? Tail(-high) - below : 1 - below - above;

        // Work from the nearer tail, where the probability keeps its digits.
        double left = below + (u * mass);
        double value = left <= 0.5 ? -InverseTail(left) : InverseTail(above + ((1 - u) * mass));
        return (Math.Clamp(value, low, high), whole ? 0 : Math.Log(mass));
    }

    private static double Tail(double z) => 0.5 * SpecialFunctions.Erfc(z / Constants.Sqrt2);

    private static double InverseTail(double mass) =>
        Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Math.Max(mass, 1e-300));

    /// <summary>Solves ln Tail(low + t) − ln Tail(low) = ln(share) for t by Newton's method.</summary>
    private static (double Value, double LogMass) InFarTail(double low, double high, double u, double rest)
    {
        double logMills = Math.Log(Mills(low));
        double LogShare(double t) => Math.Log(Mills(low + t)) - logMills - (t * (low + (t / 2)));
        double beyond = double.IsFinite(high) ? Math.Exp(LogShare(high - low)) : 0;
        double wanted = Math.Log(Math.Max(rest + (u * beyond), 1e-300)), step = 0;
        for (int iteration = 0; iteration < 6; iteration++)
        {
            step += (LogShare(step) - wanted) * Mills(low + step);
        }

        double logTail = logMills - (low * low / 2) - Constants.LogSqrt2Pi;
        return (Math.Clamp(low + step, low, high), logTail + Math.Log(1 - beyond));
    }

    /// <summary>Mills's ratio of the tail's mass to the density, (1 − 1/z² + 3/z⁴ − 15/z⁶ + …)/z.</summary>
    private static double Mills(double z)
    {
        double sum = 1;
        for (int k = 13; k > 0; k -= 2)
        {
            sum = 1 - (k * sum / (z * z));
        }

        return sum / z;
    }
}
