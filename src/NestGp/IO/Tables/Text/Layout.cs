namespace NestGp.IO.Tables;

/// <summary>Where the data start among the first rows of a text table, and what the columns are called.</summary>
internal sealed class Layout
{
    private Layout(
        List<Row> data, bool[] isNumeric, string[]? names, List<string> warnings, List<Line> head, char separator)
    {
        Data = data;
        IsNumeric = isNumeric;
        HasHeader = names is not null;
        Warnings = warnings;
        Headings = HeaderNotes.Headings(names ?? [.. isNumeric.Select(_ => "")],
            head.FindAll(line => line.Number < data[0].Number), separator, warnings);
    }

    public List<Row> Data { get; }

    public bool[] IsNumeric { get; }

    public bool HasHeader { get; }

    public Heading[] Headings { get; }

    public List<string> Warnings { get; }

    public bool IsRagged => Data.Any(row => row.Cells.Length != IsNumeric.Length && HasTwoValues(row));

    public static bool HasTwoValues(Row row) => row.Cells.Where(cell => Cell.Parse(cell).IsValue).Skip(1).Any();

    /// <summary>Null if no row holds two numbers.</summary>
    public static Layout? Find(List<Row> rows, List<Line> head, char separator)
    {
        List<Row> full = rows.FindAll(HasTwoValues);
        if (full.Count == 0)
        {
            return null;
        }

        int width = full.GroupBy(row => row.Cells.Length).MaxBy(same => (same.Count(), same.Key))!.Key;
        TableLimits.RequireWidth(width);
        full.RemoveAll(row => row.Cells.Length != width);
        var numeric = new bool[width];
        for (int column = 0; column < width; column++)
        {
            List<Cell> cells = full.ConvertAll(row => Cell.Parse(row[column]));
            numeric[column] = cells.Count(cell => cell.IsValue) > cells.Count(cell => cell.Kind == CellKind.Text);
        }

        int numbers = numeric.Count(isNumeric => isNumeric);
        int Count(Row row, Func<Cell, bool> test) =>
            row.Cells.Take(width).Where((cell, column) => numeric[column] && test(Cell.Parse(cell))).Count();
        bool IsClean(Row row) => HasTwoValues(row) && Count(row, cell => cell.Kind != CellKind.Text) == numbers;

        int start = rows.FindIndex(row => IsClean(row) && !IsFrameHeader(row));
        start = start >= 0 ? start : rows.IndexOf(full[0]);

        // Rows with gaps or slips between the header and the first clean row are data, to be counted or refused.
        int top = start;
        while (top > 0 && !IsFrameHeader(rows[top - 1])
            && (Count(rows[top - 1], cell => cell.Kind != CellKind.Text) == numbers
                ? rows[top - 1].Cells.Any(cell =>
                    Cell.Parse(cell).Kind != CellKind.Text && cell.Any(char.IsLetterOrDigit))
                : Count(rows[top - 1], cell => cell.IsValue && cell.Unit == "") > 0))
        {
            top--;
        }

        var header = new Header(head, separator, width, full);
        string[]? names = header.Above(rows[..top], rows[top].Number);
        if (names is not null)
        {
            return new Layout(rows[top..], numeric, names, [], head, separator);
        }

        while (start > top && rows[start - 1].Cells.Length == width
            && Count(rows[start - 1], cell => cell.Kind == CellKind.Text) == 0)
        {
            start--;
        }

        names = header.Above(rows[..start], rows[start].Number);
        List<string> warnings = names is null && rows[top..start].Find(HasTwoValues) is { } skipped
            ? [$"line {skipped.Number} was taken for a title and skipped"]
            : [];
        if (names is null
            && head.FindLast(line => line.Number < rows[start].Number && !Line.IsRule(line.Text)) is { } above
            && Header.SeemsOne(above))
        {
            warnings.Add($"line {above.Number} does not have one name for each column, so its names were not used");
        }

        return new Layout(rows[start..], numeric, names, warnings, head, separator);
    }

    /// <summary>",0,1,2": what pandas writes above unnamed columns.</summary>
    public static bool IsFrameHeader(Row row) =>
        row.Cells is ["", _, _, ..] && row.Cells.Skip(1).Select((cell, i) => cell == $"{i}").All(same => same);
}
