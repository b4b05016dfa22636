using System.Buffers;
using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace NestGp.IO;

/// <summary>The few shapes that the library's JSON is made of.</summary>
internal static class JsonWriting
{
    /// <summary>Indented, with the same line ends everywhere, and with "+" and "±" left readable.</summary>
    public static JsonWriterOptions Options { get; } = new()
    {
        Indented = true,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    /// <summary>A number, or null for one that JSON cannot hold.</summary>
    public static void WriteFinite(this Utf8JsonWriter json, string key, double? value)
    {
        if (value is { } number && double.IsFinite(number))
        {
            json.WriteNumber(key, number);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    public static void WriteEstimate(this Utf8JsonWriter json, string key, Estimate? estimate)
    {
        if (estimate is not (double value, double error))
        {
            json.WriteNull(key);
            return;
        }

        json.WriteStartObject(key);
        json.WriteFinite("value", value);
        json.WriteFinite("error", error);
        json.WriteEndObject();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string key, IEnumerable<string> values)
    {
        json.WriteStartArray(key);
        foreach (string value in values)
        {
            json.WriteStringValue(value);
        }

        json.WriteEndArray();
    }

    /// <summary>Finite numbers on one line, with the digits that read back exactly.</summary>
    public static void WriteNumbers(this Utf8JsonWriter json, string key, IEnumerable<double> values)
    {
        var line = new ArrayBufferWriter<byte>();
        line.Write("["u8);
        foreach (double value in values)
        {
            line.Write(line.WrittenCount > 1 ? ","u8 : []);
            value.TryFormat(line.GetSpan(32), out int length, default, CultureInfo.InvariantCulture);
            line.Advance(length);
        }

        line.Write("]"u8);
        json.WritePropertyName(key);
        json.WriteRawValue(line.WrittenSpan, skipInputValidation: true);
    }

    /// <summary>Base64 in a list of pieces, since readers and writers of JSON limit the length of one string.</summary>
    public static void WriteBytes(this Utf8JsonWriter json, string key, ReadOnlySpan<byte> bytes)
    {
        const int Piece = 3 << 22;
        json.WriteStartArray(key);
        for (; !bytes.IsEmpty; bytes = bytes[Math.Min(Piece, bytes.Length)..])
        {
            json.WriteBase64StringValue(bytes[..Math.Min(Piece, bytes.Length)]);
        }

        json.WriteEndArray();
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string key, IEnumerable<T> items, Action<T> body)
    {
        json.WriteStartArray(key);
        foreach (T item in items)
        {
            json.WriteStartObject();
            body(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
