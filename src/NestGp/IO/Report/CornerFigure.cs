using NestGp.Results;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NestGp.IO.Report;

/// <summary>The posterior of the most probable model: each parameter alone, and each pair.</summary>
internal static class CornerFigure
{
    private const int MostParameters = 7;
    private const int Draws = 8000;
    private const int Bins = 24;

    public static IEnumerable<Figure> Draw(FitResult result)
    {
        ModelResult best = result.Models.MaxBy(model => model.Probability.Value)!;
        if (best.ParameterNames.Count == 0 || best.HardlyExplored)
        {
            yield break;
        }

        FitResult given = result.Whole.GivenModel(
            result.Joint.Members[result.Models.TakeWhile(model => model != best).Count()].Model);
        SampleTable samples = given.Samples(Draws);

        // Where not all fit, the mean's parameters are the ones that were sought.
        var sought =
            given.Joint.Members[0].Model.Series.SelectMany(block => block.Mean.Free).Select(p => p.Name).ToHashSet();
        Margin[] margins =
        [
            .. best.ParameterNames.OrderBy(name => !sought.Contains(name)).Take(MostParameters)
                .Select(name => new Margin(given.Parameter(name), samples.Column(name))),
        ];
        int count = margins.Length;
        PlotModel plot = Chart.Create();
        plot.DefaultFontSize = count > 4 ? 9.5 : 12;
        (double Start, double End) Share(int place) => ((place + 0.05) / count, (place + 0.97) / count);
        LinearAxis[] xs = [.. margins.Select((margin, i) => margin.Axis(plot, AxisPosition.Bottom, Share(i)))];
        for (int row = 0; row < count; row++)
        {
            (double start, double end) = Share(count - 1 - row);
            LinearAxis height = plot.Axis(AxisPosition.Right, "", start, end);
            (height.IsAxisVisible, height.Minimum) = (false, 0);
            double[] counts = margins[row].Histogram(), centres = margins[row].Centres;
            plot.Add(xs[row], height, Chart.Band(centres, new double[Bins], counts, 70));
            plot.Add(xs[row], height, Chart.Line(Chart.Pairs(centres, counts), Chart.Blue));
            LinearAxis? y = row == 0 ? null : margins[row].Axis(plot, AxisPosition.Left, (start, end));
            for (int column = 0; column < row; column++)
            {
                plot.Add(xs[column], y!, Chart.Dots(
                    Chart.Pairs(margins[column].Values, margins[row].Values).Where((_, i) => i % (Draws / 160) == 0),
                    OxyColor.FromAColor(70, Chart.Ink),
                    0.9));
                plot.Add(xs[column], y!, Contours(margins[column], margins[row]));
            }
        }

        int side = Math.Min(Chart.Width, 120 + 190 * count);
        yield return new Figure(
            plot.ToSvg(side, side - 20),
            $"The posterior of the most probable model: {string.Join(", ", best.Choices.Values)}." +
            (count > 1 ? " The contours hold 68% and 95%." : "") +
            (count < best.ParameterNames.Count
                ? $" {count} of its {best.ParameterNames.Count} parameters are drawn."
                : ""));
    }

    private static ContourSeries Contours(Margin x, Margin y)
    {
        var density = new double[Bins, Bins];
        for (int i = 0; i < x.Values.Length; i++)
        {
            foreach ((int a, double across) in x.Spread(i))
            {
                foreach ((int b, double up) in y.Spread(i))
                {
                    density[a, b] += across * up;
                }
            }
        }

        // A level is the density down to which the cells, densest first, hold the share.
        double[] cells = [.. density.Cast<double>().OrderDescending()];
        double Level(double share)
        {
            double left = share * x.Values.Length;
            return cells.FirstOrDefault(cell => (left -= cell) <= 0) + 1e-6;
        }

        return new ContourSeries
        {
            ColumnCoordinates = x.Centres,
            RowCoordinates = y.Centres,
            Data = density,
            ContourLevels = [Level(0.95), Level(0.68)],
            Color = Chart.Blue,
            StrokeThickness = 1.3,
            LabelBackground = OxyColors.Undefined,
            TextColor = OxyColors.Undefined,
            LabelFormatString = "''",
        };
    }

    /// <summary>One parameter's draws on the scale on which they are drawn.</summary>
    private sealed class Margin
    {
        private static readonly double[] Smoothing = [0.1, 0.25, 0.3, 0.25, 0.1];

        private readonly string _title;
        private readonly double _low, _high;

        public Margin(ParameterSummary parameter, double[] draws)
        {
            double[] sorted = [.. draws.Order()];
            (double low, double high) = (sorted[draws.Length / 500], sorted[^(1 + draws.Length / 500)]);
            bool logarithmic = parameter.Prior.StartsWith("log", StringComparison.Ordinal) && high > 5 * low;
            double offset = logarithmic ? 0 : Chart.Offset([low, high], ratio: 1e4);
            double Scale(double value) => logarithmic ? Math.Log10(value) : value - offset;
            Values = Array.ConvertAll(draws, Scale);
            (_low, _high) = high > low ? (Scale(low), Scale(high)) : (Scale(low) - 1, Scale(low) + 1);
            _title = logarithmic ? $"log₁₀ {parameter.Name}" : Chart.Less(parameter.Name, offset);
            Centres = DataRows.Grid(_low + (_high - _low) / (2 * Bins), _high - (_high - _low) / (2 * Bins), Bins);
        }

        public double[] Values { get; }

        public double[] Centres { get; }

        public LinearAxis Axis(PlotModel plot, AxisPosition side, (double Start, double End) share)
        {
            LinearAxis axis = plot.Axis(side, _title, share.Start, share.End);
            (axis.Minimum, axis.Maximum, axis.IntervalLength) = (_low, _high, 24);
            axis.Angle = side == AxisPosition.Bottom ? -45 : 0;
            return axis;
        }

        /// <summary>
        /// The bins that share one draw. Reflection at the ends keeps a posterior at a prior's edge high.
        /// </summary>
        public IEnumerable<(int Bin, double Share)> Spread(int draw)
        {
            double place = Math.Floor((Values[draw] - _low) / (_high - _low) * Bins);
            for (int i = 0; i < Smoothing.Length && place is >= 0 and < Bins; i++)
            {
                int bin = (int)place + i - Smoothing.Length / 2;
                yield return (bin < 0 ? -1 - bin : bin >= Bins ? 2 * Bins - 1 - bin : bin, Smoothing[i]);
            }
        }

        public double[] Histogram()
        {
            var counts = new double[Bins];
            foreach ((int bin, double share) in Enumerable.Range(0, Values.Length).SelectMany(Spread))
            {
                counts[bin] += share;
            }

            return counts;
        }
    }
}
