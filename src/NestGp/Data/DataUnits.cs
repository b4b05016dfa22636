namespace NestGp;

/// <summary>
/// The units of a data set, as text; null where none is known. The library computes with plain numbers, and keeps
/// these so that quantities given later, to a loaded result too, can be converted.
/// </summary>
internal sealed record DataUnits(string? X, string? Y, IReadOnlyDictionary<string, string> Columns)
{
    public static DataUnits None { get; } = new(null, null, new Dictionary<string, string>());

    /// <summary>Times have a format and a scale of astropy's in the place of a unit, as in "time:jd:tdb".</summary>
    public static string OfTimes(string format, string scale) => $"time:{format}:{(scale == "" ? "utc" : scale)}";
}
