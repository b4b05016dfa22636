namespace NestGp.Models.Syntax;

/// <summary>A model string and what it is for, so that every mistake is reported in one form.</summary>
/// <param name="Kind">"kernel", "mean", "noise" or "prior".</param>
/// <param name="Text">The string.</param>
internal sealed record Source(string Kind, string Text)
{
    private const int Shown = 70;

    /// <summary>An error at an index of the text. Users count positions from 1.</summary>
    public InputException Error(int index, string problem)
    {
        int start = Math.Clamp(index - (Shown / 2), 0, Math.Max(0, Text.Length - Shown));
        int end = Math.Min(Text.Length, start + Shown);
        string excerpt = (start > 0 ? "…" : "") + Text[start..end] + (end < Text.Length ? "…" : "");
        string stop = problem.EndsWith('?') || problem.EndsWith('.') ? "" : ".";
        return new InputException(OneLine($"In the {Kind} '{excerpt}', at position {index + 1}: {problem}{stop}"));
    }

    private static string OneLine(string text) =>
        string.Concat(text.EnumerateRunes().Select(c => Spelling.IsUnprintable(c) ? " " : c.ToString()));
}
