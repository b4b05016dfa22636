using NestGp.Results;
using OxyPlot;
using OxyPlot.Axes;

namespace NestGp.IO.Report;

/// <summary>Each transit or orbit of the most probable model, folded at its period.</summary>
internal static class FoldedFigure
{
    public static IEnumerable<Figure> Draw(FitResult result)
    {
        foreach (string planet in Folding.Planets(result))
        {
            Folded fold = Folding.Fold(result, planet, DataFigure.MostPoints);
            (string along, string up) = fold.Transit
                ? ($"{result.Data.XName ?? "x"} from mid-transit", "relative flux")
                : ("phase from conjunction", result.Data.YName ?? "y");
            PlotModel plot = Chart.Create();
            LinearAxis x = plot.Axis(AxisPosition.Bottom, along), y = plot.Axis(AxisPosition.Left, up);
            plot.Measurements(x, y, [.. Chart.Pairs(fold.Phase, fold.Y)], fold.Errors);
            plot.Rings(x, y, [.. Chart.Pairs(fold.Phase, fold.Y).Where((_, i) => result.IsOutlier(fold.Rows[i]))]);
            plot.Add(x, y, Chart.Line(Chart.Pairs(fold.CurvePhase, fold.Curve), Chart.Vermilion, 2));
            yield return new Figure(
                plot.ToSvg(Chart.Width, 380),
                FormattableString.Invariant($"{planet}, folded at a period of {fold.Period:G8}. ") +
                $"The Gaussian process and the rest of the mean are taken out, at the best sample of {fold.Model}.");
        }
    }
}
