namespace NestGp.IO.Tables;

/// <summary>The largest tables that are read. Each limit is met while reading, before memory is spent on it.</summary>
internal static class TableLimits
{
    /// <summary>The size of a file, after decompression.</summary>
    public const long Bytes = 2L << 30;

    public const int LineBytes = 1 << 20;

    public const int Rows = 10_000_000;

    /// <summary>Rows, comments and blank lines together.</summary>
    public const int Lines = 2 * Rows;

    public const int Columns = 10_000;

    /// <summary>The numbers kept, over all the columns in use.</summary>
    public const int Values = 100_000_000;

    /// <summary>How far gzip may expand. Measurements compress by 3 to 30, and one repeated line by 1,000.</summary>
    public const int Expansion = 200;

    /// <summary>The decompressed size below which any expansion is accepted.</summary>
    public const int FreeExpansionBytes = 8 << 20;

    /// <summary>The layout and the kind of each column are found from this many rows at the top.</summary>
    public const int SampleRows = 2_000;

    /// <summary>The most text that is held for that purpose, comments included.</summary>
    public const int SampleCharacters = 4 << 20;
}
