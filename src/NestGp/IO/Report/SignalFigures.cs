using NestGp.Results;
using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace NestGp.IO.Report;

/// <summary>The figures of a search for orbits: how many there are, and at which periods.</summary>
internal static class SignalFigures
{
    public static IEnumerable<Figure> Draw(FitResult view)
    {
        if (view.CountProbabilities.Count > 1)
        {
            yield return ChoiceFigures.Bars(
                [.. view.CountProbabilities.Select(count => (view.NameOfCount(count.Key), count.Value))],
                "number of orbits");
        }

        (double[] periods, double[] probabilities) = Inclusion.Curve(view.RequiredOrbits);
        PlotModel plot = Chart.Create();
        var x = new LogarithmicAxis
        {
            Key = "period",
            Position = AxisPosition.Bottom,
            Title = "period",
            AxislineStyle = LineStyle.Solid,
            MajorTickSize = 4,
            MinorTickSize = 2,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            StringFormat = "G7",
        };
        plot.Axes.Add(x);
        LinearAxis y = plot.Axis(AxisPosition.Left, "inclusion probability");
        List<PeakLabel> labels = PeakLabel.Of(view.Signals, periods);
        (y.Minimum, y.Maximum, y.MajorStep) = (0, PeakLabel.Top(labels), 0.25);
        y.LabelFormatter = value => value > 1 ? "" : FormattableString.Invariant($"{value}");
        plot.Add(x, y, Chart.Line(Chart.Pairs(periods, probabilities), Chart.Blue, 1.2));
        foreach (PeakLabel label in labels)
        {
            plot.Add(x, y, Chart.Dots([new(label.Period, label.Probability)], Chart.Vermilion, 3));
            plot.Annotations.Add(new TextAnnotation
            {
                Text = label.Text,
                TextPosition = new DataPoint(label.Period, label.Height),
                StrokeThickness = 0,
                ClipByXAxis = false,
            });
        }

        yield return new Figure(
            plot.ToSvg(Chart.Width, 340),
            "The probability that some orbit lies in an interval of frequency one over the span of the data wide, "
            + "over all counts and models. The signals are labelled with their periods.");
    }
}
