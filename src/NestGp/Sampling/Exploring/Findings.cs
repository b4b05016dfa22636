using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>The modes that one model has found, as hints for another or for its own regions.</summary>
/// <param name="Modes">By falling evidence, the region's prior mass included.</param>
/// <param name="Origins">For each coordinate of the model that is told, the teller's coordinate, or −1.</param>
internal sealed record Findings(IReadOnlyList<WeightedPoints> Modes, int[] Origins)
{
    private const int JoinedPoints = 2000;

    /// <summary>The modes in the coordinates of the model that is told, completed by samples of other models.</summary>
    /// <param name="others">Each fills the coordinates that it knows by name and that are still missing.</param>
    /// <param name="random">Pairs the samples.</param>
    public Findings Joined(IEnumerable<Findings> others, RandomStream random)
    {
        static Func<double, double[]> Sampler(IReadOnlyList<WeightedPoints> modes)
        {
            double[] shares = LogSum.Shares(modes.Select(mode => mode.LogEvidence));
            Visit[] points = [.. modes.SelectMany(mode => mode.Points)];
            double[] sums = Discrete.Cumulative(modes.SelectMany((mode, i) => mode.Weights.Select(w => w * shares[i])));
            return lot => points[Discrete.Pick(sums, lot)].Position;
        }

        (Func<double, double[]> Draw, int[] Origins)[] parts =
            [.. others.Where(other => other.Modes.Count > 0).Select(other => (Sampler(other.Modes), other.Origins))];
        WeightedPoints Join(WeightedPoints mode)
        {
            (Func<double, double[]> Draw, int[] Origins)[] all = [(Sampler([mode]), Origins), .. parts];
            var points = new Visit[JoinedPoints];
            for (int n = 0; n < points.Length; n++)
            {
                double[] point = [.. Origins.Select(_ => double.NaN)];
                foreach ((Func<double, double[]> draw, int[] origins) in all)
                {
                    double[] source = draw(random.NextUniform());
                    point = [.. point.Select(
                        (value, i) => double.IsNaN(value) && origins[i] >= 0 ? source[origins[i]] : value)];
                }

                points[n] = new Visit(point, 0, []);
            }

            return new WeightedPoints(points, [.. points.Select(_ => 1.0 / JoinedPoints)], mode.LogEvidence);
        }

        int[] known =
            [.. Origins.Select((origin, i) => origin >= 0 || parts.Any(part => part.Origins[i] >= 0) ? i : -1)];
        return new Findings([.. Modes.Take(4).Select(Join)], known);
    }
}
