using System.Text;

namespace NestGp.IO.Tables;

/// <summary>What a column's name says about its role.</summary>
internal sealed class ColumnName
{
    /// <summary>From this rank on, a name may well be that of y: "T" in "depth, T".</summary>
    public const int WeakXRank = 8;

    /// <summary>The rank of a column of dates, whatever it is called.</summary>
    public const int DateXRank = 6;

    /// <summary>Names of x, best first. A final star stands for any ending.</summary>
    private static readonly string[][] XNames =
    [
        ["x"],
        ["bjdtdb*"],
        ["bjd*", "btjd*", "bkjd*"],
        ["hjd*", "hmjd*"],
        ["jd*", "mjd*", "rjd*", "juliandate", "julianday"],
        ["time", "times", "obstime", "decimaldate", "decimalyear", "datetime", "timestamp"],
        ["date", "redshift"],
        ["wavelength", "frequency"],
        ["t", "z", "phase", "epoch", "age", "year", "yr", "month", "day", "days", "wave", "lambda", "freq"],
    ];

    private static readonly string[][] YNames =
    [
        ["y"],
        ["pdcsapflux", "kspsapflux", "detflux", "fcor"],
        ["relfluxt1*"],
        [
            "flux", "relflux", "relativeflux", "normflux", "normalizedflux", "normalisedflux", "mag", "magnitude",
            "diff", "rv", "rvs", "vrad", "rvel", "mnvel", "radvel", "radialvelocity", "vel", "velocity",
            "hz", "h", "value",
        ],
        ["sapflux"],
    ];

    private static readonly string[] ErrorWords =
    [
        "uncertainty", "uncertainties", "uncert", "unc", "errors", "error", "errs", "err", "sigma", "sig", "σ",
        "stddev", "stdev", "stderr", "std", "sd",
    ];

    private static readonly string[] Counters =
        ["index", "idx", "id", "row", "no", "unnamed0", "recno", "seq", "slice"];

    private static readonly string[] Instruments =
        ["tel", "telescope", "inst", "instr", "instrument", "insname", "source", "filter", "filt", "band", "camera"];

    private static readonly string[] Housekeeping =
    [
        "airmass", "exptime", "exposure*", "sky*", "fwhm", "quality", "sapquality", "flag*", "cadence*", "timecorr",
        "poscorr*", "detrend1", "detrend2", "group", "ref", "reference", "sector", "quarter", "weight*",
    ];

    private readonly List<string> _words;

    public ColumnName(string text)
    {
        _words = Words(text);
        Key = string.Concat(_words);
        XRank = Rank(XNames) ?? (_words is ["time", _, ..] && !IsHousekeeping ? DateXRank : null);
        YRank = Rank(YNames);
    }

    /// <summary>The name in lower case, without units and punctuation: "flux" for "Flux (mJy)".</summary>
    public string Key { get; }

    public int? XRank { get; }

    public int? YRank { get; }

    /// <summary>No name, or one that a program made up, such as "col2".</summary>
    public bool IsBlank => Key == ""
        || (char.IsDigit(Key[^1]) && Key.TrimEnd("0123456789".ToCharArray()) is "col" or "column" or "v" or "var");

    public bool IsCounter => Matches(Counters);

    public bool IsInstrument => Matches(Instruments);

    public bool IsHousekeeping => Matches(Housekeeping) || IsInstrument;

    /// <summary>How many of the names are familiar.</summary>
    public static int Known(IEnumerable<string> names) => names.Select(text => new ColumnName(text))
        .Count(name => name.XRank is not null || name.YRank is not null || name.ErrorOf(_ => false) is not null);

    /// <summary>
    /// For an error column, the key of what it is the error of: "h" for "sigma_H", and "" for plain "error".
    /// Null for other columns. <paramref name="isKey"/> says whether the table has a column with a given key.
    /// </summary>
    public string? ErrorOf(Func<string, bool> isKey)
    {
        if (XRank is not null && !_words.Any(ErrorWords.Contains))
        {
            return null;
        }

        // Short affixes count only beside the column they qualify: "svrad" beside "vrad", but not "signal".
        foreach (string affix in ErrorWords.Concat(["delta", "e", "s", "d"]))
        {
            if (Without(affix) is { Length: > 0 } stem && isKey(stem)
                && (affix is not ("s" or "d") || Key.StartsWith(affix, StringComparison.Ordinal)))
            {
                return stem;
            }
        }

        int word = _words.FindIndex(ErrorWords.Contains);
        return word >= 0 ? string.Concat(
            _words.Where((other, i) => i != word && other is not ("of" or "in" or "on" or "1" or "standard")))
            : Key is "e" or "dy" or "ey" or "standarddeviation" ? ""
            : _words is ["e", _, ..] ? Key[1..]
            : Without("error") ?? Without("err")
                ?? (Key.StartsWith("sigma", StringComparison.Ordinal) ? Key[5..] : null);
    }

    private string? Without(string affix) =>
        Key.StartsWith(affix, StringComparison.Ordinal) ? Key[affix.Length..]
        : Key.EndsWith(affix, StringComparison.Ordinal) ? Key[..^affix.Length]
        : null;

    private int? Rank(string[][] ranks) => Array.FindIndex(ranks, Matches) is >= 0 and var rank ? rank : null;

    private bool Matches(string[] patterns) => patterns.Any(pattern =>
        pattern[^1] == '*' ? Key.AsSpan().StartsWith(pattern.AsSpan(..^1)) : Key == pattern);

    private static List<string> Words(string text)
    {
        var spaced = new StringBuilder();
        int depth = 0;
        foreach (char c in text.Replace(@"\colhead", "").Replace(@"\mathrm", "").Replace(@"\rm", "")
            .Replace("±", " error "))
        {
            depth += c is '(' or '[' ? 1 : 0;
            spaced.Append(depth == 0 && char.IsLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' ');
            depth -= depth > 0 && c is ')' or ']' ? 1 : 0;
        }

        return [.. spaced.ToString().Split(' ', StringSplitOptions.RemoveEmptyEntries)];
    }
}
