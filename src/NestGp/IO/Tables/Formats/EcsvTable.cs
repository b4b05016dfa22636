namespace NestGp.IO.Tables;

/// <summary>Reads astropy's Enhanced CSV, whose comments describe the columns in YAML.</summary>
internal static class EcsvTable
{
    public static bool Starts(List<Line> head) =>
        head is [var first, ..] && first.Text.TrimStart('"').StartsWith("# %ECSV", StringComparison.Ordinal);

    /// <summary>Null if the header cannot be read, or does not describe the columns below it.</summary>
    public static Sheet? Read(List<Line> head, Func<int, IEnumerable<Line>> from)
    {
        static bool IsData(Line line) => !line.Text.StartsWith('#') && !string.IsNullOrWhiteSpace(line.Text);
        List<Line> body = head.FindAll(IsData);
        List<Heading>? headings = AstropyHeader.Read(string.Join('\n', head.Skip(1).TakeWhile(line => !IsData(line))
            .Where(line => !line.Text.StartsWith("##", StringComparison.Ordinal))
            .Select(line => line.Text[Math.Min(2, line.Text.Length)..])));
        if (headings is null || body.Count == 0)
        {
            return null;
        }

        TableLimits.RequireWidth(headings.Count);
        foreach (char separator in " ,\t;|")
        {
            IEnumerable<Row> Split(IEnumerable<Line> lines) => separator == ' '
                ? lines.Select(line => new Row(SpacedRows.Words(line.Text, joinsParts: false), line.Number))
                : DelimitedRows.Split(lines, separator);
            string[] names = Split([body[0]]).FirstOrDefault()?.Cells ?? [];
            if (names.SequenceEqual(headings.Select(heading => heading.Name.Trim())))
            {
                return new Sheet
                {
                    Headings = headings,
                    Sample = [.. Split(body[1..])],
                    Rows = _ => Split(from(body[0].Number + 1).Where(IsData)),
                    Separator = separator,
                };
            }
        }

        return null;
    }
}
