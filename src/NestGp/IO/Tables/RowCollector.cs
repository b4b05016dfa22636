using System.Runtime.InteropServices;

namespace NestGp.IO.Tables;

/// <summary>Reads the chosen columns of every row, and drops and counts the rows that lack a value.</summary>
internal sealed class RowCollector
{
    private readonly Sheet _sheet;
    private readonly List<Column> _numeric;
    private readonly Column? _group;
    private readonly Column? _quality;
    private readonly long _qualityMask;
    private readonly HashSet<string> _missingTexts;
    private readonly List<double> _missingNumbers = [];
    private readonly Dictionary<string, string> _labels = [];
    private readonly List<int> _numbers = [];
    private readonly OrderedDictionary<string, (int Count, int First)> _dropped = [];

    /// <summary>
    /// Cells up to here must be present, and beyond <see cref="_mostCells"/> absent, or the row has slipped.
    /// </summary>
    private readonly int _fewestCells, _mostCells;

    /// <summary>Reads the sheet. A cell without a value is NaN until <see cref="DropIncomplete"/>.</summary>
    public RowCollector(Sheet sheet, List<Column> all, List<Column> numeric, Column? group, TableOptions options)
    {
        (_sheet, _numeric, _group) = (sheet, numeric, group);
        Values = numeric.ConvertAll(_ => new List<double>());
        _qualityMask = options.QualityMask ?? sheet.QualityMask;
        _quality = _qualityMask == 0 ? null : all.Find(column => column.Name.Key is "quality" or "sapquality");
        if (_quality is null && options.QualityMask is not (null or 0))
        {
            throw new InputException("there is no column called quality for the quality mask to act on");
        }

        _missingTexts = [.. options.Missing ?? []];
        _missingNumbers.AddRange(_missingTexts.Select(text => Cell.Parse(text).Value).Where(double.IsFinite));
        int lastUsed = numeric.Max(column => column.Index);
        bool textFollows = all.Exists(column => column.Kind == CellKind.Text && column.Index > lastUsed);
        _fewestCells = sheet.Separator == ' ' ? 1 + (textFollows ? lastUsed : all.Count - 1) : 0;
        _mostCells = textFollows ? int.MaxValue : all.Count;
        ReadRows(sheet.Rows(
            [.. numeric.Append(group).Append(_quality).OfType<Column>().Select(column => column.Index)]));
    }

    /// <summary>The numbers of each numeric column.</summary>
    public List<List<double>> Values { get; }

    public List<string> Labels { get; } = [];

    public IEnumerable<string> Warnings => _dropped.Select(drop =>
        $"dropped {Wording.Count(drop.Value.Count, "row")} {drop.Key} " +
        $"({(drop.Value.Count > 1 ? "the first is " : "")}{_sheet.RowNoun} {drop.Value.First})");

    /// <summary>Names a kept row by its place in the file.</summary>
    public string Place(int row) => $"{_sheet.RowNoun} {_numbers[row]}";

    /// <summary>Drops the rows that have no value in one of the given columns.</summary>
    public void DropIncomplete(IEnumerable<int> columns)
    {
        foreach (int column in columns)
        {
            Drop(row => double.IsNaN(Values[column][row]), $"with no value for {_numeric[column].Label}");
        }
    }

    public void Drop(Func<int, bool> condemned, string reason)
    {
        int kept = 0;
        for (int row = 0; row < _numbers.Count; row++)
        {
            if (condemned(row))
            {
                Count(reason, _numbers[row]);
                continue;
            }

            if (kept < row)
            {
                _numbers[kept] = _numbers[row];
                foreach (List<double> column in Values)
                {
                    column[kept] = column[row];
                }

                if (_group is not null)
                {
                    Labels[kept] = Labels[row];
                }
            }

            kept++;
        }

        CollectionsMarshal.SetCount(_numbers, kept);
        CollectionsMarshal.SetCount(Labels, _group is null ? 0 : kept);
        Values.ForEach(column => CollectionsMarshal.SetCount(column, kept));
    }

    private void ReadRows(IEnumerable<Row> rows)
    {
        var values = new double[_numeric.Count];
        InputException? unlessFooter = null;
        int count = 0, mostRows = Math.Min(TableLimits.Rows, TableLimits.Values / _numeric.Count);
        foreach (Row row in rows)
        {
            if (++count > mostRows)
            {
                throw new InputException($"it is longer than the limit of {Wording.Count(mostRows, "row")}");
            }

            string? fault = Read(row, values, out bool isLimit);
            if (fault is not null && row.Cells.AsSpan().SequenceEqual(_sheet.Names))
            {
                // The header again, where files were joined.
                continue;
            }

            if (fault is not null || IsTotal(row))
            {
                unlessFooter ??= fault is null ? null : new InputException($"{_sheet.RowNoun} {row.Number}: {fault}");
                if (!IsTotal(row) && (_numbers.Count == 0 || !IsNote(row)))
                {
                    throw unlessFooter!;
                }

                Count("of totals or notes", row.Number);
            }
            else if (unlessFooter is not null)
            {
                throw unlessFooter;
            }
            else if (_quality is not null && _quality.Read(row[_quality.Index], out double flags) == CellKind.Number
                && ((long)flags & _qualityMask) != 0)
            {
                Count($"flagged in {_quality.Label} under the mask {_qualityMask}", row.Number);
            }
            else if (isLimit)
            {
                Count("with a limit in place of a measurement", row.Number);
            }
            else
            {
                Keep(row, values);
            }
        }
    }

    private void Keep(Row row, double[] values)
    {
        _numbers.Add(row.Number);
        for (int i = 0; i < values.Length; i++)
        {
            Values[i].Add(values[i]);
        }

        if (_group is not null)
        {
            string label = row[_group.Index];
            Labels.Add(_labels.TryGetValue(label, out string? known)
                ? known
                : _labels[label] = Wording.Printable(label));
        }
    }

    /// <summary>Fills <paramref name="values"/>, or says what is wrong with the row.</summary>
    private string? Read(Row row, double[] values, out bool isLimit)
    {
        isLimit = false;
        if (row.Cells.Length < _fewestCells
            || (row.Cells.Length > _mostCells && row.Cells.Skip(_mostCells).Any(cell => cell != "")
                && !row[_mostCells].StartsWith('#')))
        {
            return $"it has {Wording.Count(row.Cells.Length, "cell")} where the table has {_sheet.Names.Length}" +
                (row.Cells.Length < _fewestCells ? "; write nan for a missing value" : "");
        }

        for (int i = 0; i < values.Length; i++)
        {
            string text = row[_numeric[i].Index];
            CellKind kind = _missingTexts.Count > 0 && _missingTexts.Contains(text)
                ? CellKind.Missing
                : _numeric[i].Read(text, out values[i]);
            if (kind == CellKind.Text)
            {
                return $"{Wording.Quote(text)} in {_numeric[i].Label} is not " +
                    (_numeric[i].Kind == CellKind.Date ? "a date like the others" : "a number") +
                    $"; mend it, or declare it missing with {Wording.Option("missing")}";
            }

            isLimit |= kind == CellKind.Limit;
            values[i] = kind == CellKind.Missing || _missingNumbers.Contains(values[i]) ? double.NaN : values[i];
        }

        return null;
    }

    private static bool IsTotal(Row row) => row[0] is [>= 'A' and <= 'z', ..] and { Length: < 13 } first
        && first.TrimEnd(':')
            .ToLowerInvariant() is "total" or "totals" or "grand total" or "sum" or "mean" or "average";

    /// <summary>Prose, as under a printed table: it starts with a word, and is not a row with one slip.</summary>
    private bool IsNote(Row row) => Cell.Parse(row[0]).Kind == CellKind.Text
        && (_numeric.All(column => !Cell.Parse(row[column.Index]).IsValue) || row.Cells.Length != _sheet.Names.Length)
        && (!Layout.HasTwoValues(row) || row.Cells.Count(cell => Cell.Parse(cell).Kind == CellKind.Text) > 2);

    private void Count(string reason, int number) => _dropped[reason] =
        _dropped.TryGetValue(reason, out var before) ? (before.Count + 1, before.First) : (1, number);
}
