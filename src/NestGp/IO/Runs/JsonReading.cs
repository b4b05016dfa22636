using System.Text.Json;

namespace NestGp.IO.Runs;

/// <summary>
/// Reads the shapes that <see cref="JsonWriting"/> writes. Nothing is larger than the text that held it.
/// </summary>
internal static class JsonReading
{
    public static double[] Numbers(this JsonElement array) =>
        [.. array.EnumerateArray().Select(item => item.GetDouble())];

    public static string[] Strings(this JsonElement array) => [.. array.EnumerateArray().Select(Text)];

    public static string Text(this JsonElement text) => text.GetString() ?? throw new FormatException();

    public static byte[] Bytes(this JsonElement pieces)
    {
        using var bytes = new MemoryStream();
        foreach (JsonElement piece in pieces.EnumerateArray())
        {
            bytes.Write(piece.GetBytesFromBase64());
        }

        return bytes.ToArray();
    }

    /// <summary>The value under a key, or null if it is null there.</summary>
    public static JsonElement? Nullable(this JsonElement parent, string key) =>
        parent.GetProperty(key) is { ValueKind: not JsonValueKind.Null } value ? value : null;

    public static Dictionary<string, T> Entries<T>(this JsonElement map, Func<JsonElement, T> read)
    {
        var entries = new Dictionary<string, T>();
        foreach (JsonProperty entry in map.EnumerateObject())
        {
            entries[entry.Name] = read(entry.Value);
        }

        return entries;
    }
}
