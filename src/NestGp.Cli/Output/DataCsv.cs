namespace NestGp.Cli.Output;

/// <summary>
/// Data as CSV: x, y, the error bars if there are any, and then a table's further columns and groups.
/// </summary>
internal static class DataCsv
{
    public static IEnumerable<string> Axes(int dimensions) =>
        Enumerable.Range(1, dimensions).Select(axis => dimensions == 1 ? "x" : $"x{axis}");

    public static void Write(
        Terminal terminal, IEnumerable<string?> names, ReadOnlySpan<double> x, ReadOnlySpan<double> y,
        ReadOnlySpan<double> errors, Table? rest)
    {
        string?[] header = [.. names, .. rest?.Columns.Keys ?? [], rest?.GroupName];
        Csv.WriteRow(terminal.Output, header.OfType<string>().Select(Csv.Text));
        double[][] columns = [.. rest?.Columns.Values ?? []];
        int dimensions = x.Length / y.Length;
        for (int row = 0; row < y.Length; row++)
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            double[] numbers =
            [
                .. x.Slice(row * dimensions, dimensions), y[row], .. errors.IsEmpty ? [] : errors.Slice(row, 1),
                .. columns.Select(column => column[row]),
            ];
            IEnumerable<string> cells = numbers.Select(Csv.Number);
            Csv.WriteRow(terminal.Output, rest?.Groups is { } groups ? cells.Append(Csv.Text(groups[row])) : cells);
        }
    }
}
