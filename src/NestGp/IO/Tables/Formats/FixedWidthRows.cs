namespace NestGp.IO.Tables;

/// <summary>Rows whose header says which characters each column takes, and which value means none.</summary>
internal static class FixedWidthRows
{
    private const int MostCellCharacters = 256;

    public static Sheet ToSheet(
        List<Heading> headings, List<string?> nulls, List<Line> sample, Func<int, IEnumerable<Line>> from,
        Func<string, string[]> split)
    {
        TableLimits.RequireWidth(headings.Count);
        double[] nullNumbers =
            [.. nulls.Select(text => Cell.TryParsePlain(text, out double value) ? value : double.NaN)];
        bool IsNull(string cell, int column) => cell == nulls[column] || (!double.IsNaN(nullNumbers[column])
            && Cell.TryParsePlain(cell, out double value) && value == nullNumbers[column]);

        // A first cell of text may start with any character, so only a hash at the margin makes a comment.
        IEnumerable<Row> Rows(IEnumerable<Line> lines) => lines
            .Where(line => !Line.IsRule(line.Text) && !(line.IsComment && line.Text[0] is '#' or '\\'))
            .Select(line =>
                new Row([.. split(line.Text).Select((cell, i) => IsNull(cell, i) ? "" : cell)], line.Number));
        return new Sheet
        {
            Headings = [.. headings.Select(heading => heading with { Name = Wording.Printable(heading.Name) })],
            Sample = [.. Rows(sample).Take(1 + TableLimits.SampleCharacters / (8 * headings.Count + 1))],
            Rows = _ => Rows(from(sample[0].Number)),
        };
    }

    public static string[] Cut(string text, List<(int Start, int End)> places) =>
    [
        .. places.Select(place => Math.Min(place.End, text.Length) - place.Start is > 0 and var length
            ? text.AsSpan(place.Start, Math.Min(length, MostCellCharacters)).Trim().ToString()
            : ""),
    ];
}
