using System.Numerics.Tensors;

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
        double greatest = Greatest(all), sum = 0;
        if (double.IsInfinity(greatest))
        {
            return greatest;
        }

        foreach (double term in all)
        {
            sum += Math.Exp(term - greatest);
        }

        return greatest + Math.Log(sum);
    }

    /// <summary>Each term's share of the sum; all zero if the sum is.</summary>
    public static double[] Shares(IEnumerable<double> terms)
    {
        double[] all = terms as double[] ?? [.. terms];
        double greatest = Greatest(all), total = 0;
        double[] shares = new double[all.Length];
        for (int i = 0; i < all.Length && greatest > double.NegativeInfinity; i++)
        {
            total += shares[i] = Math.Exp(all[i] - greatest);
        }

        for (int i = 0; i < all.Length && total > 0; i++)
        {
            shares[i] /= total;
        }

        return shares;
    }

    private static double Greatest(double[] terms) =>
        terms.Length == 0 ? double.NegativeInfinity : TensorPrimitives.Max<double>(terms);
}
