namespace NestGp.IO.Tables;

/// <summary>The cells of a row, and its line in a text file or its row in a FITS table, from 1.</summary>
internal sealed record Row(string[] Cells, int Number)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}

/// <summary>A table of any format as rows of text, which are read once and not kept.</summary>
internal sealed class Sheet
{
    /// <summary>One for each column; empty where the file gives none.</summary>
    public required string[] Names { get; init; }

    /// <summary>The first of <see cref="Rows"/>, which can be looked at beforehand.</summary>
    public required IReadOnlyList<Row> Sample { get; init; }

    /// <summary>Gives all the rows. Only the columns asked for need be filled.</summary>
    public required Func<IReadOnlyList<int>, IEnumerable<Row>> Rows { get; init; }

    /// <summary>
    /// What separates the cells: a space for any blanks, and NUL where the format fixes their places.
    /// </summary>
    public char Separator { get; init; }

    /// <summary>What a row's number counts.</summary>
    public string RowNoun { get; init; } = "line";

    /// <summary>The bits of the quality column that condemn a row, unless the caller gives others.</summary>
    public long QualityMask { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
