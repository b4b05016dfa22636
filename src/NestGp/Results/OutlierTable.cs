using static System.FormattableString;

namespace NestGp.Results;

/// <summary>The summary's list of the points that are more likely outliers than not.</summary>
internal static class OutlierTable
{
    private const int MostRows = 30;

    public static IEnumerable<string[]> Rows(FitResult result)
    {
        Dataset data = result.Data;
        int[] points = [.. Enumerable.Range(0, data.Count).Where(result.IsOutlier).OrderBy(point => data.Order[point])];
        string title = result.Shown!.Name is { } series ? $"outliers of {series}" : "outliers";
        yield return points.Length == 0 ? [$"No probable {title}"] : [$"Probable {title}", "Probability", "x", "y"];
        foreach (int point in points.Take(MostRows))
        {
            yield return
            [
                data.RowName(point),
                result.OutlierProbability(point) is < 0.995 and var probability
                    ? Invariant($"{probability:F2}")
                    : "> 0.99",
                string.Join(", ", data.Points.Axes.Select(axis => Invariant($"{axis[point]:G12}"))),
                Invariant($"{data.Y[point]:G8}"),
            ];
        }

        if (points.Length > MostRows)
        {
            yield return [$"{points.Length - MostRows} more"];
        }
    }
}
