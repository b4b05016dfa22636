namespace NestGp.Tests.Runs;

/// <summary>Reads a chain by anesthetic's rules, from births and deaths alone.</summary>
internal static class Recount
{
    /// <summary>The rows' posterior weights. The deaths must ascend.</summary>
    public static double[] Weights(double[] deaths, double[] births, out double logEvidence)
    {
        double[] ordered = [.. births.Order()], volumes = new double[deaths.Length + 2];
        volumes[0] = 1;
        for (int i = 0, born = 0; i < deaths.Length; i++)
        {
            while (born < ordered.Length && ordered[born] < deaths[i])
            {
                born++;
            }

            volumes[i + 1] = volumes[i] * (born - i) / (born - i + 1);
        }

        double[] terms =
            [.. deaths.Select((death, i) => Math.Exp(death - deaths[^1]) * (volumes[i] - volumes[i + 2]) / 2)];
        double total = terms.Sum();
        logEvidence = deaths[^1] + Math.Log(total);
        return Array.ConvertAll(terms, term => term / total);
    }
}
