namespace NestGp.IO.Tables;

/// <summary>Chooses x, y and the error among the columns: as told, else by name, else by place.</summary>
internal sealed class ColumnGuess
{
    private readonly List<Column> _all;

    /// <summary>The columns of numbers that have no role yet.</summary>
    private readonly List<Column> _free;

    /// <summary>For each error column, the key of the column that it belongs to.</summary>
    private readonly Dictionary<Column, string> _errorOf = [];

    private readonly HashSet<string> _keys;

    public ColumnGuess(List<Column> columns, TableOptions options)
    {
        _all = columns;
        _keys = [.. _all.Select(column => column.Name.Key)];
        foreach (Column column in _all)
        {
            if (column.Name.ErrorOf(_keys.Contains) is { } stem)
            {
                _errorOf[column] = stem;
            }
        }

        // A column may be empty in the first rows alone, so one that is plainly y or an error stays in the running.
        _free = _all.FindAll(column => column.Kind is CellKind.Number or CellKind.Date
            || (column.Kind == CellKind.Missing && (column.Name.YRank is not null || _errorOf.ContainsKey(column))));
        X = [.. (options.X ?? []).Select(choice => Take(choice, "x"))];
        Column? y = options.Y is null ? null : Take(options.Y, "y");
        bool noError = string.Equals(options.Error, "none", StringComparison.OrdinalIgnoreCase);
        Error = options.Error is null || noError ? null : Take(options.Error, "error");
        Group = options.Group is null ? null : Take(options.Group, "group");
        Others = [.. (options.Columns ?? []).Select(choice => Take(choice, "columns"))];
        OtherNames = [.. Others.Zip(options.Columns ?? [], (column, choice) =>
            !choice.All(char.IsDigit) ? choice : column.Text != "" ? column.Text : $"column{choice}")];
        DropCounters(needed: (X.Count == 0 ? 1 : 0) + (y is null ? 1 : 0));

        if (X.Count == 0)
        {
            X.Add(GuessX(y is not null));
            _free.Remove(X[0]);
        }

        _free.RemoveAll(column => column.Kind == CellKind.Date);
        Y = y ?? GuessY(errorIsSettled: options.Error is not null);
        _free.Remove(Y);
        if (options.Error is null)
        {
            Error = Y.PlusMinus ?? ErrorByName(yWasGuessed: y is null) ?? ErrorByPlace(yWasGuessed: y is null);
        }
    }

    public List<Column> X { get; }

    public Column Y { get; }

    public Column? Error { get; }

    public Column? Group { get; }

    public List<Column> Others { get; }

    /// <summary>What a model string calls each of <see cref="Others"/>.</summary>
    public List<string> OtherNames { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>
    /// The guess for columns of numbers that are already in memory: indices from 0, and −1 for no error.
    /// </summary>
    public static (int X, int Y, int Error) FromNames(IReadOnlyList<string> names, TableOptions? options = null)
    {
        var guess = new ColumnGuess([.. names.Select((name, index) => new Column(index, name))], options ?? new());
        return (guess.X[0].Index, guess.Y.Index, guess.Error?.Index ?? -1);
    }

    private Column Take(string choice, string option)
    {
        choice = choice.Trim();
        List<Column> named = _all.FindAll(column => column.Text == choice && choice != "");
        if (named.Count == 0 && int.TryParse(choice, out int number))
        {
            named = number >= 1 && number <= _all.Count ? [_all[number - 1]] : throw new InputException(
                $"there is no column {number} for {option}: columns count from 1, and the table has {_all.Count}");
        }

        string key = new ColumnName(choice).Key;
        named = named.Count > 0 ? named
            : _all.FindAll(column => choice != "" && column.Text.Equals(choice, StringComparison.OrdinalIgnoreCase));
        named = named.Count > 0 ? named : _all.FindAll(column => key != "" && column.Name.Key == key);
        if (named.Count != 1)
        {
            throw new InputException(named.Count == 0
                ? $"there is no column {Wording.Quote(choice)} for {option}; {Choices()}"
                : $"{named.Count} columns are called {Wording.Quote(choice)}: give {option} by number; {Choices()}");
        }

        _free.Remove(named[0]);
        return named[0];
    }

    /// <summary>Row numbers are x only when there is nothing else.</summary>
    private void DropCounters(int needed)
    {
        bool named = _all.Any(column => !column.Name.IsBlank);
        bool IsCounter(Column column) => column.Name.IsCounter || (named && column.Index == 0 && column.Name.Key == "");
        if (_free.Count(column => !IsCounter(column) && !_errorOf.ContainsKey(column)) >= needed)
        {
            _free.RemoveAll(IsCounter);
        }
    }

    private Column GuessX(bool yIsKnown)
    {
        List<Column> candidates =
            _free.FindAll(column => !_errorOf.ContainsKey(column) && column.Kind != CellKind.Missing);
        static int? Rank(Column column) =>
            column.Kind == CellKind.Date
                ? Math.Min(column.Name.XRank ?? int.MaxValue, ColumnName.DateXRank)
                : column.Name.XRank;
        Column? best = candidates.Where(column => Rank(column) is not null).MinBy(Rank);
        if (_all.Find(column =>
            column.Kind == CellKind.Text && column.Name.XRank < (best is null ? int.MaxValue : 0)) is { } unread
            && !yIsKnown)
        {
            // Its first cell will be refused with its line, which says more than a guess among the other columns.
            return unread;
        }

        if (best is not null && Rank(best) >= ColumnName.WeakXRank
            && candidates.Count(column => column.Name.Key is "year" or "yr" or "month" or "day") > 1)
        {
            throw Ambiguous("the date is spread over several columns, and x must be one", "x", "y");
        }

        if (best is not null
            && (Rank(best) < ColumnName.WeakXRank || yIsKnown
                || candidates.Any(column => column != best && LooksLikeY(column))))
        {
            return best;
        }

        return candidates.Find(column => !LooksLikeY(column) && !column.Name.IsHousekeeping)
            ?? candidates.FirstOrDefault()
            ?? throw Ambiguous("no column of numbers is left for x", "x");
    }

    private Column GuessY(bool errorIsSettled)
    {
        List<Column> candidates = _free.FindAll(column => !_errorOf.ContainsKey(column));
        List<Column> named = candidates.FindAll(column => column.Name.YRank is not null);
        if (named.Count > 0)
        {
            Column best =
                named.MinBy(column => (column.Kind == CellKind.Missing && column.Name.YRank > 1, column.Name.YRank))!;
            if (named.Find(column => column != best && column.Name.YRank == best.Name.YRank) is { } rival)
            {
                Warnings.Add($"y is {best.Label}; to fit {rival.Label} instead, choose it with {Wording.Option("y")}");
            }

            return best;
        }

        if (_all.Find(column => column.Kind == CellKind.Text && column.Name.YRank is not null) is { } unread)
        {
            return unread;
        }

        if (candidates.Any(column => !column.Name.IsHousekeeping))
        {
            candidates.RemoveAll(column => column.Name.IsHousekeeping);
        }
        else if (_free.Count > 2 || candidates.Count > 1)
        {
            candidates.Clear();
        }

        // With nothing else, a name like "f_sigma_8" is y after all.
        if (candidates.Count == 0 && _free.Count(_errorOf.ContainsKey) == 2)
        {
            candidates.Add(_free.Find(_errorOf.ContainsKey)!);
        }

        List<Column> withError = candidates.FindAll(column => LooksLikeY(column)
            || (_errorOf.TryGetValue(_all[Math.Min(column.Index + 1, _all.Count - 1)], out string? stem)
                && stem == ""));
        bool inOrder = X[0].Name.XRank is null && X[0].Kind != CellKind.Date
            || candidates.All(column => column.Name.IsBlank);
        return candidates.Count == 1 ? candidates[0]
            : withError.Count == 1 ? withError[0]
            : candidates.Count == 0 ? throw Ambiguous("no column of numbers is left for y", "x", "y")
            : inOrder && _errorOf.Count == 0
                && (errorIsSettled ? candidates.Count == 2
                    : CouldBeError(candidates[1], candidates[0], strictly: candidates.Count > 2))
                ? candidates[0]
            : throw Ambiguous("it is not clear which columns are x and y", "x", "y");
    }

    private bool LooksLikeY(Column column) => column.Name.YRank is not null || column.PlusMinus is not null
        || (column.Name.Key != "" && _errorOf.ContainsValue(column.Name.Key));

    private Column? ErrorByName(bool yWasGuessed)
    {
        string key = Y.Name.Key;
        List<Column> errors = _free.FindAll(_errorOf.ContainsKey);
        List<Column> matches = errors.FindAll(column => key != "" && _errorOf[column] == key);
        if (matches.Count == 0)
        {
            errors.RemoveAll(column => _errorOf[column] != "" && _keys.Contains(_errorOf[column]));
            bool Related(string stem) => stem == "" ? yWasGuessed || _free.Count == 1
                : key.StartsWith(stem, StringComparison.Ordinal)
                    || (stem.Length > 2 && key.Contains(stem, StringComparison.Ordinal))
                    || (key.Length > 2 && stem.Contains(key, StringComparison.Ordinal));
            matches = errors.FindAll(column => Related(_errorOf[column]));
            bool besideY = errors.Any(column => column.Index == Y.Index + 1);
            matches = matches.Count == 0 && (besideY || (yWasGuessed && _free.All(_errorOf.ContainsKey)))
                ? errors
                : matches;
        }

        if (matches.Count > 1
            && matches.FindAll(column => _errorOf[column].Contains("tot", StringComparison.Ordinal)) is [var total])
        {
            return total;
        }

        return matches.Count > 1
            ? throw Ambiguous(
                $"the error of {Y.Label} may be {Wording.List(matches.Select(column => column.Label))}", "error")
            : matches.FirstOrDefault();
    }

    /// <summary>Without a name to go by, the column after y is its error, if it can be one.</summary>
    private Column? ErrorByPlace(bool yWasGuessed)
    {
        List<Column> rest = _free.FindAll(column => column.Kind == CellKind.Number && !column.Name.IsHousekeeping);
        if (rest.Count == 0)
        {
            return null;
        }

        Column next = rest.Find(column => column.Index > Y.Index) ?? rest[0];
        bool namesMeanNothing = next.Name.IsBlank || (yWasGuessed && Y.Name.YRank is null && X[0].Name.XRank is null);
        if (namesMeanNothing && !_errorOf.ContainsKey(next) && (yWasGuessed || rest.Count == 1)
            && CouldBeError(next, Y, strictly: false))
        {
            if (rest.Count > 1 || !next.Name.IsBlank || (Y.Sample.Count > 4 && !CouldBeError(next, Y, strictly: true)))
            {
                Warnings.Add(
                    $"x, y and the error were taken in the order of the columns: " +
                    $"{X[0].Label}, {Y.Label}, {next.Label}; if that is wrong, " +
                    $"choose with {Wording.Option("x", "y", "error")}");
            }

            return next;
        }

        if (yWasGuessed)
        {
            Warnings.Add(
                $"no column is named as the error of {Y.Label}; if one is, choose it with {Wording.Option("error")}");
        }

        return null;
    }

    /// <summary>
    /// Errors are not negative, and not the one sorted column. Strictly, they are within the range of y.
    /// </summary>
    private bool CouldBeError(Column error, Column y, bool strictly)
    {
        List<double> values = error.Sample.FindAll(value => !MissingMarks.IsCustomary(value));
        static bool Ascends(List<double> list) =>
            list.Count > 7 && list.Zip(list.Skip(1)).All(pair => pair.First < pair.Second);
        if (values.Count == 0 || y.Sample.Count == 0)
        {
            return !strictly;
        }

        double typical = values.Order().ElementAt(values.Count / 2);
        return typical >= 0 && values.Count(value => value < 0) <= Math.Max(1, values.Count / 10)
            && (!Ascends(values) || Ascends(X[0].Sample) || X[0].Kind == CellKind.Date)
            && (!strictly || (typical < y.Sample.Max() - y.Sample.Min()
                && (X[0].Kind == CellKind.Date || 2 * X[0].Sample.Distinct().Count() > X[0].Sample.Count)));
    }

    private InputException Ambiguous(string cause, params string[] options) =>
        new($"{cause}; choose with {Wording.Option(options)}, by name or by number from 1; {Choices()}");

    private string Choices() => "the columns are " + Wording.List(_all.Select(column => $"{column.Index + 1} " + (
        column.Text != "" ? Wording.Quote(column.Text)
        : column.Sample.Count > 0 ? FormattableString.Invariant($"({column.Sample[0]}, ...)")
        : "(no numbers)")));
}
