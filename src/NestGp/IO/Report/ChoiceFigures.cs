using NestGp.Models;
using NestGp.Results;
using OxyPlot;
using OxyPlot.Axes;

namespace NestGp.IO.Report;

/// <summary>Figures with a row for each kernel, mean or noise model.</summary>
internal static class ChoiceFigures
{
    private const int MostRows = 20;

    /// <summary>Below this, a kernel may have too few samples to predict from.</summary>
    private const double LeastProbability = 1e-4;

    public static IEnumerable<Figure> Probabilities(FitResult result) =>
        from axis in result.OpenAxes
        where !SignalTables.Replace(result, axis)
        let rows = result.Probabilities(axis).OrderByDescending(pair => pair.Value.Value).Take(MostRows)
        select Bars(
            [.. rows.Select(row => (row.Key, row.Value))],
            axis.Name + (axis.Kind == ChoiceAxis.Noise ? " model" : ""),
            name => result.HardlyExplored(axis, result.Selection.Find(axis, name)));

    /// <summary>A bar for the probability of each of some things, which the caption calls by the noun.</summary>
    public static Figure Bars(List<(string Name, Estimate P)> rows, string noun, Predicate<string>? unexplored = null)
    {
        PlotModel plot = Chart.Create();
        LinearAxis x = plot.Axis(AxisPosition.Bottom, "posterior probability"),
            y = plot.Names(rows.ConvertAll(row => row.Name), row => unexplored?.Invoke(rows[row].Name) ?? false);
        (x.Minimum, x.Maximum) = (0, Math.Min(1, 1.1 * rows.Max(row => row.P.Value + row.P.Error)));
        plot.Add(x, y, Chart.Strokes(rows.Select((row, i) => Span(i, 0, row.P.Value)), Chart.Blue, 15));
        plot.Add(x, y, Chart.Strokes(
            rows.Select((row, i) => Span(i, row.P.Value - row.P.Error, row.P.Value + row.P.Error)), Chart.Ink, 3));
        return new Figure(
            plot.ToSvg(Chart.Width, Height(rows.Count)),
            $"The probability of each {noun}. The dark stroke is its scatter from seed to seed.");
    }

    /// <summary>The prediction at one place under each kernel, as the paper shows H₀.</summary>
    public static IEnumerable<Figure> PredictionByKernel(FitResult result, double? place, CancellationToken token)
    {
        Dataset data = result.Data;
        string[] kernels =
        [
            .. result.KernelProbabilities.Where(pair => pair.Value.Value >= LeastProbability)
                .OrderByDescending(pair => pair.Value.Value).Take(MostRows).Select(pair => pair.Key),
        ];
        if (kernels.Length < 2 || data.Dimensions > 1 || result.Joint.HardlyExplored)
        {
            yield break;
        }

        // The origin if it is near, as for H(0); else the end of the data, where kernels differ most.
        (double first, double last) = (data.Points.X[0], data.Points.X[^1]);
        double at = place ?? (first >= 0 && first <= (last - first) / 4 ? 0 : last);
        int nearest = Enumerable.Range(0, data.Count).MinBy(row => Math.Abs(data.Points.X[row] - at));
        Points point = DataRows.Like(data, nearest, [at]);
        (double[] places, PredictionOptions options) = DataRows.Places(data, point);
        Estimate[] rows =
        [
            // The caption quotes the first row, so that one has a default prediction's accuracy.
            .. kernels.Select(kernel => DataFigure.Predict(result.Given(kernel: kernel), point, token))
                .Prepend(result.Predict(places, options, token))
                .Select(prediction => new Estimate(prediction.Mean[0], prediction.Std[0])),
        ];

        string where = FormattableString.Invariant($"{data.YName ?? "y"} at {data.XName ?? "x"} = {at:G12}");
        double offset =
            Chart.Offset(rows.SelectMany(row => new[] { row.Value - row.Error, row.Value + row.Error }), 1e4);
        PlotModel plot = Chart.Create();
        LinearAxis x = plot.Axis(AxisPosition.Bottom, Chart.Less(where, offset)),
            y = plot.Names(["all kernels", .. kernels]);
        plot.Add(x, y, Chart.Line(
            [new(rows[0].Value - offset, -1), new(rows[0].Value - offset, rows.Length)], OxyColors.LightGray, 1));
        foreach ((int i, Estimate row) in rows.Index())
        {
            (OxyColor color, double mean) = (i == 0 ? Chart.Vermilion : Chart.Blue, row.Value - offset);
            plot.Add(x, y, Chart.Strokes([Span(i, mean - row.Error, mean + row.Error)], color, i == 0 ? 3 : 2));
            plot.Add(x, y, Chart.Dots([new(mean, i)], color, i == 0 ? 5 : 4));
        }

        yield return new Figure(
            plot.ToSvg(Chart.Width, Height(rows.Length)),
            $"The mean and standard deviation of {where}, given each kernel of any weight. Over all it is {rows[0]}." +
            (options.Groups is [var group] ? $" The level is that of group {group}." : "") +
            (options.Columns is null ? "" : " The regressors are those of the nearest point."));
    }

    private static int Height(int rows) => 64 + 24 * rows;

    private static (DataPoint, DataPoint) Span(int row, double from, double to) => (new(from, row), new(to, row));
}
