using System.Text;
using System.Text.RegularExpressions;

namespace NestGp.IO.Tables;

/// <summary>Recognises XML, HTML and JSON, so that the numbers in them are never taken for columns.</summary>
internal static partial class Markup
{
    private const string Advice = "save the table as CSV, ECSV, FITS, VOTable or .xlsx";

    /// <summary>A header such as "&lt;DATE&gt;,&lt;CLOSE&gt;" is no markup.</summary>
    public static bool Starts(ReadOnlySpan<byte> start) =>
        Opening().IsMatch(Encoding.Latin1.GetString(start).Replace("\0", ""));

    public static Sheet Read(XmlInput xml) => !xml.Next() || xml.Name != "VOTABLE"
        ? throw new InputException(
            $"this is {(xml.Name.ToUpperInvariant() is "HTML" or "TABLE" ? "HTML" : "XML, but no VOTable")}; {Advice}")
        : VoTable.Read(xml);

    /// <summary>Refuses text that did not start as markup, but whose rows are.</summary>
    public static void Refuse(List<Line> body)
    {
        if (body.Find(line => Element().IsMatch(line.Text)) is { } tagged)
        {
            throw new InputException($"line {tagged.Number} is HTML or XML; {Advice}");
        }

        if (body is [var first, ..] && Json().IsMatch(first.Text))
        {
            throw new InputException($"this is JSON, or a list in brackets; {Advice}");
        }
    }

    [GeneratedRegex(@"^[\xef\xbb\xbf\xfe\xff]*\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?VOTABLE\b|html\b|table\b)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Opening();

    // A cell of CSV may hold a link, but a row of data neither starts with a tag and closes one, nor has HTML's cells.
    [GeneratedRegex(@"^\s*<(?!a\b)[A-Za-z][^>]*(?:/>|>.*</[A-Za-z])|^\s*</(?!pre>)[\w:]+>|</?t[dr]>|<br ?/?>\s*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Element();

    [GeneratedRegex("""^\s*(?:[\[{]\s*$|\[\s*[\[{]|\{\s*["']|\[ *[-+.0-9eE]+[, ][-+.0-9eE, ]+\],?\s*$)""")]
    private static partial Regex Json();
}
