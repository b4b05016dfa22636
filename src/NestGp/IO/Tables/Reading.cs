namespace NestGp.IO.Tables;

/// <summary>
/// The chosen columns of a table as arrays, cleared of missing values and of error bars that are none.
/// </summary>
internal sealed class Reading
{
    private readonly RowCollector rows;
    private readonly List<Column> numeric;
    private readonly List<string> remarks = [];
    private readonly int y;

    /// <summary>The place of the error among the numeric columns, or −1.</summary>
    private int error;

    public Reading(Sheet sheet, List<Column> all, ColumnGuess guess, TableOptions options)
    {
        numeric = [.. guess.X, guess.Y, .. guess.Others, .. guess.Error is null ? [] : new[] { guess.Error }];
        y = guess.X.Count;
        error = guess.Error is null ? -1 : numeric.Count - 1;
        Column? labels = guess.Group ?? all.FindLast(column => column.Name.IsInstrument && !numeric.Contains(column));
        rows = new RowCollector(sheet, all, numeric, labels, options);

        SetAsideEmptyErrors(chosen: options.Error is not null);
        int[] used = [.. Enumerable.Range(0, y + 1 + guess.Others.Count), .. error < 0 ? [] : new[] { error }];
        rows.DropIncomplete(used);
        if (options.Missing?.Contains("none", StringComparer.OrdinalIgnoreCase) != true)
        {
            DropMarks(used);
        }

        if (guess.Group is not null)
        {
            rows.Drop(row => rows.Labels[row] == "", $"with no value for {guess.Group.Label}");
            Groups = rows.Labels;
        }

        if (rows.Values[y].Count == 0)
        {
            throw new InputException($"no row is left: {string.Join("; ", rows.Warnings)}");
        }

        CheckErrors(chosen: options.Error is not null);
        if (guess.Group is null && labels is not null && LabelsSetTheLevel())
        {
            remarks.Add(
                $"the level of {guess.Y.Label} depends on {labels.Label}; " +
                $"to give each its own, choose that column with {Wording.Option("group")}");
        }

        Y = [.. rows.Values[y]];
        Error = error < 0 ? [] : [.. rows.Values[error]];
        X = new double[Y.Length * y];
        for (int i = 0; i < X.Length; i++)
        {
            X[i] = rows.Values[i % y][i / y];
        }

        for (int i = 0; i < guess.Others.Count; i++)
        {
            Others[guess.OtherNames[i]] = [.. rows.Values[y + 1 + i]];
        }
    }

    public double[] X { get; }

    public double[] Y { get; }

    public double[] Error { get; }

    public List<string>? Groups { get; }

    public Dictionary<string, double[]> Others { get; } = [];

    public IEnumerable<string> Warnings => rows.Warnings.Concat(remarks);

    private void SetAsideEmptyErrors(bool chosen)
    {
        if (error >= 0 && !chosen && rows.Values[error].TrueForAll(double.IsNaN))
        {
            remarks.Add($"{numeric[error].Label} is empty, so the data have no error bars");
            error = -1;
        }
    }

    private void DropMarks(int[] columns)
    {
        // A mark in both y and its error needs no other proof, so a true flux of 99.99 with a true error is kept.
        if (error >= 0)
        {
            (List<double> values, List<double> errors) = (rows.Values[y], rows.Values[error]);
            foreach (double mark in values.Where((value, row) =>
                MissingMarks.IsCustomary(value) && errors[row] == value).Distinct().ToList())
            {
                rows.Drop(row => values[row] == mark && errors[row] == mark, Marked(y, mark));
            }
        }

        foreach (int column in columns.Where(column => numeric[column].Kind != CellKind.Date))
        {
            // x may have any spacing, so there only a negative mark is told from a distant point.
            foreach (double mark in MissingMarks.Find(rows.Values[column]).Where(mark => column >= y || mark < 0))
            {
                rows.Drop(row => rows.Values[column][row] == mark, Marked(column, mark));
            }
        }

        if (MissingMarks.Doubt(rows.Values[y], numeric[y].Label) is { } doubt)
        {
            remarks.Add(doubt);
        }

        string Marked(int column, double mark) =>
            $"where {numeric[column].Label} is the missing-value mark {MissingMarks.Format(mark)}";
    }

    private void CheckErrors(bool chosen)
    {
        if (error < 0)
        {
            return;
        }

        (List<double> errors, string label) = (rows.Values[error], numeric[error].Label);
        if (errors.FindIndex(value => value < 0) is >= 0 and var row)
        {
            throw new InputException(
                $"{rows.Place(row)}: the error {MissingMarks.Format(errors[row])} in {label} is negative; declare it " +
                $"missing with {Wording.Option("missing")}, " +
                $"or choose another column or none with {Wording.Option("error")}");
        }

        if (!chosen && errors.TrueForAll(value => value == 0))
        {
            remarks.Add($"{label} is 0 in every row, so the data were read without error bars");
            error = -1;
        }
        else if (!chosen && errors.Count > 1 && errors.TrueForAll(value => value == 1))
        {
            remarks.Add(
                $"{label} is 1 in every row; " +
                $"if these are not real error bars, give none to {Wording.Option("error")}");
        }
    }

    /// <summary>Whether the offsets between a few instruments are nine tenths of the variance of y.</summary>
    private bool LabelsSetTheLevel()
    {
        List<double> values = rows.Values[y];
        double mean = values.Average();
        var sums = new Dictionary<string, (int Count, double Sum)>();
        for (int row = 0; row < values.Count && sums.Count <= values.Count / 5; row++)
        {
            (int count, double sum) = sums.GetValueOrDefault(rows.Labels[row]);
            sums[rows.Labels[row]] = (count + 1, sum + values[row] - mean);
        }

        return sums.Count > 1 && sums.Count <= values.Count / 5
            && sums.Values.Sum(part => part.Sum * part.Sum / part.Count)
                > 0.9 * values.Sum(value => (value - mean) * (value - mean));
    }
}
