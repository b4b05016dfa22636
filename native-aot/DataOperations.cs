using System.Text.Json.Nodes;

namespace NestGp.Native;

/// <summary>Data sets and tables.</summary>
internal static class DataOperations
{
    public static Dataset Dataset(Request request) => new(
        request.RequiredArray("x"),
        request.RequiredArray("y"),
        request.Array("yerr"),
        new DatasetOptions
        {
            Dimensions = request.Integer("dimensions") ?? 1,
            Covariance = request.Array("covariance"),
            Groups = request.Texts("groups"),
            Columns = request.Columns(),
            XName = request.Text("x_name"),
            YName = request.Text("y_name"),
            ErrorName = request.Text("error_name"),
            Notes = request.Texts("notes") ?? [],
        });

    public static Answer ReadTable(Request request)
    {
        Table table = Table.Read(request.RequiredText("path"), Choices(request) with
        {
            Group = request.Text("group"),
            Columns = request.Texts("columns"),
            Missing = request.Texts("missing"),
            DecimalMark = request.Text("decimal"),
            DateOrder = request.Text("date_order"),
            QualityMask = request.Long("quality_mask"),
        });
        var answer = new Answer(new JsonObject
        {
            ["dimensions"] = table.Dimensions,
            ["x_name"] = table.XName,
            ["y_name"] = table.YName,
            ["error_name"] = table.ErrorName,
            ["groups"] = table.Groups is null ? null : Answer.Json(table.Groups),
            ["columns"] = Answer.Json(table.Columns.Keys),
            ["warnings"] = Answer.Json(table.Warnings),
        })
        {
            ["x"] = table.X.ToArray(),
            ["y"] = table.Y.ToArray(),
            ["error"] = table.Error.ToArray(),
        };
        foreach ((string name, double[] values) in table.Columns)
        {
            answer[Request.ColumnPrefix + name] = values;
        }

        return answer;
    }

    public static Answer GuessColumns(Request request)
    {
        string[] names = request.Texts("names") ?? throw Request.Missing("names");
        TableOptions choices = Choices(request);
        (int x, int y, int error) = IO.Tables.ColumnGuess.FromNames(names, choices);
        return new Answer(new JsonObject
        {
            ["x"] = Answer.Json(choices.X ?? [names[x]]),
            ["y"] = names[y],
            ["error"] = error < 0 ? null : names[error],
        });
    }

    private static TableOptions Choices(Request request) =>
        new() { X = request.Texts("x"), Y = request.Text("y"), Error = request.Text("error") };
}
