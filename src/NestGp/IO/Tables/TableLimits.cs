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

    /// <summary>How far gzip and zip may expand. Data compress by 3 to 30, and one repeated line by 1,000.</summary>
    public const int Expansion = 200;

    /// <summary>The decompressed size below which any expansion is accepted.</summary>
    public const int FreeExpansionBytes = 8 << 20;

    /// <summary>The layout and the kind of each column are found from this many rows at the top.</summary>
    public const int SampleRows = 2_000;

    /// <summary>The most text that is held for that purpose, comments included.</summary>
    public const int SampleCharacters = 4 << 20;

    /// <summary>What is held whole: a zip archive that cannot be sought in, and a workbook's list of texts.</summary>
    public const int HeldBytes = 256 << 20;

    /// <summary>Holds a table's size to the limits; <paramref name="packing"/> names its compression, if any.</summary>
    public static void RequireSize(double bytes, double packedBytes, string packing)
    {
        if (bytes > Bytes)
        {
            throw new InputException($"the table is larger than the limit of {Bytes >> 30} GiB");
        }

        if (bytes > FreeExpansionBytes && bytes > Expansion * packedBytes)
        {
            throw new InputException($"the {packing} data expand beyond the limit of {Expansion} times; " +
                $"if they are a real table, {(packing == "zip" ? "save it as CSV" : "decompress them first")}");
        }
    }

    public static void RequireWidth(int columns)
    {
        if (columns > Columns)
        {
            throw new InputException($"it is wider than the limit of {Wording.Count(Columns, "column")}");
        }
    }
}
