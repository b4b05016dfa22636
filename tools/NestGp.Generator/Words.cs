namespace NestGp.Generator;

/// <summary>Names in each language's spelling, and lines that fit its width.</summary>
internal static class Words
{
    /// <summary>radius_ratio as RadiusRatio.</summary>
    public static string Pascal(string name) => string.Concat(name.Split('_').Select(Capital));

    /// <summary>radius_ratio as radiusRatio.</summary>
    public static string Camel(string name) => name[0] + Pascal(name)[1..];

    public static string Sentence(string description) => Capital(description) + ".";

    public static string Commas(IEnumerable<string> items) => string.Join(", ", items);

    public static string Lines(IEnumerable<string> lines) => string.Concat(lines.Select(line => line + "\n"));

    /// <summary>
    /// A list between an opening and a close: on one line if it fits, and otherwise on as few as it needs below the
    /// opening.
    /// </summary>
    public static string Bracketed(
        int indent, int width, string opening, IReadOnlyList<string> items, string close, bool closeBelow = false)
    {
        string margin = new(' ', indent), whole = margin + opening + Commas(items) + close;
        if (whole.Length <= width)
        {
            return whole;
        }

        var pieces = items.Select((item, i) => item + (closeBelow || i < items.Count - 1 ? "," : close));
        return $"{margin}{opening}\n{Fill(pieces, width, margin + "    ", margin + "    ")}"
            + (closeBelow ? $"\n{margin}{close}" : "");
    }

    /// <summary>Pieces with spaces between them, on as few lines as the width allows.</summary>
    public static string Fill(IEnumerable<string> pieces, int width, string firstMargin, string margin)
    {
        List<string> lines = [];
        foreach (string piece in pieces)
        {
            if (lines.Count > 0 && lines[^1].Length + 1 + piece.Length <= width)
            {
                lines[^1] += " " + piece;
            }
            else
            {
                lines.Add((lines.Count == 0 ? firstMargin : margin) + piece);
            }
        }

        return string.Join("\n", lines);
    }

    private static string Capital(string text) => char.ToUpperInvariant(text[0]) + text[1..];
}
