using System.Globalization;

namespace NestGp.Cli.Output;

/// <summary>CSV whose numbers read back exactly, and whose text a spreadsheet does not take for a formula.</summary>
internal static class Csv
{
    public static void WriteRow(TextWriter writer, IEnumerable<string> cells)
    {
        writer.Write(string.Join(',', cells));
        writer.Write('\n');
    }

    public static string Number(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture)
        : double.IsNaN(value) ? ""
        : value < 0 ? "-inf"
        : "inf";

    public static string Text(string text)
    {
        text = text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",\"\r\n") || text.StartsWith('#')
            ? $"\"{text.Replace("\"", "\"\"")}\""
            : text;
    }
}
