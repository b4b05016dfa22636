using System.Text.Json.Nodes;
using NestGp.Fitting;

namespace NestGp.Native;

/// <summary>The rules of a survey, for a driver in another language.</summary>
internal static class SurveyOperations
{
    public static Answer Entry(Request request)
    {
        int index = request.Integer("index") ?? 0;
        return new Answer(new JsonObject
        {
            ["columns"] = Answer.Json(SurveyRules.Columns),
            ["seed"] = SurveyRules.Seed(request.Seed(), index),
            ["root"] = SurveyRules.Root(request.Text("output"), index),
        });
    }

    /// <summary>A double is the only item of a list, so that it stays one when it is whole or has no digits.</summary>
    public static Answer Row(FitResult result) => new(Answer.Map(SurveyRules.Cells(result), cell => cell.Key, cell =>
        cell.Value switch
        {
            double number => new JsonArray(Answer.Number(number)),
            int count => count,
            bool truth => truth,
            var text => (JsonNode)(string)text,
        }));
}
