namespace NestGp.IO.Tables;

/// <summary>Reads IPAC tables: lines of names, types, units and nulls, whose bars define the columns.</summary>
internal static class IpacTable
{
    /// <summary>Null if the table is not in this format.</summary>
    public static Sheet? Read(List<Line> head, Func<int, IEnumerable<Line>> from)
    {
        List<Line> lines = [.. head.SkipWhile(line => line.Text[0] is '\\' or '#')];
        List<string> header = [.. lines.TakeWhile(line => line.Text[0] == '|').Select(line => line.Text.TrimEnd())];

        // In Markdown the rows have bars as well.
        if (header.Count is 0 or > 4 || header.Count == lines.Count
            || (header.Count > 1 && Line.IsRule(header[1]) && header[1].Contains('-')))
        {
            return null;
        }

        int[] bars = [.. Enumerable.Range(0, header[0].Length).Where(i => header[0][i] == '|')];
        List<(int Start, int End)> places = [.. bars.Zip(bars.Skip(1), (left, right) => (left + 1, right))];
        if (places.Count == 0)
        {
            return null;
        }

        string[] Cells(int line) =>
            header.ElementAtOrDefault(line)?.Split('|') is { } own && own.Length == bars.Length + 1
            ? [.. own[1..^1].Select(cell => cell.Trim())]
            : FixedWidthRows.Cut(header.ElementAtOrDefault(line) ?? "", places);
        bool[] holdsText =
            [.. Cells(1).Select(type => type.Trim('-').ToLowerInvariant() is ['c', ..] or ['d', 'a', ..])];
        return FixedWidthRows.ToSheet(
            [.. Cells(0).Zip(Cells(2), (name, unit) => new Heading(name.Trim('-')) { Unit = unit })],
            [.. Cells(3)], lines[header.Count..], from, text => Split(text, bars, places, holdsText));
    }

    /// <summary>Files in the wild overrun their bars or ignore them, and only then do blanks decide.</summary>
    private static string[] Split(string text, int[] bars, List<(int Start, int End)> places, bool[] holdsText)
    {
        string[] cells = FixedWidthRows.Cut(text, places);
        bool overruns = text.AsSpan().TrimEnd().Length > bars[^1] || text.Contains('\t')
            || Array.Exists(bars, bar => bar < text.Length && text[bar] is not (' ' or '|'));
        bool isCrowded = cells.Where((cell, column) => !holdsText[column] && cell.Contains(' ')
            && Cell.TryParsePlain(cell.AsSpan(0, cell.IndexOf(' ')), out _)).Any();
        return !overruns && !isCrowded ? cells
            : SpacedRows.Words(text) is var words && words.Length == cells.Length ? words
            : ByMiddles(text, bars);
    }

    /// <summary>Gives each word whole to the column in which its middle lies.</summary>
    private static string[] ByMiddles(string text, int[] bars)
    {
        var spans = new Range?[bars.Length - 1];
        foreach (Range word in text.AsSpan().SplitAny(" \t"))
        {
            if (!word.Start.Equals(word.End))
            {
                int place = Array.BinarySearch(bars, (word.Start.Value + word.End.Value - 1) / 2);
                int column = Math.Clamp((place < 0 ? ~place : place) - 1, 0, spans.Length - 1);
                spans[column] = (spans[column]?.Start ?? word.Start)..word.End;
            }
        }

        return [.. spans.Select(span => span is { } range ? text[range] : "")];
    }
}
