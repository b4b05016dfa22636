using System.Globalization;
using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace NestGp.IO.Report;

/// <summary>A figure of the report, as SVG, with the sentence that explains it.</summary>
internal sealed record Figure(string Svg, string Caption);

/// <summary>The look that all figures share, and their parts.</summary>
internal static class Chart
{
    public const int Width = 820;

    /// <summary>Blue and vermilion from Okabe and Ito's palette, which colour-blind readers tell apart.</summary>
    public static OxyColor Blue { get; } = OxyColor.FromRgb(0, 114, 178);

    public static OxyColor Vermilion { get; } = OxyColor.FromRgb(213, 94, 0);

    public static OxyColor Ink { get; } = OxyColor.FromRgb(34, 34, 34);

    public static PlotModel Create() => new()
    {
        Culture = CultureInfo.InvariantCulture,
        DefaultFont = "Arial",
        DefaultFontSize = 13,
        TextColor = Ink,
        PlotAreaBorderThickness = new OxyThickness(0),
        Padding = new OxyThickness(16, 8, 24, 8),
    };

    /// <summary>
    /// Adds an axis that takes the share of its side from <paramref name="start"/> to <paramref name="end"/>.
    /// </summary>
    public static LinearAxis Axis(
        this PlotModel plot, AxisPosition side, string title, double start = 0, double end = 1)
    {
        var axis = new LinearAxis
        {
            Key = $"axis{plot.Axes.Count}",
            Position = side,
            Title = Text(title),
            StartPosition = start,
            EndPosition = end,
            AxislineStyle = LineStyle.Solid,
            MinorTickSize = 0,
            MajorTickSize = 4,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
            IntervalLength = side == AxisPosition.Left ? 36 : 70,
            AxisTitleDistance = side == AxisPosition.Left ? 20 : 10,
            StringFormat = "G7",
            ClipTitle = false,
        };
        plot.Axes.Add(axis);
        return axis;
    }

    /// <summary>Adds an axis with one name for each of 0, 1, …, from the top down.</summary>
    public static LinearAxis Names(this PlotModel plot, IReadOnlyList<string> names, Func<int, bool>? unexplored = null)
    {
        LinearAxis axis = plot.Axis(AxisPosition.Left, "", start: 1, end: 0);
        (axis.Minimum, axis.Maximum, axis.MajorStep, axis.MinorStep) = (-0.6, names.Count - 0.4, 1, 1);
        axis.LabelFormatter = place => (int)Math.Round(place) is var row && row >= 0 && row < names.Count
            ? Results.Unexplored.Mark(Text(names[row], 32), unexplored?.Invoke(row) ?? false)
            : "";
        return axis;
    }

    public static void Add(this PlotModel plot, Axis x, Axis y, XYAxisSeries series)
    {
        (series.XAxisKey, series.YAxisKey) = (x.Key, y.Key);
        series.EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy;
        plot.Series.Add(series);
    }

    public static LineSeries Line(IEnumerable<DataPoint> points, OxyColor color, double thickness = 1.5)
    {
        var line = new LineSeries { Color = color, StrokeThickness = thickness, MinimumSegmentLength = 0.5 };
        line.Points.AddRange(points);
        return line;
    }

    /// <summary>Separate straight strokes, such as error bars.</summary>
    public static LineSeries Strokes(
        IEnumerable<(DataPoint From, DataPoint To)> strokes, OxyColor color, double thickness)
    {
        LineSeries line = Line(strokes.SelectMany(s => new[] { s.From, s.To, DataPoint.Undefined }), color, thickness);
        line.LineJoin = LineJoin.Miter;
        return line;
    }

    public static AreaSeries Band(double[] x, IEnumerable<double> lower, IEnumerable<double> upper, byte opacity)
    {
        var band = new AreaSeries
        {
            Fill = OxyColor.FromAColor(opacity, Blue),
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            MinimumSegmentLength = 0.5,
        };
        band.Points.AddRange(Pairs(x, lower));
        band.Points2.AddRange(Pairs(x, upper));
        return band;
    }

    public static ScatterSeries Dots(IEnumerable<DataPoint> points, OxyColor color, double size)
    {
        var dots = new ScatterSeries { MarkerType = MarkerType.Circle, MarkerFill = color, MarkerSize = size };
        dots.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        return dots;
    }

    /// <summary>
    /// Draws measurements, smaller and fainter the more there are, and with error bars while those help.
    /// </summary>
    public static void Measurements(this PlotModel plot, Axis x, Axis y, DataPoint[] points, double[]? errors)
    {
        if (errors is not null && points.Length <= 500)
        {
            var bars = points.Zip(errors, (p, error) =>
                (new DataPoint(p.X, p.Y - error), new DataPoint(p.X, p.Y + error)));
            plot.Add(x, y, Strokes(bars, OxyColor.FromAColor(points.Length <= 100 ? (byte)150 : (byte)60, Ink), 1));
        }

        (byte opacity, double size) =
            points.Length switch { <= 100 => ((byte)255, 2.6), <= 500 => ((byte)200, 1.8), _ => ((byte)130, 1.2) };
        plot.Add(x, y, Dots(points, OxyColor.FromAColor(opacity, Ink), size));
    }

    /// <summary>Marks some of the measurements, if there are any.</summary>
    public static void Rings(this PlotModel plot, Axis x, Axis y, DataPoint[] points)
    {
        if (points.Length > 0)
        {
            ScatterSeries rings = Dots(points, OxyColors.Transparent, 6);
            (rings.MarkerStroke, rings.MarkerStrokeThickness) = (Vermilion, 1.5);
            plot.Add(x, y, rings);
        }
    }

    public static IEnumerable<DataPoint> Pairs(IEnumerable<double> x, IEnumerable<double> y) =>
        x.Zip(y, (a, b) => new DataPoint(a, b));

    /// <summary>
    /// A round number to take from values such as Julian dates, whose ticks would differ in the last digits alone.
    /// </summary>
    public static double Offset(IEnumerable<double> values, double ratio = 1000)
    {
        double low = values.Min(), span = values.Max() - low;
        if (!(Math.Abs(low) > ratio * span && span > 0))
        {
            return 0;
        }

        double step = Math.Pow(10, Math.Ceiling(Math.Log10(span)));
        return Math.Floor(low / step) * step;
    }

    /// <summary>The title of an axis from which an offset was taken.</summary>
    public static string Less(string name, double offset) => offset == 0
        ? name
        : FormattableString.Invariant($"{name} {(offset > 0 ? '−' : '+')} {Math.Abs(offset):G14}");

    public static string ToSvg(this PlotModel plot, int width, int height)
    {
        using var stream = new MemoryStream();
        SvgExporter.Export(plot, stream, width, height, isDocument: false);
        return plot.GetLastPlotException() is { } failure
            ? throw new InputException($"the values cannot be drawn ({failure.Message})", failure)
            : Svg.Tidy(Encoding.UTF8.GetString(stream.ToArray()), width, height);
    }

    /// <summary>
    /// A name as plain text: OxyPlot would set "_{…}" as a subscript, and XML refuses some characters.
    /// </summary>
    private static string Text(string name, int most = 60)
    {
        IEnumerable<string> letters = name.EnumerateRunes().Select(rune =>
            Rune.IsControl(rune) || rune.Value is 0xfffe or 0xffff ? " " : rune.ToString());
        return (string.Concat(letters.Take(most)) + (letters.Skip(most).Any() ? "…" : ""))
            .Replace("_{", "_\u200b{").Replace("^{", "^\u200b{");
    }
}
