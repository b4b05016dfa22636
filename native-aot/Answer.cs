using System.Text;
using System.Text.Json.Nodes;

namespace NestGp.Native;

/// <summary>A nestgp_answer: the outputs of one operation, held until the caller has copied them.</summary>
internal sealed class Answer(string text = "{}")
{
    private readonly Dictionary<string, double[]> _arrays = [];

    public Answer(JsonNode json)
        : this(json.ToJsonString())
    {
    }

    /// <summary>The text in UTF-8, with its closing zero.</summary>
    public byte[] Text { get; } = Encoding.UTF8.GetBytes(text + '\0');

    /// <summary>The object that the operation made, if any.</summary>
    public object? Made { get; init; }

    public double[] this[string name]
    {
        get => _arrays.GetValueOrDefault(name) ?? throw new InputException($"The answer has no array '{name}'.");
        set => _arrays[name] = value;
    }

    /// <summary>An answer that is one array, called "values".</summary>
    public static Answer Values(double[] values) => new() { ["values"] = values };

    /// <summary>JSON has no NaN or infinity, so "NaN", "Infinity" and "-Infinity" stand for them.</summary>
    public static JsonNode Number(double value) => double.IsFinite(value)
        ? JsonValue.Create(value)
        : JsonValue.Create(value.ToString(System.Globalization.CultureInfo.InvariantCulture));

    public static JsonObject Json(Estimate estimate) =>
        new() { ["value"] = Number(estimate.Value), ["error"] = Number(estimate.Error) };

    public static JsonArray Json(IEnumerable<string> texts) => List(texts, text => JsonValue.Create(text));

    public static JsonObject Map<T>(IEnumerable<T> items, Func<T, string> name, Func<T, JsonNode?> convert) =>
        [.. items.Select(item => KeyValuePair.Create(name(item), convert(item)))];

    public static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonNode?> convert) => [.. items.Select(convert)];
}
