using System.Text.RegularExpressions;

namespace NestGp.IO.Tables;

/// <summary>Finds the column of x.</summary>
internal static partial class XGuess
{
    /// <param name="pool">The columns.</param>
    /// <param name="y">The column of y, if the caller gave it.</param>
    public static Column Choose(ColumnPool pool, Column? y)
    {
        List<Column> candidates = pool.Free.FindAll(column => !pool.IsError(column) && column.Kind != CellKind.Missing);
        List<Column> named = [.. candidates.Where(column => Rank(column) is not null).OrderBy(Rank)];
        if (named.Exists(column => !column.Values.AreConstant))
        {
            named.RemoveAll(column => column.Values.AreConstant);
        }

        Column? best = named.Count == 0 ? null : BestNamed(pool, named, y);
        if (Unreadable(pool, best, yIsKnown: y is not null) is { } unread)
        {
            // Its first cell will be refused with its line, which says more than a guess among the other columns.
            return unread;
        }

        if (best is null || Rank(best) >= ColumnName.WeakXRank)
        {
            best = WeaklyNamed(pool, candidates, named, best, y);
        }

        RequireWholeDate(pool, best);
        return best ?? FirstInOrder(pool, candidates, yIsKnown: y is not null);
    }

    private static int? Rank(Column column) =>
        column.IsTime ? Math.Min(column.Name.XRank ?? int.MaxValue, ColumnName.DateXRank) : column.Name.XRank;

    private static bool IsTime(Column column) => column.IsTime || column.Name.NamesTime;

    /// <summary>Whether its values bear out that a column is the time of the rows, and not a duration.</summary>
    private static bool RunsLikeTime(Column column) => IsTime(column) && (column.IsTime
        || column.Values.AreMostlySorted
        || (Rank(column) < ColumnName.WeakXRank && (column.Values.AreTooFew || column.Values.AreFarFromZero)));

    private static bool IsHubbleTable(ColumnPool pool, Column column) =>
        column.Name.NamesRedshift && (pool.HasKey("h") || pool.HasKey("hz"));

    private static Column BestNamed(ColumnPool pool, List<Column> named, Column? y)
    {
        Column best = named[0];
        Column? time = named.Find(RunsLikeTime);
        if (best.Name.Key == "x" && !best.IsTime)
        {
            return time is null || (Rank(time) >= ColumnName.WeakXRank && best.Values.AreMostlySorted) ? best
                : LetterOrTime(pool, best, time, y);
        }

        if (Rank(best) >= ColumnName.WeakXRank)
        {
            return named.Find(column => IsHubbleTable(pool, column)) ?? best;
        }

        // "time" is then a duration, or "JD" something else.
        Column chosen = IsTime(best) && !RunsLikeTime(best) && time is not null ? time : best;
        pool.WarnOfRivals("x", chosen, named.Where(rival => rival == best
            || (IsTime(rival) != IsTime(chosen) && (Rank(rival) < ColumnName.WeakXRank || IsHubbleTable(pool, rival)))
            || (rival.IsTime && chosen.IsTime && Rank(rival) == Rank(chosen))));
        return chosen;
    }

    /// <summary>Beside a time, a column called "x" is usually a place on the detector, or a measurement.</summary>
    private static Column LetterOrTime(ColumnPool pool, Column x, Column time, Column? y)
    {
        Column? letterY = y is null ? pool.Free.Find(column => column.Name.Key == "y") : y.Name.Key == "y" ? y : null;
        bool otherMeasurement = y is null && pool.HasMeasurementBesidePlaces;
        bool xIsFirst = x.Index < time.Index;
        Column chosen = letterY is null ? xIsFirst && x.Values.AreMostlySorted && pool.Free.Count > 2 ? x : time
            : otherMeasurement ? time
            : y is not null || (xIsFirst && (x.Values.AreMostlySorted || !time.Values.AreMostlySorted)) ? x
            : throw pool.Ambiguous($"x may be {time.Label} or {x.Label}", "x", "y");
        pool.WarnOfRivals("x", chosen, pool.Free.Count + (y is null ? 0 : 1) > 2 ? [x, time] : []);
        return chosen;
    }

    /// <summary>A time that cannot be read is never replaced by another column.</summary>
    private static Column? Unreadable(ColumnPool pool, Column? best, bool yIsKnown)
    {
        bool Outranks(Column column) => best is null
            ? column.Kind == CellKind.Missing ? column.Name.NamesTime && Rank(column) < ColumnName.WeakXRank
                : (column.Name.XRank is not null && (!yIsKnown || column.Name.NamesTime))
                    || (column.Index == 0 && !column.Name.IsAncillary && !column.Name.IsCounter && HoldsTimes(column))
            : column.Name.NamesTime && Rank(column) < ColumnName.WeakXRank && column.Words.Count > 1
                && !IsHubbleTable(pool, best) && best.Name.Key != "x"
                && (Rank(best) >= ColumnName.WeakXRank ? !RunsLikeTime(best) || best.Name.IsCalendar
                    : best.TimeFormat == "mjd" && best.Parts.Count == 0 && best.Values.AreWhole
                        && best.Values.All.Distinct().Count() < best.Values.Count);
        return pool.All.Where(column =>
            column is { Kind: CellKind.Text or CellKind.Missing, Whole: null } && Outranks(column))
            .MinBy(column => Rank(column) ?? int.MaxValue);
    }

    private static bool HoldsTimes(Column column) =>
        column.Words.Count > 1 && column.Words.All(word => word.Length < 60 && TimeLike().IsMatch(word));

    /// <summary>"T" may be a time or a temperature, so such a name needs support. Null if it has none.</summary>
    private static Column? WeaklyNamed(
        ColumnPool pool, List<Column> candidates, List<Column> named, Column? best, Column? y)
    {
        bool isSpread = pool.All.Count(column => column.Name.IsCalendar && column.Whole is null) > 1;
        if (best is null
            ? pool.All.Exists(column => column.Kind == CellKind.Text && column.Words.Count > 0
                && column.Words.All(word => DateCell.IsDate($"1 {word} 2000"))
                && pool.All.ElementAtOrDefault(column.Index - 1) is { Values.AreWhole: true, Values.Count: > 0 }
                && column.Index < 2)
            : isSpread && best.Name.IsCalendar
                && (best.Values.AreWhole || best.Values.AreTooFew))
        {
            throw pool.Ambiguous("the date is spread over several columns, and x must be one", "x", "y");
        }

        if (best is null || IsHubbleTable(pool, best))
        {
            return best;
        }

        List<Column> others = candidates.FindAll(column => column != best);
        if (y is null && !others.Exists(pool.LooksLikeY)
            && (!best.Values.AreMostlySorted || others is [] || others[0].Values.AreMostlySorted))
        {
            return null;
        }

        Column? sorted = others.Find(column => column.Values.AreMostlySorted && !column.Values.AreRowNumbers
            && !pool.LooksLikeY(column) && !column.Name.IsAncillary
            && (column.Index < best.Index || named.Contains(column)));
        if (sorted is not null && !best.Values.AreMostlySorted && !best.Values.AreTooFew)
        {
            throw pool.Ambiguous($"x may be {best.Label}, by its name, or {sorted.Label}, which is sorted", "x");
        }

        pool.WarnOfRivals("x", best, named.Where(column =>
            (y is not null || pool.Free.Count > 2) && column.Name.Key != "phase" && !pool.LooksLikeY(column)));
        return best;
    }

    /// <summary>Beside a column of days, numbers such as 1230 or 12.30 may be the time of day.</summary>
    private static void RequireWholeDate(ColumnPool pool, Column? x)
    {
        Column? day = pool.Free.Find(column => column is { TimeFormat: "mjd", Parts: [], Values.AreWhole: true }
            && column.Values.All.Distinct().Count() is var days && days > 1 && days < column.Values.Count);
        Column? clock = pool.Free.Find(column => column.Name.NamesClock && !column.IsTime
            && column.Values.All.All(value => value is >= 0 and <= 240_000)
            && column.Values.All.Zip(column.Values.All.Skip(1)).Any(step => step.Second < step.First));
        if (day is not null && clock is not null && (x == day || x == clock))
        {
            throw pool.Ambiguous(
                $"{clock.Label} may be the time of day on {day.Label}, which is read only if it is written like 12:30",
                "x", "y");
        }
    }

    private static Column FirstInOrder(ColumnPool pool, List<Column> candidates, bool yIsKnown)
    {
        List<Column> plain = candidates.FindAll(column => !pool.LooksLikeY(column) && !column.Name.IsHousekeeping);
        bool yStandsOut = yIsKnown || candidates.Exists(pool.LooksLikeY);
        if (yStandsOut && plain.Exists(column => !column.Values.AreConstant))
        {
            plain.RemoveAll(column => column.Values.AreConstant);
        }

        Column first = plain.FirstOrDefault() ?? candidates.FirstOrDefault()
            ?? throw pool.Ambiguous("no column of numbers is left for x", "x");
        if (first.Name.IsAncillary && !first.Values.AreMostlySorted && candidates.Count > 3)
        {
            throw pool.Ambiguous("no column seems to be x" + pool.Likely(null, []), "x", "y");
        }

        if (yStandsOut && plain.Count > 1 && !(first.Index == 0 && first.Name.IsBlank))
        {
            Column? sorted = plain.Find(column => column.Values.AreMostlySorted && !column.Values.AreRowNumbers);
            if (sorted is not null && sorted != first && (!first.Values.AreRowNumbers || sorted.Values.AreJulianDates))
            {
                throw pool.Ambiguous(
                    $"x may be {first.Label}, which is first, or {sorted.Label}, which is sorted", "x");
            }

            pool.WarnOfRivals("x", first, plain.Where(column => sorted != first || column.Values.AreMostlySorted));
        }
        else if (first.Name.IsCounter || first.Name.IsAncillary || (first.Name.YRank is not null && yStandsOut))
        {
            pool.Warnings.Add(
                $"x is {first.Label}, as no other column seems to be; if one is, choose it with {Wording.Option("x")}");
        }

        return first;
    }

    // "2024-W05", "31/13/2024", "12:30:05", "12h30"
    [GeneratedRegex(@"^(?:19|20)[0-9]{2}[-/ ]?[WwHS][0-9]|^[0-9]{1,4}([-/.:_ ])\w{1,9}\1[0-9]|[0-9][:h][0-9]{2}")]
    private static partial Regex TimeLike();
}
