namespace NestGp.IO.Tables;

/// <summary>The column of flags by which a mission marks the useless rows of a light curve.</summary>
internal sealed class QualityFlags
{
    // Both missions: attitude tweak, safe mode, coarse point, Earth point, desaturation, manual exclusion. Kepler and
    // K2 also: detector anomaly, no data, thruster firing. TESS also: Argabrightening, bad calibration.
    private const long KeplerMask = 1 | 2 | 4 | 8 | 32 | 256 | 16384 | 65536 | 1048576;
    private const long TessMask = 1 | 2 | 4 | 8 | 16 | 32 | 128 | 16384;

    /// <summary>lightkurve drops TESS's impulsive outliers too, but the flag also marks real flares.</summary>
    private const long TessImpulsiveOutlier = 512;

    private readonly long _mask, _doubtful;
    private readonly bool _isEventCode;
    private int _doubtfulRows;

    private QualityFlags(Column column, long mask, long doubtful = 0, bool isEventCode = false)
    {
        (Column, _mask, _doubtful, _isEventCode) = (column, mask, doubtful, isEventCode);
        Reason = isEventCode
            ? $"flagged in {column.Label} with a code other than 0 or 100"
            : $"flagged in {column.Label} under the mask {mask}";
    }

    public Column Column { get; }

    /// <summary>Why its rows are dropped, for a warning.</summary>
    public string Reason { get; }

    public IEnumerable<string> Warnings => _doubtfulRows == 0 ? [] :
    [
        $"kept {Wording.Count(_doubtfulRows, "row")} flagged in {Column.Label} as impulsive outliers, which may be " +
        $"flares; to drop them, give {_mask | _doubtful} to {Wording.Option("quality-mask")}",
    ];

    /// <summary>Null if no row is to be dropped for its flags.</summary>
    public static QualityFlags? Of(string telescope, List<Column> columns, long? mask)
    {
        Column? Named(params string[] keys) => columns.Find(column => keys.Contains(column.Name.Key));
        Column? quality = Named("quality", "sapquality");
        return (mask, telescope.ToUpperInvariant()) switch
        {
            (0, _) => null,
            ({ } given, _) => new(quality ?? throw new InputException(
                "there is no column called quality for the quality mask to act on"), given),
            (_, "KEPLER" or "K2") when quality is not null => new(quality, KeplerMask),
            (_, "TESS") when quality is not null => new(quality, TessMask, TessImpulsiveOutlier),

            // CHEOPS gives codes, not bits. pycheops keeps 0 and 100.
            (_, var name) when Named("event") is { Kind: CellKind.Number } code
                && (name == "CHEOPS" || (Named("bjdtime") is not null && Named("fluxerr") is not null)) =>
                new(code, 0, isEventCode: true),
            _ => null,
        };
    }

    public bool Condemn(Row row)
    {
        if (Column.Read(row, out double flags) != CellKind.Number)
        {
            return false;
        }

        bool condemned = _isEventCode ? flags is not (0 or 100) : ((long)flags & _mask) != 0;
        _doubtfulRows += !condemned && ((long)flags & _doubtful) != 0 ? 1 : 0;
        return condemned;
    }
}
