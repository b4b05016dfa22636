using NestGp.IO.Tables;
using static NestGp.Tests.Tables.Samples;

namespace NestGp.Tests.Tables;

public class ColumnTests
{
    private const string Monthly = "1958 3 1958.2 315.7 315.7\n1958 4 1958.3 -99.99 317.4\n1958 5 1958.4 317.5 317.5\n";

    [Theory]
    [InlineData("sigma_H,H,z", 2, 1, 0)]
    [InlineData("H,z", 1, 0, -1)]
    [InlineData("depth,T", 0, 1, -1)]
    [InlineData("time,mnvel,errvel", 0, 1, 2)]
    [InlineData("BJD,FLUX,ERRFLUX,AIRMASS,SKY", 0, 1, 2)]
    [InlineData("time,flux,airmass", 0, 1, -1)]
    [InlineData("time,signal", 0, 1, -1)]
    [InlineData("x,x_err,y,y_err", 0, 2, 3)]
    [InlineData("z,f_sigma_8,error", 0, 1, 2)]
    [InlineData("HJD,FWHM,Limit,mag,mag_err,flux(mJy),flux_err", 0, 3, 4)]
    [InlineData("date,humidity,pressure,pressure error", 0, 2, 3)]
    [InlineData("index,Zeit,Wert,Fehler", 1, 2, 3)]
    [InlineData("z,H,err_stat,err_sys,err_tot", 0, 1, 4)]
    public void Names_decide_the_roles(string names, int x, int y, int error) =>
        Assert.Equal((x, y, error), ColumnGuess.FromNames(names.Split(',')));

    [Theory]
    [InlineData("date,humidity,pressure\n1,2,3\n2,3,4\n", "--y")]
    [InlineData("year,month,value\n2000,1,3\n2000,2,4\n", "--x")]
    [InlineData("z,H,err_low,err_high\n1,2,3,4\n2,3,4,5\n", "--error")]
    [InlineData("1 2 -3\n2 3 -4\n3 4 -5\n", "--y")]
    [InlineData(Monthly, "--x and --y")]
    public void An_ambiguous_table_is_refused_with_the_option_that_settles_it(string text, string option) =>
        Assert.Contains(option, Refusal(text));

    [Fact]
    public void Columns_count_from_one()
    {
        Table table = Read(Monthly, new() { X = ["3"], Y = "4" });
        Assert.Equal("2 rows: x = column 3, y = column 4, no error bars", table.ToString());
        Assert.Equal([315.7, 317.5], table.Y.ToArray());
        Assert.Contains("count from 1", Refusal(Monthly, new() { X = ["0"] }));
        Assert.Contains("1 'z', 2 'H', 3 'sigma_H'", Refusal(Clean, new() { Y = "flux" }));
    }

    [Fact]
    public void Groups_regressors_and_several_x_follow_their_rows()
    {
        Table table = Read(
            "a,b,flux,err,airmass,tel\n1,2,3,4,5,A\n1,2,3,4,,B\n6,7,8,9,10,C\n",
            new() { X = ["a", "2"], Group = "TEL", Columns = ["5"] });
        Assert.Equal([1, 2, 6, 7], table.X.ToArray());
        Assert.Equal(["A", "C"], table.Groups!);
        Assert.Equal([5, 10], table.Columns["airmass"]);
        Assert.Equal(2, table.ToDataset().Dimensions);
    }

    [Theory]
    [InlineData("2,,1")]
    [InlineData("2,NaN,1")]
    [InlineData("2,5")]
    [InlineData("n/a,5,1")]
    [InlineData("#DIV/0!,5,1")]
    [InlineData("2,inf,1")]
    [InlineData("2,>15.1,1")]
    [InlineData("2,-99.99,1")]
    [InlineData("2,99.99,99.99")]
    [InlineData("2,-999,1")]
    [InlineData("2,1680,-99")]
    public void A_row_without_a_value_is_dropped_and_counted_wherever_it_stands(string row)
    {
        string[] rows = ["1,1500,2", "3,1600,3", "4,1550,4"];
        for (int place = 0; place <= rows.Length; place++)
        {
            Table table = Read(string.Join('\n', ["x,y,err", .. rows[..place], row, .. rows[place..]]));
            Assert.Equal([1, 3, 4], table.X.ToArray());
            Assert.Matches($@"^dropped 1 row .*\(line {place + 2}\)$", Assert.Single(table.Warnings));
        }
    }

    [Fact]
    public void A_mark_among_like_values_is_a_measurement()
    {
        const string Text = "t,flux,flux_err\n1,98,0.5\n2,99.99,0.5\n3,99.99,99.99\n4,101,0.5\n5,99,0.5\n";
        Assert.Equal([98, 99.99, 101, 99], Read(Text).Y.ToArray());
        Assert.StartsWith("kept 1 row where flux is 99.99", Read(Text).Warnings[1]);
        Assert.Equal(5, Read(Text, new() { Missing = ["none"] }).Count);
        Assert.Equal([98, 101, 99], Read(Text, new() { Missing = ["99.990"] }).Y.ToArray());
        Assert.Equal([70, 80, 99], Read("1 70\n2 80\n3 99\n").Y.ToArray());
    }

    [Theory]
    [InlineData("x,y\nabout 1,5\n2,6\n3,7\n", "line 2: 'about 1' in x")]
    [InlineData("x,y\n1,5\n2,six\n3,7\n", "line 3: 'six' in y")]
    [InlineData("x,y\n1,5\n2,6\nthree,7\n", "line 4: 'three' in x")]
    [InlineData("x,y\n1,5 m\n2,6 km\n3,7 m\n", "line 3: '6 km' in y")]
    [InlineData("x,y\n1,5\nsecond night\n3,7\n", "line 3")]
    [InlineData("x y err\n1 5 1\n2 1\n3 7 1\n", "line 3: it has 2 cells")]
    [InlineData("x,y,err\n1,5,1\n2,1,234,1\n3,7,1\n", "line 3: it has 4 cells")]
    [InlineData("x,y,err\r\n\r\n1,5,1\r\n2,6,-1\r\n", "line 4: the error -1")]
    [InlineData("x,y\n", "no rows")]
    [InlineData("1\n2\n3\n", "both x and y")]
    [InlineData("", "empty")]
    [InlineData("PK\u0003\u0004", "spreadsheet")]
    public void A_fault_is_refused_with_its_line(string text, string cause) => Assert.Contains(cause, Refusal(text));

    [Fact]
    public void A_header_that_does_not_fit_is_not_ignored_in_silence() => Assert.Contains(
        "line 1 does not have one name", Assert.Single(Read("# star flux mean time\n5 1\n6 2\n").Warnings));

    [Fact]
    public void Unnamed_errors_larger_than_the_range_of_y_are_pointed_out() => Assert.Contains(
        "order of the columns", Assert.Single(Read("1 3 80\n2 4 85\n3 2 90\n4 6 88\n5 3 95\n").Warnings));

    [Fact]
    public void A_mark_well_above_every_error_is_not_one() =>
        Assert.Equal([4, 62], Read("1 70 4\n2 80 99.99\n3 90 62\n").Error.ToArray());

    [Fact]
    public void Totals_and_notes_below_the_table_are_not_data()
    {
        Table table = Read(Clean + "Total,1653.5,36.85\nSource: our own work\n");
        AssertClean(table);
        Assert.StartsWith("dropped 2 rows", Assert.Single(table.Warnings));
    }

    [Theory]
    [InlineData("0", 0)]
    [InlineData("", 0)]
    [InlineData("1", 2)]
    public void Placeholder_errors_are_pointed_out(string error, int kept)
    {
        Table table = Read($"x,y,err\n1,5,{error}\n2,6,{error}\n");
        Assert.Equal(kept, table.Error.Length);
        Assert.Contains("error bars", Assert.Single(table.Warnings));
    }

    [Fact]
    public void Offsets_between_instruments_are_pointed_out()
    {
        string Text(int offset) => "time rv err tel\n" +
            string.Concat(Enumerable.Range(0, 12).Select(i => $"{i} {i % 3 + i % 2 * offset} 0.5 {"AB"[i % 2]}\n"));
        Assert.Contains("--group", Assert.Single(Read(Text(500)).Warnings));
        Assert.Empty(Read(Text(0)).Warnings);
    }
}
