using System.Globalization;
using System.Text.Json.Nodes;

namespace NestGp.Native;

/// <summary>The operations on the counts and signals of a result.</summary>
internal static class OrbitOperations
{
    public static FitResult Given(FitResult result, Request request) =>
        request.Integers("counts") is { } counts ? result.GivenCounts(counts) : result;

    public static FitResult Reweight(FitResult result, Request request) =>
        request.NumbersByName("counts") is not { Count: > 0 } weights ? result : result.ReweightCounts(
            weights.DistinctBy(weight => Count(weight.Key)).ToDictionary(w => Count(w.Key), w => w.Value));

    public static Answer Signals(FitResult result) => new(Answer.List(result.Signals, signal => new JsonObject
    {
        ["name"] = signal.Name,
        ["probability"] = Answer.Json(signal.Probability),
        ["shortest_period"] = Answer.Number(signal.PeriodRange.Shortest),
        ["longest_period"] = Answer.Number(signal.PeriodRange.Longest),
    }));

    private static int Count(string key) => int.TryParse(key, CultureInfo.InvariantCulture, out int count)
        ? count
        : throw new InputException("The keys of counts must be whole numbers.");
}
