using static System.FormattableString;
using static NestGp.Tests.Tables.Samples;

namespace NestGp.Tests.Tables;

/// <summary>Tables whose names mislead, and whose values must decide.</summary>
public class GuessTests
{
    [Theory]
    [InlineData("###MJD m dm uJy duJy F err x y", "mjd mag small flux small word zero any any", "MJD, uJy, duJy")]
    [InlineData("x y hjd mag magerr", "any any mjd mag small", "hjd, mag, magerr")]
    [InlineData("X Y JD Vmag Verr", "any any mjd mag small", "JD, Vmag, Verr")]
    [InlineData("mjd m dm x y", "mjd mag small any any", "mjd, m, dm")]
    [InlineData("source_id Zeit Höhe Fehler", "id mjd flux small", "Zeit, Höhe, Fehler")]
    [InlineData("MJD mag err X", "mjd mag small rising", "MJD, mag, err")]
    [InlineData("time x", "rising any", "time, x, ")]
    [InlineData("x y err date", "rising mag small date", "x, y, err")]
    [InlineData("Year JD", "year signed", "Year, JD, ")]
    [InlineData("date time", "date signed", "date (MJD), time, ")]
    [InlineData("mjd wavelength flux", "zero rising flux", "wavelength, flux, ")]
    [InlineData("year z H err", "year any flux small", "z, H, err")]
    [InlineData("anomaly year", "signed year", "year, anomaly, ")]
    [InlineData("z H Fehler", "rising flux small", "z, H, Fehler")]
    [InlineData("jd ra dec Vmag", "mjd any signed mag", "jd, Vmag, ")]
    [InlineData("time mag sdev", "rising flux small", "time, mag, sdev")]
    [InlineData("time flux error colour error", "rising flux small signed small", "time, flux, error")]
    public void Names_and_values_together_decide(string names, string kinds, string chosen) =>
        Assert.Equal(chosen, Chosen(Read(Text(names, kinds))));

    [Theory]
    [InlineData("Year Jan J-D", "year signed rising", "Jan", "Year, Jan, ")]
    [InlineData("Year Jan JD", "year signed signed", "Jan", "Year, Jan, ")]
    [InlineData("date MagR ErMagR MagB ErMagB", "rising mag small mag small", "MagR", "date, MagR, ErMagR")]
    [InlineData("MJD uJy duJy x y", "mjd flux small any any", "uJy", "MJD, uJy, duJy")]
    public void With_y_given_the_rest_is_still_guessed_well(string names, string kinds, string y, string chosen) =>
        Assert.Equal(chosen, Chosen(Read(Text(names, kinds), new() { Y = y })));

    [Theory]
    [InlineData("time average smooth ndays sdev unc", "rising flux flux label small small",
        "2 'average' or 3 'smooth'")]
    [InlineData("time average width unc", "rising flux small small", "2 'average'")]
    [InlineData("jd magpsf sigmapsf magnr sigmagnr", "mjd mag small mag small", "2 'magpsf' or 4 'magnr'")]
    [InlineData("time x y", "rising any any", "x may be time or x")]
    [InlineData("x y flux", "any any flux", "y may be y, or flux")]
    [InlineData("MJD J e_J H e_H", "mjd mag small mag small", "4 'H' or 2 'J'")]
    [InlineData("depth T flux", "rising signed flux", "x may be T, by its name, or depth")]
    [InlineData("a b", "mag mjd", "Julian dates")]
    [InlineData("year month flux", "year word flux", "spread over several columns")]
    [InlineData("time flux rel_err", "rising flux small", "a share of flux")]
    public void Two_plausible_readings_are_refused_with_the_candidates(string names, string kinds, string cause)
    {
        string refusal = Refusal(Text(names, kinds));
        Assert.Contains(cause, refusal);
        Assert.Contains("choose with --", refusal);
    }

    [Theory]
    [InlineData("MJD uJy duJy x y", "mjd flux small any any", "x is MJD; to use x instead")]
    [InlineData("date T H", "date signed any", "y is H; to fit T instead")]
    [InlineData("time flux Osäkerhet", "rising flux small", "if Osäkerhet is, choose it with --error")]
    [InlineData("time flux width err", "rising flux any small", "though it follows width")]
    [InlineData("# ", "rising flux label", "order of the columns")]
    public void A_guess_that_had_a_rival_is_shown(string names, string kinds, string warning) =>
        Assert.Contains(warning, Read(Text(names, kinds)).Warnings[0]);

    [Fact]
    public void An_unnamed_index_of_dates_or_times_is_x()
    {
        Assert.Contains("x may be 1 (6", Refusal(Text(" a b", "date any any").Replace(' ', ',')));
        Assert.Equal("column 1, flux, ", Chosen(Read(Text(" flux", "rising flux").Replace(' ', ','))));
    }

    [Theory]
    [InlineData("time,a,b\n2024-W01,1,5\n2024-W02,2,6\n2024-W03,3,7\n")]
    [InlineData("week,a,b\n2024-W01,1,5\n2024-W02,2,6\n2024-W03,3,7\n")]
    [InlineData("time,phase,b\n2024-W01,1,5\n2024-W02,2,6\n2024-W03,3,7\n")]
    public void A_time_that_cannot_be_read_is_never_replaced(string text)
    {
        Assert.Contains("line 2: '2024-W01'", Refusal(text, new() { Y = "b" }));
        Assert.Equal([1, 2, 3], Read(text, new() { X = ["2"], Y = "b" }).X.ToArray());
    }

    [Fact]
    public void Among_many_unknown_columns_the_likely_ones_are_named()
    {
        string[] kinds = [.. Enumerable.Repeat("zero", 40), .. Enumerable.Repeat("signed", 40), "mjd", "flux", "small"];
        string refusal = Refusal(Text(string.Join(' ', kinds.Select((_, i) => $"p{i + 1}q")), string.Join(' ', kinds)));
        Assert.Contains("x may be 81 'p81q'", refusal);
        Assert.Contains("y may be 82 'p82q'", refusal);
    }

    [Theory]
    [InlineData("", 30_000, 0, true)]
    [InlineData("t rv err filtercode\n", 4, 0, true)]
    [InlineData("t rv err note\n", 0, 0, false)]
    [InlineData("t rv err note\n", 0, 0.5, false)]
    public void Labels_whose_groups_differ_in_level_bring_a_hint(
        string header, double offset, double slope, bool hinted)
    {
        Table table = Read(header + string.Concat(Enumerable.Range(0, 60).Select(i =>
            Invariant($"{i + 0.5} {Math.Sin(2.4 * i) + (slope * i) + (i / 30 * offset)} 0.3 {"AB"[i / 30]}\n"))));
        Assert.Equal(hinted, table.Warnings.Any(warning => warning.Contains("--group", StringComparison.Ordinal)));
    }

    private static string Chosen(Table table) => $"{table.XName}, {table.YName}, {table.ErrorName}";

    /// <summary>Thirty rows under the names, with a column of each kind of values.</summary>
    private static string Text(string names, string kinds)
    {
        var random = new Random(1);
        string Cell(string kind, int row) => kind switch
        {
            "mjd" => Invariant($"{59000 + (3 * row) + random.NextDouble():F4}"),
            "rising" => Invariant($"{row + random.NextDouble():F4}"),
            "year" => $"{1990 + row}",
            "date" => $"2024-01-{row + 1:00}",
            "mag" => Invariant($"{15 + random.NextDouble():F4}"),
            "flux" => Invariant($"{100 + (20 * random.NextDouble()):F4}"),
            "small" => Invariant($"{0.02 + (0.02 * random.NextDouble()):F4}"),
            "signed" => Invariant($"{(random.NextDouble() - 0.5) / 50:F5}"),
            "any" => Invariant($"{9000 * random.NextDouble():F2}"),
            "id" => $"{random.Next()}",
            "label" => $"{1 + (row % 3)}",
            "word" => row % 2 == 0 ? "Jan" : "Jul",
            _ => "0",
        };
        return string.Join('\n', Enumerable.Range(0, 30)
            .Select(row => string.Join(' ', kinds.Split(' ').Select(kind => Cell(kind, row)))).Prepend(names));
    }
}
