using System.Globalization;
using System.Text.RegularExpressions;

namespace NestGp.IO.Tables;

/// <summary>The formats whose header says which characters each column takes: IPAC and AAS machine-readable.</summary>
internal static partial class FixedWidthTable
{
    /// <summary>Null if the table is in neither format.</summary>
    public static Sheet? Read(List<Line> head, Func<int, IEnumerable<Line>> from) =>
        ReadMachineReadable(head, from) ?? ReadIpac(head, from);

    private static Sheet? ReadMachineReadable(List<Line> head, Func<int, IEnumerable<Line>> from)
    {
        int description =
            head.FindIndex(line => line.Text.StartsWith("Byte-by-byte", StringComparison.OrdinalIgnoreCase));
        if (description < 0)
        {
            return null;
        }

        static bool IsRule(Line line) => line.Text.StartsWith("--------", StringComparison.Ordinal);
        var names = new List<string>();
        var places = new List<(int Start, int End)>();
        var nulls = new List<string?>();
        foreach (Line line in head.Skip(description).TakeWhile(line => names.Count == 0 || !IsRule(line)))
        {
            if (ByteRange().Match(line.Text) is { Success: true } match)
            {
                int Place(string name) => int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
                names.Add(match.Groups["label"].Value);
                places.Add((Math.Max(0, Place("first") - 1), Place(match.Groups["last"].Success ? "last" : "first")));
                nulls.Add(match.Groups["null"].Success ? match.Groups["null"].Value : null);
            }
        }

        int start = head.FindLastIndex(line => IsRule(line) && line != head[^1]) + 1;
        return names.Count > 0
            ? Build(names, nulls, head[start..], from, text => Cut(text, places))
            : throw new InputException(
                $"the byte-by-byte description at line {head[description].Number} lists no columns");
    }

    private static Sheet? ReadIpac(List<Line> head, Func<int, IEnumerable<Line>> from)
    {
        List<Line> lines = [.. head.SkipWhile(line => line.Text[0] is '\\' or '#')];
        List<string> header = [.. lines.TakeWhile(line => line.Text[0] == '|').Select(line => line.Text.TrimEnd())];

        // In Markdown the rows have bars as well.
        if (header.Count is 0 or > 4 || header.Count == lines.Count
            || header.Skip(1).Any(text => Line.IsRule(text) && text.Contains('-')))
        {
            return null;
        }

        int[] bars = [.. Enumerable.Range(0, header[0].Length).Where(i => header[0][i] == '|')];
        List<(int Start, int End)> places = [.. bars.Zip(bars.Skip(1), (left, right) => (left + 1, right))];
        List<string> names = [.. Cut(header[0], places).Select(name => name.Trim('-'))];
        List<string?> nulls = [.. Cut(header.Count == 4 ? header[3] : "", places)];

        // Files in the wild overrun their bars, so blanks decide where they give the right number of cells.
        return Build(names, nulls, lines[header.Count..], from,
            text => SpacedRows.Words(text) is var words && words.Length == names.Count ? words : Cut(text, places));
    }

    private static Sheet Build(
        List<string> names, List<string?> nulls, List<Line> sample, Func<int, IEnumerable<Line>> from,
        Func<string, string[]> split)
    {
        if (names.Count > TableLimits.Columns)
        {
            throw new InputException($"it is wider than the limit of {Wording.Count(TableLimits.Columns, "column")}");
        }

        IEnumerable<Row> Rows(IEnumerable<Line> lines) => lines.Where(line => !line.IsRemark).Select(line =>
            new Row([.. split(line.Text).Select((cell, i) => cell == nulls[i] ? "" : cell)], line.Number));
        return new Sheet
        {
            Names = [.. names.Select(Wording.Printable)],
            Sample = [.. Rows(sample).Take(1 + TableLimits.SampleCharacters / (8 * names.Count + 1))],
            Rows = _ => Rows(from(sample[0].Number)),
        };
    }

    private static string[] Cut(string text, List<(int Start, int End)> places) =>
    [
        .. places.Select(place => place.Start < Math.Min(place.End, text.Length)
            ? text.AsSpan(place.Start, Math.Min(Math.Min(place.End, text.Length) - place.Start, 256)).Trim().ToString()
            : ""),
    ];

    // "  15- 21 F7.4 km/s RVel ?=-9.99 Radial velocity": bytes, format, unit, label, and the value that means none.
    [GeneratedRegex(@"^ *(?<first>[0-9]{1,6})(?: *- *(?<last>[0-9]{1,6}))? +[AIFE][0-9.]+ +\S+ +(?<label>\S+)" +
        @"(?: +\*?(?:\[[^\]]*\])?\?=(?<null>\S+))?")]
    private static partial Regex ByteRange();
}
