using System.Text.Json.Nodes;
using NestGp.IO.Tables;
using NestGp.Models;

namespace NestGp.Native;

/// <summary>Data sets and tables.</summary>
internal static class DataOperations
{
    public static Dataset Dataset(Request request) =>
        new(request.RequiredArray("x"), request.RequiredArray("y"), request.Array("yerr"), Options(request));

    public static DatasetOptions Options(Request request) => new()
    {
        Dimensions = request.Integer("dimensions") ?? 1,
        Covariance = request.Array("covariance"),
        Groups = request.Texts("groups"),
        Columns = request.Columns(),
        XName = request.Text("x_name"),
        YName = request.Text("y_name"),
        ErrorName = request.Text("error_name"),
        Notes = request.Texts("notes") ?? [],
    };

    public static Answer ReadTable(Request request)
    {
        string path = request.RequiredText("path");
        TableOptions options = Choices(request) with
        {
            Group = request.Text("group"),
            Columns = request.Texts("columns"),
            Missing = request.Texts("missing"),
            DecimalMark = request.Text("decimal"),
            DateOrder = request.Text("date_order"),
            QualityMask = request.Long("quality_mask"),
        };
        Table table = Table.Read(path, options);
        return ToAnswer(table.X.ToArray(), table.Y.ToArray(), table.Error.ToArray(), new DatasetOptions
        {
            Dimensions = table.Dimensions,
            Groups = table.Groups,
            Columns = table.Columns,
            XName = table.XName,
            YName = table.YName,
            ErrorName = table.ErrorName,
            Notes = table.Warnings,
        });
    }

    /// <summary>A data set as a table, in the order in which its rows were given.</summary>
    public static Answer ToAnswer(Dataset data)
    {
        int[] rows = [.. Enumerable.Range(0, data.Count)];
        Array.Sort([.. data.Order], rows);
        Points points = data.Points.Select(rows);
        return ToAnswer(
            [.. Enumerable.Range(0, data.Count).SelectMany(row => points.Axes.Select(axis => axis[row]))],
            Array.ConvertAll(rows, row => data.Y[row]),
            data.Errors is { } errors ? Array.ConvertAll(rows, row => errors[row]) : [],
            new DatasetOptions
            {
                Dimensions = data.Dimensions,
                Groups = points.Groups?.Select(group => data.GroupLabels[group]).ToArray(),
                Columns = points.Columns,
                XName = data.XName,
                YName = data.YName,
                ErrorName = data.ErrorName,
                Notes = data.Notes,
            });
    }

    public static Answer GuessColumns(Request request)
    {
        string[] names = request.Texts("names") ?? throw Request.Missing("names");
        TableOptions choices = Choices(request);
        (int x, int y, int error) = ColumnGuess.FromNames(names, choices);
        return new Answer(new JsonObject
        {
            ["x"] = Answer.Json(choices.X ?? [names[x]]),
            ["y"] = names[y],
            ["error"] = error < 0 ? null : names[error],
        });
    }

    private static Answer ToAnswer(double[] x, double[] y, double[] errors, DatasetOptions about)
    {
        var columns = about.Columns ?? new Dictionary<string, double[]>();
        var answer = new Answer(new JsonObject
        {
            ["dimensions"] = about.Dimensions,
            ["x_name"] = about.XName,
            ["y_name"] = about.YName,
            ["error_name"] = about.ErrorName,
            ["groups"] = about.Groups is null ? null : Answer.Json(about.Groups),
            ["columns"] = Answer.Json(columns.Keys),
            ["warnings"] = Answer.Json(about.Notes),
        })
        {
            ["x"] = x,
            ["y"] = y,
            ["yerr"] = errors,
        };
        foreach ((string name, double[] values) in columns)
        {
            answer[Request.ColumnPrefix + name] = values;
        }

        return answer;
    }

    private static TableOptions Choices(Request request) =>
        new() { X = request.Texts("x"), Y = request.Text("y"), Error = request.Text("error") };
}
