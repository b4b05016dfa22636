using NestGp.Results;

namespace NestGp.Figures;

/// <summary>The label of a signal in a figure of the inclusion probability.</summary>
/// <param name="Period">The signal's median period.</param>
/// <param name="Probability">Its probability.</param>
/// <param name="Height">Where the foot of the text stands, on the axis of probability.</param>
internal sealed record PeakLabel(double Period, double Probability, double Height)
{
    /// <summary>What one label takes of a narrow figure: a share of its width, and a range of probability.</summary>
    private const double Wide = 0.13, Tall = 0.09;

    /// <summary>The space between a peak and its label.</summary>
    private const double Gap = 0.025;

    public string Text => FormattableString.Invariant($"{Period:G4}");

    /// <summary>Where two would collide, a probable signal's label is raised, and another's is left out.</summary>
    /// <param name="signals">The most probable first.</param>
    /// <param name="periods">Those of <see cref="Inclusion.Curve"/>.</param>
    public static List<PeakLabel> Of(IEnumerable<Signal> signals, double[] periods)
    {
        double reach = Wide * Math.Log(periods[^1] / periods[0]);
        List<PeakLabel> labels = [];
        bool Collides(PeakLabel label) => labels.Any(other =>
            Math.Abs(Math.Log(other.Period / label.Period)) < reach && Math.Abs(other.Height - label.Height) < Tall);

        foreach (Signal signal in signals.Where(signal => signal.Probability.Value >= SignalTables.LeastShown))
        {
            var label = new PeakLabel(signal.Period.Median, signal.Probability.Value, signal.Probability.Value + Gap);
            while (label.Probability >= Folding.LeastProbability && Collides(label))
            {
                label = label with { Height = label.Height + Gap };
            }

            labels.AddRange(Collides(label) ? [] : [label]);
        }

        return labels;
    }

    /// <summary>The end of an axis of probability that has room for the labels.</summary>
    public static double Top(IEnumerable<PeakLabel> labels) => labels.Select(l => l.Height).Append(1).Max() + Tall;
}
