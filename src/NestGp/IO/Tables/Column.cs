namespace NestGp.IO.Tables;

/// <summary>A column of a table: what its first rows show about it, and how to read its cells.</summary>
internal sealed class Column
{
    private readonly HashSet<Spelling> _spellings = [];
    private string _unit = "";
    private char? _decimalMark;
    private bool? _dayFirst;

    public Column(int index, string text)
    {
        Index = index;
        Text = text;
        Name = new ColumnName(text);
    }

    /// <summary>The place of its cell in a row, from 0.</summary>
    public int Index { get; }

    public string Text { get; }

    public ColumnName Name { get; }

    /// <summary>The name for messages.</summary>
    public string Label => Text == "" ? $"column {Index + 1}" : Text;

    public CellKind Kind { get; private set; } = CellKind.Number;

    /// <summary>Whether its dates are whole months.</summary>
    public bool HasMonths { get; private set; }

    /// <summary>The second numbers of cells like "69 ± 19.6", as a column of their own.</summary>
    public Column? PlusMinus { get; private set; }

    public bool IsPlusMinus { get; private init; }

    /// <summary>The numbers of the first rows.</summary>
    public List<double> Sample { get; } = [];

    /// <summary>Describes every column of a sheet.</summary>
    public static List<Column> Of(Sheet sheet, TableOptions options)
    {
        List<Column> columns = [.. sheet.Names.Select((name, index) => new Column(index, name))];
        columns.ForEach(column => column.Examine(sheet.Sample, options));
        bool points =
            columns.Any(column => column.Kind == CellKind.Number && column._spellings.Contains(Spelling.Point));
        bool commas =
            columns.Any(column => column.Kind == CellKind.Number && column._spellings.Contains(Spelling.Comma));
        foreach (Column column in columns)
        {
            HashSet<Spelling> own = column._spellings;
            bool ownPoints = own.Contains(Spelling.Point), ownCommas = own.Contains(Spelling.Comma);
            column._decimalMark = options.DecimalMark?[0]
                ?? (ownPoints != ownCommas ? (ownPoints ? '.' : ',')
                : own.Contains(Spelling.PointOrThousands) && (commas || own.Contains(Spelling.CommaOrThousands)) ? null
                : points != commas ? (points ? '.' : ',')
                : !own.Contains(Spelling.CommaOrThousands) ? '.'
                : sheet.Separator == ';' && !points ? ','
                : null);
            column.PlusMinus?._decimalMark = column._decimalMark;
        }

        return columns;
    }

    /// <summary>Reads this column's cell. What is not a value of the column's own kind and unit is text.</summary>
    public CellKind Read(string text, out double value)
    {
        if (_decimalMark == '.' && !IsPlusMinus && Kind != CellKind.Date && Cell.TryParsePlain(text, out value))
        {
            return double.IsFinite(value) ? CellKind.Number : CellKind.Missing;
        }

        if (Kind == CellKind.Date && DateCell.TryParse(text, _dayFirst ?? true, out value, out bool isMonth))
        {
            return _dayFirst is null && (!DateCell.TryParse(text, false, out double other, out _) || other != value)
                ? throw new InputException(
                    $"{Wording.Quote(text)} in {Label} may have the day or the month first; " +
                    $"say dmy or mdy with {Wording.Option("date-order")}")
                : isMonth == HasMonths ? CellKind.Date : CellKind.Text;
        }

        Cell cell = Cell.Parse(text, _decimalMark ?? '.');
        if (_decimalMark is null && cell.Spelling is Spelling.CommaOrThousands or Spelling.PointOrThousands)
        {
            throw new InputException(
                $"{Wording.Quote(text)} in {Label} may hold a decimal mark or a thousands separator; " +
                $"give the decimal mark with {Wording.Option("decimal")}");
        }

        value = IsPlusMinus ? cell.Error : cell.Value;
        return !cell.IsValue ? cell.Kind
            : cell.Kind == CellKind.Date || Kind == CellKind.Date || (cell.Unit != "" && cell.Unit != _unit)
                ? CellKind.Text
            : double.IsNaN(value) ? CellKind.Missing
            : CellKind.Number;
    }

    private void Examine(IReadOnlyList<Row> rows, TableOptions options)
    {
        List<string> texts = [.. rows.Select(row => row[Index]).Where(text => options.Missing?.Contains(text) != true)];
        Cell[] cells = [.. texts.Select(text => Cell.Parse(text))];
        _unit = Array.Find(cells, cell => cell.Kind == CellKind.Number).Unit ?? "";
        int numbers = 0, dates = 0, words = 0;
        var errors = new List<double>();
        foreach (Cell cell in cells)
        {
            if (cell.Kind == CellKind.Number && (cell.Unit == _unit || cell.Unit == ""))
            {
                numbers++;
                Sample.Add(cell.Value);
                _spellings.Add(cell.Spelling);
                errors.AddRange(double.IsNaN(cell.Error) ? [] : [cell.Error]);
            }
            else
            {
                dates += cell.Kind == CellKind.Date ? 1 : 0;
                words += cell.Kind is CellKind.Text or CellKind.Number ? 1 : 0;
            }
        }

        // A unit is on every number or on none: one "69 approx" among plain numbers is a slip.
        _unit = cells.Any(cell => cell.Kind == CellKind.Number && cell.Unit == "") ? "" : _unit;
        Kind = numbers + dates + words == 0 ? CellKind.Missing
            : words > numbers + dates ? CellKind.Text
            : dates > numbers ? CellKind.Date
            : CellKind.Number;
        if (errors.Count > 0)
        {
            PlusMinus = new Column(Index, $"± of {Label}") { IsPlusMinus = true, _unit = _unit };
            PlusMinus.Sample.AddRange(errors);
        }

        if (Kind == CellKind.Date)
        {
            texts.RemoveAll(text => !DateCell.IsDate(text));
            bool days = texts.All(text => DateCell.TryParse(text, true, out _, out _));
            bool months = texts.All(text => DateCell.TryParse(text, false, out _, out _));
            _dayFirst = options.DateOrder is { } order ? order == "dmy" : days == months ? null : days;
            HasMonths = DateCell.TryParse(texts[0], true, out _, out bool isMonth) && isMonth;
        }
    }
}
