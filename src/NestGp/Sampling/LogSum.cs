namespace NestGp.Sampling;

/// <summary>Sums of numbers that are held as logarithms. −∞ is zero.</summary>
internal static class LogSum
{
    public static double Of(double a, double b)
    {
        double greater = Math.Max(a, b);
        return double.IsInfinity(greater) ? greater : greater + Math.Log(1 + Math.Exp(-Math.Abs(a - b)));
    }

    public static double Of(IEnumerable<double> terms)
    {
        double[] all = terms as double[] ?? [.. terms];
        double greatest = all.Length == 0 ? double.NegativeInfinity : all.Max();
        return double.IsInfinity(greatest) ? greatest : greatest + Math.Log(all.Sum(term => Math.Exp(term - greatest)));
    }

    /// <summary>Each term's share of the sum; all zero if the sum is.</summary>
    public static double[] Shares(IEnumerable<double> terms)
    {
        double[] all = terms as double[] ?? [.. terms];
        double greatest = all.Length == 0 ? double.NegativeInfinity : all.Max();
        if (double.IsNegativeInfinity(greatest))
        {
            return new double[all.Length];
        }

        double[] shares = Array.ConvertAll(all, term => Math.Exp(term - greatest));
        double total = shares.Sum();
        return Array.ConvertAll(shares, share => share / total);
    }
}
