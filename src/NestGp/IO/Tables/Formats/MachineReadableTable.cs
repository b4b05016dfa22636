using System.Globalization;
using System.Text.RegularExpressions;

namespace NestGp.IO.Tables;

/// <summary>Reads the machine-readable tables of the AAS and the CDS, whose header gives each column's bytes.</summary>
internal static partial class MachineReadableTable
{
    /// <summary>Null if the table is not in this format.</summary>
    public static Sheet? Read(List<Line> head, Func<int, IEnumerable<Line>> from)
    {
        int description =
            head.FindIndex(line => line.Text.StartsWith("Byte-by-byte", StringComparison.OrdinalIgnoreCase));
        if (description < 0)
        {
            return null;
        }

        static bool IsRule(Line line) => line.Text.StartsWith("--------", StringComparison.Ordinal);
        var headings = new List<Heading>();
        var places = new List<(int Start, int End)>();
        var nulls = new List<string?>();
        foreach (Line line in head.Skip(description).TakeWhile(line => headings.Count == 0 || !IsRule(line)))
        {
            if (ByteRange().Match(line.Text) is { Success: true } match)
            {
                int Place(string name) => int.Parse(match.Groups[name].ValueSpan, CultureInfo.InvariantCulture);
                headings.Add(new Heading(match.Groups["label"].Value)
                {
                    Unit = match.Groups["unit"].Value,
                    Description = line.Text[match.Length..].Trim(),
                });
                places.Add((Math.Max(0, Place("first") - 1), Place(match.Groups["last"].Success ? "last" : "first")));
                nulls.Add(match.Groups["null"].Success ? match.Groups["null"].Value : null);
            }
        }

        int start = head.FindLastIndex(line => IsRule(line) && line != head[^1]) + 1;
        return headings.Count > 0
            ? FixedWidthRows.ToSheet(headings, nulls, head[start..], from, text => FixedWidthRows.Cut(text, places))
            : throw new InputException(
                $"the byte-by-byte description at line {head[description].Number} lists no columns");
    }

    // "  15- 21 F7.4 km/s RVel *]0/1[?=9.99 Radial velocity": bytes, format, unit and label; then a note's star, the
    // range, whose brackets may face either way, and the value that means none.
    [GeneratedRegex(@"^ *(?<first>[0-9]{1,6})(?: *- *(?<last>[0-9]{1,6}))? +[0-9]*[AIFED][0-9.]+ +(?<unit>\S+)" +
        @" +(?<label>\S+)(?: +\*? ?(?:[\[\]][^\[\]]*[\[\]])? ?(?:\?(?:=(?<null>\S+))?)?)?")]
    private static partial Regex ByteRange();
}
