namespace NestGp.Results;

/// <summary>
/// The inclusion probability of an interval of frequency: Σₙ p(n) P(some orbit lies in it | n), for intervals 1/T wide
/// (Hara et al. 2022). It needs no labels for the orbits.
/// </summary>
internal static class Inclusion
{
    /// <summary>A peak below this is no signal. It would rest on some tens of samples.</summary>
    public const double LeastProbability = 0.01;

    /// <summary>Three for each of the most orbits that can be counted, which leaves room for their aliases.</summary>
    private const int MostSignals = 30;

    /// <summary>About two for each pixel of a figure.</summary>
    private const int CurvePoints = 1500;

    /// <summary>The curve ends where this share of a period's prior lies beyond it.</summary>
    private const double PriorTail = 1e-4;

    /// <summary>
    /// The peaks, the most probable first. Each is the likeliest interval among the orbits that no earlier one holds,
    /// centred on their median, so that it cuts neither flank, and shortened where it would overlap an earlier one.
    /// </summary>
    public static Signal[] Signals(Orbits orbits)
    {
        SampledOrbit[] rest = orbits.ByFrequency();
        List<Peak> peaks = [];
        while (rest.Length > 0 && peaks.Count < MostSignals)
        {
            double width = orbits.Resolution;
            var window = new Window(orbits.Joint, rest);
            (double probability, double end) = (0, 0);
            foreach (SampledOrbit orbit in rest)
            {
                double here = window.MoveTo(orbit.Frequency - width, orbit.Frequency);
                (probability, end) = here > probability ? (here, orbit.Frequency) : (probability, end);
            }

            if (probability < LeastProbability)
            {
                break;
            }

            double centre = Median(Between(rest, end - width, end)), low = Math.Max(centre - (width / 2), 0);
            double high = peaks.Select(peak => peak.Low).Where(edge => edge >= centre).Append(low + width).Min();
            low = peaks.Select(peak => peak.High).Where(edge => edge <= centre).Append(low).Max();
            peaks.Add(new Peak(orbits, low, high, Between(rest, low, high)));
            rest = Array.FindAll(rest, orbit => orbit.Frequency < low || orbit.Frequency > high);
        }

        return
        [
            .. peaks.Where(peak => peak.Probability.Value >= LeastProbability)
                .OrderByDescending(peak => peak.Probability.Value)
                .Select((peak, rank) => new Signal(peak, rank + 1)),
        ];
    }

    /// <summary>
    /// The probability against period, on a rising logarithmic grid. Each point has the highest value within its cell,
    /// since at short periods a cell holds many intervals.
    /// </summary>
    public static (double[] Periods, double[] Probabilities) Curve(Orbits orbits)
    {
        if (!orbits.Periods.Any())
        {
            throw new InputException("The result has no orbit with a free period, and so no inclusion probability.");
        }

        double longest = orbits.Periods.Max(slot => slot.Prior.Quantile(1 - PriorTail));
        double step = Math.Log(longest / orbits.Periods.Min(slot => slot.Prior.Quantile(PriorTail))) / CurvePoints;
        double PeriodAt(double cell) => longest * Math.Exp(-step * cell);

        SampledOrbit[] sorted = orbits.ByFrequency();
        var window = new Window(orbits.Joint, sorted);
        double[] periods = new double[CurvePoints], highest = new double[CurvePoints];
        double half = orbits.Resolution / 2;
        for (int cell = 0, next = 0; cell < CurvePoints; cell++)
        {
            // The probability rises only where an orbit enters the interval.
            double first = 1 / PeriodAt(cell), last = 1 / PeriodAt(cell + 1);
            double best = window.MoveTo(first - half, first + half);
            for (; next < sorted.Length && sorted[next].Frequency - half < last; next++)
            {
                best = Math.Max(best, window.MoveTo(sorted[next].Frequency - (2 * half), sorted[next].Frequency));
            }

            (periods[^(cell + 1)], highest[^(cell + 1)]) = (PeriodAt(cell + 0.5), best);
        }

        return (periods, highest);
    }

    private static SampledOrbit[] Between(SampledOrbit[] orbits, double low, double high) =>
        Array.FindAll(orbits, orbit => orbit.Frequency >= low && orbit.Frequency <= high);

    private static double Median(SampledOrbit[] sorted)
    {
        double toGo = sorted.Sum(orbit => orbit.Weight) / 2;
        return sorted.First(orbit => (toGo -= orbit.Weight) <= 0).Frequency;
    }

    /// <summary>An interval that slides up the frequencies. A sample with several orbits in it counts once.</summary>
    private sealed class Window(JointPosterior joint, SampledOrbit[] sorted)
    {
        private readonly byte[][] _inside = [.. joint.Members.Select(member => new byte[member.Posterior.Count])];
        private int _first, _end;
        private double _probability;

        /// <summary>Gives the probability there. An edge that would move down stays where it is.</summary>
        public double MoveTo(double low, double high)
        {
            for (; _end < sorted.Length && sorted[_end].Frequency <= high; _end++)
            {
                SampledOrbit entering = sorted[_end];
                _probability += _inside[entering.Member][entering.Sample]++ == 0 ? entering.Weight : 0;
            }

            for (; _first < _end && sorted[_first].Frequency < low; _first++)
            {
                SampledOrbit leaving = sorted[_first];
                _probability -= --_inside[leaving.Member][leaving.Sample] == 0 ? leaving.Weight : 0;
            }

            return Math.Clamp(_probability, 0, 1);
        }
    }
}
