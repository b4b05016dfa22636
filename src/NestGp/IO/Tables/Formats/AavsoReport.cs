namespace NestGp.IO.Tables;

/// <summary>What the lines such as "#TYPE=VISUAL" at the top of an AAVSO report fix about its rows.</summary>
internal sealed class AavsoReport(List<Line> head)
{
    /// <summary>The reports need not name their columns. Null for any other table.</summary>
    public string[]? Names => Declared("TYPE").ToUpperInvariant() switch
    {
        "EXTENDED" =>
        [
            "NAME", "DATE", "MAG", "MERR", "FILT", "TRANS", "MTYPE", "CNAME", "CMAG", "KNAME", "KMAG", "AIRMASS",
            "GROUP", "CHART", "NOTES",
        ],
        "VISUAL" => ["NAME", "DATE", "MAG", "COMMENTCODE", "COMP1", "COMP2", "CHART", "NOTES"],
        "EXOPLANET" => ["DATE", "DIFF", "ERR", "DETREND_1", "DETREND_2", "DETREND_3", "DETREND_4"],
        _ => null,
    };

    /// <summary>"#DELIM=" gives a character, its ASCII code or its name. Null if the rows do not use it.</summary>
    public char? Separator => (Declared("DELIM").ToLowerInvariant() switch
    {
        "tab" => '\t',
        "comma" => ',',
        [var mark] => mark,
        var code => byte.TryParse(code, out byte number) ? (char)number : '\0',
    }) is var separator and ('\t' or > '#' and < '\u007f' or '!') && !char.IsLetterOrDigit(separator)
        && head.FindLast(line => !line.IsRemark)?.Text.Contains(separator) == true
        ? separator
        : null;

    /// <summary>"#DATE=EXCEL" stands for dates such as 12/31/2007 12:59:59 a.m.</summary>
    public string? DateOrder => Declared("DATE").Equals("EXCEL", StringComparison.OrdinalIgnoreCase) ? "mdy" : null;

    /// <summary>A spreadsheet pads the line with separators.</summary>
    private string Declared(string key) => head.Where(line => line.Text.StartsWith('#'))
        .Select(line => line.Text[1..].Split('=', 2, StringSplitOptions.TrimEntries))
        .FirstOrDefault(pair => pair.Length == 2 && pair[0].Equals(key, StringComparison.OrdinalIgnoreCase))
        is [_, [var first, .. var rest]] ? first + rest.TrimEnd(',', ';') : "";
}
