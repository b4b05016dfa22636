using System.Globalization;
using System.Text.RegularExpressions;

namespace NestGp.IO.Tables;

/// <summary>
/// Calendar dates as numbers. A month ("1949-01") becomes a decimal year, in equal twelfths so that monthly data stay
/// evenly spaced. Any finer date becomes a modified Julian date, in days.
/// </summary>
internal static partial class DateCell
{
    private static readonly DateTime JulianOrigin = new(1858, 11, 17);

    private static readonly string[] MonthFormats =
        ["yyyy-MM", "yyyy/MM", "yyyy'M'MM", "M/yyyy", "MMM yyyy", "MMMM yyyy", "MMM-yyyy", "yyyy-MMM", "yyyy MMM"];

    private static readonly string[] DayFormats =
    [
        "d MMM yyyy", "d MMMM yyyy", "d-MMM-yyyy", "d-MMM-yy", "MMM d, yyyy", "MMMM d, yyyy", "MMM d yyyy",
        "MMMM d yyyy", "yyyy MMM d", "yyyy-MMM-d", "yyyy MMMM d",
    ];

    private static readonly string[] TimeFormats =
        ["H:mm", "H:mm:ss.FFFFFFF", "h:mm tt", "h:mm:ss tt", "h:mmtt", "h:mm:sstt"];

    /// <summary>What is added to the name of a column of dates.</summary>
    public static string Unit(bool isMonth) => isMonth ? " (decimal year)" : " (MJD)";

    public static bool IsDate(string text) =>
        TryParse(text, dayFirst: true, out _, out _) || TryParse(text, dayFirst: false, out _, out _);

    /// <summary>Reads a date; <paramref name="dayFirst"/> settles 01/02/2024.</summary>
    public static bool TryParse(string text, bool dayFirst, out double value, out bool isMonth)
    {
        value = double.NaN;
        isMonth = false;
        if (text.Length < 6 || !text.AsSpan(1).ContainsAny("-/. M"))
        {
            return false;
        }

        double fraction = 0;
        if (text.Contains(':') && Time().Match(text) is { Success: true } time)
        {
            if (!TryExact(time.Groups["clock"].Value, TimeFormats, out DateTime clock))
            {
                return false;
            }

            double zone = Integer(time, "hours") / 24.0 + Integer(time, "minutes") / 1440.0;
            fraction = clock.TimeOfDay.TotalDays - (time.Groups["sign"].Value == "-" ? -zone : zone);
            text = text[..time.Index];
        }

        if (Numeric().Match(text) is { Success: true } match)
        {
            (int year, int month, int day) =
                (Integer(match, "year"), Integer(match, "first"), Integer(match, "second"));
            if (match.Groups["year"].Index > 0 && (dayFirst || match.Groups["mark"].Value == "."))
            {
                (day, month) = (month, day);
            }

            year = match.Groups["year"].Length == 2
                ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(year)
                : year;
            if (year < 1 || month is < 1 or > 12 || day < 1 || day > DateTime.DaysInMonth(year, month))
            {
                return false;
            }

            fraction += Cell.TryParsePlain(match.Groups["fraction"].ValueSpan, out double partOfDay) ? partOfDay : 0;
            value = (new DateTime(year, month, day) - JulianOrigin).Days + fraction;
        }
        else if (text.Any(c => c is '-' or '/' || char.IsLetter(c)))
        {
            isMonth = TryExact(text, MonthFormats, out DateTime date);
            value = isMonth ? date.Year + (date.Month - 1) / 12.0
                : TryExact(text, DayFormats, out date) ? (date - JulianOrigin).Days + fraction
                : double.NaN;
        }

        return !double.IsNaN(value);
    }

    private static bool TryExact(string text, string[] formats, out DateTime date) =>
        DateTime.TryParseExact(
            text, formats, CultureInfo.InvariantCulture, DateTimeStyles.NoCurrentDateDefault, out date);

    private static int Integer(Match match, string group) =>
        match.Groups[group] is { Success: true } digits ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    [GeneratedRegex(@"^(?:(?<year>[0-9]{4})(?<mark>[-/.])(?<first>[0-9]{1,2})\k<mark>(?<second>[0-9]{1,2})" +
        @"(?<fraction>\.[0-9]+)?|(?<first>[0-9]{1,2})(?<mark>[-/.])(?<second>[0-9]{1,2})\k<mark>" +
        @"(?<year>[0-9]{4}|[0-9]{2}))$")]
    private static partial Regex Numeric();

    // Digits beyond the seventh of a second are below the precision of a modified Julian date.
    [GeneratedRegex(@"(?:T|,? +)(?<clock>[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:\.[0-9]{1,7})?)?(?: ?[AaPp][Mm])?)[0-9]*" +
        @" ?(?:Z|UTC?|(?<sign>[+-])(?<hours>[0-9]{2}):?(?<minutes>[0-9]{2})?)?$")]
    private static partial Regex Time();
}
