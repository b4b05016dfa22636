namespace NestGp.IO.Tables;

/// <summary>Splits lines at runs of blanks.</summary>
internal static class SpacedRows
{
    /// <summary>
    /// The words of a line. Quoted text is one word, and with <paramref name="joinsParts"/> so are "69 ± 19.6" and a
    /// date with its time.
    /// </summary>
    public static string[] Words(string line, bool joinsParts = true)
    {
        var words = new List<string>();
        bool awaitsError = false;
        ReadOnlySpan<char> rest = line;
        while (!(rest = rest.TrimStart()).IsEmpty)
        {
            int length = rest[0] == '"' ? QuotedLength(rest) : -1;
            bool quoted = length > 0;
            length = quoted ? length : rest.IndexOfAny(' ', '\t') is > 0 and var blank ? blank : rest.Length;
            string word = quoted ? rest[1..(length - 1)].Trim().ToString().Replace("\"\"", "\"") : new(rest[..length]);
            rest = rest[length..];
            if (joinsParts && word == "#" && words.Count > 1)
            {
                break;
            }

            bool plusMinus = word is ['±', ..] or ['+', '/', '-', ..] or "+-" or @"\pm" or @"$\pm$";
            bool mayEndDate = word.Contains(':') || word is "AM" or "PM" or "am" or "pm" or "a.m." or "p.m.";
            if (joinsParts && words is [.., { Length: < 100 } last]
                && (awaitsError || plusMinus || (mayEndDate && DateCell.IsDate($"{last} {word}"))))
            {
                words[^1] = $"{last} {word}";
            }
            else
            {
                words.Add(word);
            }

            awaitsError = word is [.., '±'] or [.., '+', '/', '-'] or "+-" or @"\pm" or @"$\pm$";
        }

        return [.. words];
    }

    /// <summary>
    /// Joins the words from <paramref name="column"/> on into one cell, for unquoted text at the end.
    /// </summary>
    public static string[] JoinFrom(string[] words, int column) =>
        words.Length <= column + 1 ? words : [.. words[..column], string.Join(' ', words[column..])];

    /// <summary>Joins each run of words that are not numbers into one cell, for unquoted text anywhere.</summary>
    public static string[] JoinText(string[] words)
    {
        var cells = new List<string>();
        for (int start = 0, end; start < words.Length; start = end)
        {
            for (end = start; end < words.Length && Cell.Parse(words[end]).Kind == CellKind.Text;)
            {
                end++;
            }

            end = Math.Max(end, start + 1);
            cells.Add(string.Join(' ', words[start..end]));
        }

        return [.. cells];
    }

    private static int QuotedLength(ReadOnlySpan<char> text)
    {
        for (int i = 1; i < text.Length; i++)
        {
            if (text[i] == '"' && (++i == text.Length || text[i] != '"'))
            {
                return i == text.Length || text[i] is ' ' or '\t' ? i : -1;
            }
        }

        return -1;
    }
}
