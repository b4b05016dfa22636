namespace NestGp.IO.Tables;

/// <summary>Finds the format and the separator of a text table from its first lines.</summary>
internal static class TextTable
{
    /// <summary>In order of preference: the rarer a character is inside a cell, the more its presence means.</summary>
    private const string Separators = "\t;&|,";

    /// <summary>How many lines try each separator. They are the last of the sample, below any preamble.</summary>
    private const int TrialLines = 200;

    public static Sheet Read(TableStream stream)
    {
        IEnumerator<Line> lines = TextLines.Read(stream).GetEnumerator();
        List<Line> head = Head(lines);
        if (head.Sum(line => line.Text.Count(c => c is < ' ' and not ('\t' or '\e'))) > 2 * head.Count + 64)
        {
            throw new InputException("this is binary data, neither a text table nor FITS");
        }

        IEnumerable<Line> From(int number)
        {
            foreach (Line line in head.Where(line => line.Number >= number))
            {
                yield return line;
            }

            while (lines.MoveNext())
            {
                yield return lines.Current;
            }
        }

        return FixedWidthTable.Read(head, From) ?? Read(head, From);
    }

    /// <summary>Chooses the separator that gives numbers in two or more cells of most lines.</summary>
    public static char ChooseSeparator(List<Line> body)
    {
        List<Line> trial = body[Math.Max(0, body.Count - TrialLines)..];
        var splits = (Separators + ' ')
            .Where(separator => separator == ' ' || trial.Any(line => line.Text.Contains(separator)))
            .Select(separator =>
                (Separator: separator, Rows: Split(trial, separator).Where(Layout.HasTwoValues).ToList()))
            .ToList();
        int most = splits.Max(split => split.Rows.Count);
        List<Row> spaced = splits[^1].Rows;
        return splits.FirstOrDefault(
            split => 2 * split.Rows.Count > most
                && (split.Separator is not ('\t' or ',') || !BlanksFitBetter(split.Rows)),
            splits[^1]).Separator;

        // Tabs may only align the columns, and commas may be decimal marks, as in "0,24 79,69".
        bool BlanksFitBetter(List<Row> rows) =>
            2 * spaced.Count > most
            && ((Digits(spaced) > Digits(rows) && rows.Any(row => row.Cells.Any(HoldsSeveralNumbers)))
                || (IsRagged(rows) && !IsRagged(spaced) && Digits(spaced) == Digits(rows)));
    }

    public static IEnumerable<Row> Split(IEnumerable<Line> lines, char separator) => separator == ' '
        ? lines.Select(line => new Row(SpacedRows.Words(line.Text), line.Number))
        : DelimitedRows.Split(lines, separator);

    /// <summary>Takes the lines from which the layout is found.</summary>
    public static List<Line> Head(IEnumerator<Line> lines)
    {
        var head = new List<Line>();
        int rows = 0, size = 0;
        while (rows < TableLimits.SampleRows && size < TableLimits.SampleCharacters && lines.MoveNext())
        {
            if (!string.IsNullOrWhiteSpace(lines.Current.Text))
            {
                head.Add(lines.Current);
                rows += lines.Current.IsRemark ? 0 : 1;
                size += lines.Current.Text.Length + 16;
            }
        }

        return head;
    }

    private static Sheet Read(List<Line> head, Func<int, IEnumerable<Line>> from)
    {
        List<Line> body = head.FindAll(line => !line.IsRemark);
        char separator = ChooseSeparator(body);
        List<Row> rows = [.. Split(body, separator)];
        Layout layout = Layout.Find(rows, head, separator) ?? throw new InputException(
            head.Count == 0 ? "it is empty"
            : body.Count == 0 ? "it has only comments, and no rows of data"
            : $"it has no rows of data, with numbers for both x and y: line {body[^1].Number} is " +
                Wording.Quote(body[^1].Text.Trim()));

        Func<Row, Row> join = row => row;
        if (separator == ' ' && (layout.IsRagged || !layout.HasHeader))
        {
            (layout, join) = JoinUnquotedText(layout, rows, head);
        }

        return new Sheet
        {
            Names = layout.Names,
            Sample = layout.Data,
            Rows = _ => Split(from(layout.Data[0].Number).Where(line => !line.IsRemark), separator).Select(join),
            Separator = separator,
            Warnings = layout.Warnings,
        };
    }

    /// <summary>Between blanks, "Simon et al." is three cells. Joins them if that makes the table regular.</summary>
    private static (Layout, Func<Row, Row>) JoinUnquotedText(Layout plain, List<Row> rows, List<Line> head)
    {
        int firstText = Array.IndexOf(plain.IsNumeric, false);
        (Layout Layout, Func<Row, Row> Join) best = (plain, row => row);
        if (firstText < 0)
        {
            return best;
        }

        Func<string[], string[]>[] joins = [words => SpacedRows.JoinFrom(words, firstText), SpacedRows.JoinText];
        foreach (Func<string[], string[]> joinWords in joins.Skip(firstText < 2 ? 1 : 0))
        {
            Row Join(Row row) => row with { Cells = joinWords(row.Cells) };
            List<Row> joined = rows.ConvertAll(row => Layout.HasTwoValues(row) ? Join(row) : row);
            if (Layout.Find(joined, head, ' ') is { IsRagged: false } layout
                && (best.Layout.IsRagged || (layout.HasHeader && !best.Layout.HasHeader)))
            {
                best = (layout, Join);
            }
        }

        return best;
    }

    private static bool IsRagged(List<Row> rows) => rows.Any(row => row.Cells.Length != rows[0].Cells.Length);

    private static int Digits(List<Row> rows) =>
        rows.Sum(row => row.Cells.Where(cell => Cell.Parse(cell).IsValue).Sum(cell => cell.Count(char.IsDigit)));

    private static bool HoldsSeveralNumbers(string cell) =>
        SpacedRows.Words(cell) is [var first, var second, ..] && Cell.Parse(first).IsValue
            && Cell.Parse(second).IsValue;
}
