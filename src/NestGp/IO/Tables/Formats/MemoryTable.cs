namespace NestGp.IO.Tables;

/// <summary>A caller's column. With <paramref name="Texts"/>, its values are places in that list.</summary>
internal sealed record MemoryColumn(Heading Heading, double[] Values, string[]? Texts = null);

/// <summary>Presents a DataFrame or its like as a sheet, so that it is read by the rules for files.</summary>
internal static class MemoryTable
{
    public static Sheet Read(IReadOnlyList<MemoryColumn> columns, int indexColumns, string telescope)
    {
        int count = columns.Count == 0 ? 0 : columns[0].Values.Length, next = 0;
        if (indexColumns < 0 || indexColumns > columns.Count || columns.Any(column => column.Values.Length != count
            || (column.Texts is { } texts && column.Values.Any(code => !(code >= 0 && code < texts.Length)))))
        {
            throw new InputException("the columns must have one length, and a text for each of their codes");
        }

        bool FillNext(Row row, IReadOnlyList<int> wanted)
        {
            for (int i = 0; next < count && i < wanted.Count; i++)
            {
                (_, double[] values, string[]? texts) = columns[wanted[i]];
                row.Cells[wanted[i]] = texts?[(int)values[next]].Trim() ?? "";
                row.Numbers![wanted[i]] = texts is null ? values[next] : double.NaN;
            }

            return next++ < count;
        }

        return Sheet.OfStoredRows([.. columns.Select(column => column.Heading)], FillNext, firstNumber: 0) with
        {
            IsInMemory = true,
            IndexColumns = indexColumns,
            Telescope = telescope,
        };
    }
}
