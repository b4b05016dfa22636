using System.Globalization;

namespace NestGp.IO.Tables;

/// <summary>
/// Numbers such as −99.99 that stand for "no value". Any of them may also be a measurement, so the rest of its
/// column decides.
/// </summary>
internal static class MissingMarks
{
    private static readonly double[] Short = [99, 99.9, 999];

    private static readonly double[] Long =
    [
        99.99, 99.999, 99.9999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 9999.999, 99999, 99999.9, 99999.99,
        999999, 9999999,
    ];

    public static bool IsCustomary(double value) =>
        Math.Abs(value) is >= 99 and var size && (Array.IndexOf(Short, size) >= 0 || Array.IndexOf(Long, size) >= 0);

    /// <summary>The marks that lie too far from the other values of the column to be among them.</summary>
    public static List<double> Find(List<double> values, bool areErrors)
    {
        var seen = new SortedSet<double>();
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        int others = 0;
        foreach (double value in values)
        {
            if (IsCustomary(value))
            {
                seen.Add(value);
            }
            else if (!double.IsNaN(value))
            {
                (low, high, others) = (Math.Min(low, value), Math.Max(high, value), others + 1);
            }
        }

        return [.. seen.Where(mark => others > 0 && Stands(mark, Math.Max(low - mark, mark - high)))];

        // A short mark such as 99 is an everyday number, and must stand out further than 99.99.
        bool Stands(double mark, double gap) => (mark < 0 && low >= 0 && (others > 2 || gap > 5 * (high - low)))
            || (areErrors && IsLong(mark) && mark > 1.5 * high)
            || (IsLong(mark) ? others > 1 && gap > high - low && gap > Math.Abs(mark) / 4
                : others > 4 && gap > 5 * (high - low) && gap > Math.Abs(mark) / 2);
    }

    /// <summary>Points out the commonest long mark that lies among the values of its column.</summary>
    public static IEnumerable<string> Doubts(List<double> values, string label) => values
        .Where(value => IsCustomary(value) && IsLong(value))
        .CountBy(value => value)
        .OrderByDescending(mark => mark.Value)
        .Take(1)
        .Select(mark => $"kept {Wording.Count(mark.Value, "row")} where {label} is {Format(mark.Key)}; " +
            $"if that marks a missing value, say so with {Wording.Option("missing")}");

    public static string Format(double mark) => mark.ToString(CultureInfo.InvariantCulture);

    private static bool IsLong(double mark) => Array.IndexOf(Long, Math.Abs(mark)) >= 0;
}
