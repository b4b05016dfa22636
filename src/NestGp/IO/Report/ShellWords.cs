namespace NestGp.IO.Report;

/// <summary>Writes a command so that a POSIX shell reads the same words back.</summary>
internal static class ShellWords
{
    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(word =>
        word != "" && word.All(c => char.IsLetterOrDigit(c) || "-_./:=,+".Contains(c))
            ? word
            : $"'{word.Replace("'", @"'\''")}'"));
}
