using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace NestGp.IO.Tables;

/// <summary>A line of a file, numbered from 1.</summary>
internal sealed record Line(string Text, int Number)
{
    private static readonly SearchValues<char> Ruling = SearchValues.Create(" \t-=_+|:,;&~\"");

    /// <summary>A line for people: blank, a comment, a rule, a code fence or a LaTeX command.</summary>
    public bool IsRemark => IsComment || IsRule(Text);

    public bool IsComment => Text.AsSpan().TrimStart() switch
    {
        ['#', ..] text => !Cell.StartsWithSpreadsheetError(text),
        ['%' or '!', ..] or ['/', '/', ..] or ['`', '`', '`', ..] or ['"', '#', ' ', ..] => true,
        ['\\', ..] text => !text.Contains('&'),
        _ => false,
    };

    public static bool IsRule(ReadOnlySpan<char> text) => !text.ContainsAnyExcept(Ruling);
}

/// <summary>Decodes text and cuts it into lines.</summary>
internal static class TextLines
{
    public static IEnumerable<Line> Read(TableStream table)
    {
        Encoding? wide = table.Start switch
        {
            [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
            [0xff, 0xfe, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xfe, 0xff, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        return Split(wide is null ? table : Encoding.CreateTranscodingStream(table, wide, Encoding.UTF8, true));
    }

    private static IEnumerable<Line> Split(Stream stream)
    {
        var buffer = new byte[1 << 16];
        int start = 0, end = 0, number = 0;
        bool afterReturn = false, ended = false;
        while (start < end || !ended)
        {
            int length = buffer.AsSpan(start, end - start).IndexOfAny((byte)'\r', (byte)'\n');
            if ((length < 0 ? end - start : length) > TableLimits.LineBytes)
            {
                throw new InputException(
                    $"line {number + 1} is longer than the limit of {TableLimits.LineBytes >> 20} MiB");
            }

            if (length < 0 && !ended)
            {
                byte[] next = end - start == buffer.Length ? new byte[2 * buffer.Length] : buffer;
                Array.Copy(buffer, start, next, 0, end - start);
                (buffer, start, end) = (next, 0, end - start);
                int count = stream.Read(buffer.AsSpan(end));
                ended = count == 0;
                end += count;
                continue;
            }

            bool secondHalfOfCrLf = afterReturn && length == 0 && buffer[start] == '\n';
            afterReturn = length >= 0 && buffer[start + length] == '\r';
            length = length < 0 ? end - start : length;
            if (!secondHalfOfCrLf)
            {
                if (++number > TableLimits.Lines)
                {
                    throw new InputException(
                        $"it is longer than the limit of {Wording.Count(TableLimits.Lines, "line")}");
                }

                yield return new Line(Decode(buffer.AsSpan(start, length)), number);
            }

            start = Math.Min(start + length + 1, end);
        }
    }

    /// <summary>UTF-8 where the line is valid as such, else Windows-1252, which gives every byte a meaning.</summary>
    private static string Decode(ReadOnlySpan<byte> bytes)
    {
        // NUL pads fixed-width exports, and Ctrl-Z ends DOS files.
        bytes = bytes.TrimEnd("\0\u001a"u8);
        if (Ascii.IsValid(bytes))
        {
            return Encoding.ASCII.GetString(bytes);
        }

        Encoding encoding = Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        var text = new StringBuilder(bytes.Length);
        foreach (char c in encoding.GetString(bytes.StartsWith("\ufeff"u8) ? bytes[3..] : bytes))
        {
            if (c is not ('\ufeff' or '\u200b' or '\u200e' or '\u200f'))
            {
                text.Append(char.IsWhiteSpace(c) && c != '\t' ? ' ' : c);
            }
        }

        return text.ToString();
    }
}
