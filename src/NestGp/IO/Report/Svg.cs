using System.Text.RegularExpressions;

namespace NestGp.IO.Report;

/// <summary>Fits OxyPlot's SVG documents into one page.</summary>
internal static partial class Svg
{
    /// <summary>Makes a drawing scale with the page, and drops the digits and blanks that no screen can show.</summary>
    public static string Tidy(string svg, int width, int height)
    {
        string body = svg[(svg.IndexOf('>', svg.IndexOf("<svg", StringComparison.Ordinal)) + 1)..];
        body = Tag().Replace(body, tag => FineDigits().Replace(tag.Groups[1].Value, ""));
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" " +
            $"viewBox=\"0 0 {width} {height}\" width=\"{width}\">{body}";
    }

    /// <summary>Each drawing numbers its clipping paths from 1, but the names hold for the whole page.</summary>
    public static string WithOwnNames(string svg, int number) => svg
        .Replace("<clipPath id=\"clipPath", $"<clipPath id=\"figure{number}clip")
        .Replace("clip-path=\"url(#clipPath", $"clip-path=\"url(#figure{number}clip");

    [GeneratedRegex(@"(<[^>]*>)(?:\r?\n *)?")]
    private static partial Regex Tag();

    [GeneratedRegex(@"(?<=\.[0-9]{2})[0-9]+")]
    private static partial Regex FineDigits();
}
