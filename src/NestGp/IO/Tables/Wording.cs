using System.Globalization;

namespace NestGp.IO.Tables;

/// <summary>Phrases that the reader's messages share.</summary>
internal static class Wording
{
    /// <summary>Names options both as the tool and as the libraries spell them.</summary>
    public static string Option(params string[] names) =>
        $"{And(names.Select(name => $"--{name}"))} ({And(names.Select(name => $"{name.Replace('-', '_')}="))} in code)";

    /// <summary>Text from a file, made fit for a one-line message.</summary>
    public static string Quote(string text) => $"'{Printable(text.Length > 40 ? text[..40] + "..." : text)}'";

    public static string Printable(string text) =>
        text.Any(char.IsControl) ? string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c)) : text;

    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string List(IEnumerable<string> items, int shown = 24)
    {
        var first = items.Take(shown + 1).ToList();
        return string.Join(", ", first.Take(shown)) + (first.Count > shown ? ", ..." : "");
    }

    /// <summary>"a, b or c", for the first few.</summary>
    public static string Or(IEnumerable<string> items)
    {
        const int Shown = 8;
        string[] first = [.. items.Take(Shown + 1)];
        return first.Length == 1 ? first[0]
            : $"{string.Join(", ", first[..^1])} or {(first.Length > Shown ? "another" : first[^1])}";
    }

    private static string And(IEnumerable<string> items) => items.ToArray() switch
    {
        [.. { Length: > 0 } first, var last] => $"{string.Join(", ", first)} and {last}",
        var one => string.Concat(one),
    };
}
