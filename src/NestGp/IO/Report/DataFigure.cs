using NestGp.IO.Tables;
using NestGp.Models;
using NestGp.Results;
using NestGp.Results.Predictions;
using OxyPlot;
using OxyPlot.Axes;

namespace NestGp.IO.Report;

/// <summary>The data with the marginalised band, and the residuals below: one figure for each group.</summary>
internal static class DataFigure
{
    public const int MostPoints = 3000;

    private const int MostGroups = 8;
    private const int GridPoints = 700;

    public static IEnumerable<Figure> Draw(FitResult result, CancellationToken token)
    {
        Dataset data = result.Data;
        int[][] groups = [.. data.RowsByGroup().OrderByDescending(rows => rows.Length)];
        foreach (int[] all in groups.Take(MostGroups))
        {
            int[] outliers = Array.FindAll(all, result.IsOutlier);
            int[] rows = [.. DataRows.Thin(all, MostPoints).Union(DataRows.Thin(outliers, MostPoints)).Order()];
            string caption = data.Points.Groups is null
                ? ""
                : $"Group {data.GroupLabels[data.Points.Groups[rows[0]]]}. ";
            caption += data.Dimensions > 1
                ? "The data against the prediction at their places, over all models, and the residuals."
                : "The data, and the prediction over all models with its 68% and 95% bands. Below, the residuals.";
            caption += outliers.Length > 0 ? " Probable outliers are ringed." : "";
            caption += rows.Length < all.Length
                ? $" {Wording.Count(rows.Length, "point")} of {all.Length} are drawn."
                : "";
            caption += groups.Length > MostGroups ? $" Only the {MostGroups} largest groups have a figure." : "";
            yield return new Figure(Panel(result, rows, token), caption);
        }
    }

    public static Prediction Predict(FitResult result, Points at, CancellationToken token)
    {
        (double[] x, PredictionOptions options) = DataRows.Places(result.Data, at);
        int samples = MixtureComponents.ForFigure(result.Joint, at.Count);
        return result.Predict(x, options with { Samples = samples }, token);
    }

    private static string Panel(FitResult result, int[] rows, CancellationToken token)
    {
        Dataset data = result.Data;
        Points own = data.Points.Select(rows);

        // Regressors have values at the data alone, so with them the curve joins the data's places.
        bool smooth = data.Dimensions == 1 && own.Columns is null;
        Points at = smooth
            ? DataRows.Like(data, rows[0], [.. own.X, .. DataRows.Grid(own.X[0], own.X[^1], GridPoints)])
            : own;
        Prediction prediction = Predict(result, at, token);
        double[] along = data.Dimensions == 1 ? at.X : prediction.Mean;
        double[] y = Array.ConvertAll(rows, row => data.Y[row]);
        double[]? errors = data.Errors is null ? null : Array.ConvertAll(rows, row => data.Errors[row]);
        (double xOffset, double yOffset) = (Chart.Offset(along), Chart.Offset(y, ratio: 1e4));

        PlotModel plot = Chart.Create();
        string yName = data.YName ?? "y", xName = data.Dimensions == 1 ? data.XName ?? "x" : $"predicted {yName}";
        LinearAxis x = plot.Axis(AxisPosition.Bottom, Chart.Less(xName, xOffset));
        LinearAxis below = plot.Axis(AxisPosition.Left, "residual", 0, 0.25);
        LinearAxis above = plot.Axis(AxisPosition.Left, Chart.Less(yName, yOffset), 0.3, 1);

        int[] order = [.. Enumerable.Range(0, along.Length).OrderBy(i => along[i])];
        double[] curveX = Array.ConvertAll(order, i => along[i] - xOffset),
            dataX = [.. along.Take(rows.Length).Select(v => v - xOffset)];
        IEnumerable<double> Sorted(double[] values) => order.Select(i => values[i] - yOffset);
        if (data.Dimensions == 1)
        {
            double[][] bounds = prediction.Quantiles([0.025, 0.975, 0.16, 0.84], token);
            plot.Add(x, above, Chart.Band(curveX, Sorted(bounds[0]), Sorted(bounds[1]), 45));
            plot.Add(x, above, Chart.Band(curveX, Sorted(bounds[2]), Sorted(bounds[3]), 70));
        }

        plot.Measurements(x, above, [.. Chart.Pairs(dataX, y.Select(value => value - yOffset))], errors);
        plot.Add(x, above, Chart.Line(Chart.Pairs(curveX, Sorted(prediction.Mean)), Chart.Blue));
        plot.Measurements(
            x, below, [.. Chart.Pairs(dataX, y.Select((value, i) => value - prediction.Mean[i]))], errors);
        plot.Add(x, below, Chart.Line([new(curveX[0], 0), new(curveX[^1], 0)], Chart.Blue));
        int[] ringed = [.. Enumerable.Range(0, rows.Length).Where(i => result.IsOutlier(rows[i]))];
        plot.Rings(x, above, [.. ringed.Select(i => new DataPoint(dataX[i], y[i] - yOffset))]);
        plot.Rings(x, below, [.. ringed.Select(i => new DataPoint(dataX[i], y[i] - prediction.Mean[i]))]);
        return plot.ToSvg(Chart.Width, 480);
    }
}
