using System.Text;
using static NestGp.Tests.Tables.Samples;

namespace NestGp.Tests.Tables;

/// <summary>Dates, and the formats whose header defines their cells, against the formats' own definitions.</summary>
public class DeclaredFormTests
{
    // 1 January 2024 is MJD 60310.
    [Theory]
    [InlineData("date,y\n20240131,5\n20240201,6\n", 60340, 60341)]
    [InlineData("20240130 5\n20240131 6\n20240201 6\n", 60339, 60340)]
    [InlineData("time,y\n202401310600,5\n202402011800,6\n", 60340.25, 60341.75)]
    [InlineData("date,y\n202312,5\n202401,6\n", 2023 + (11 / 12.0), 2024)]
    [InlineData("when,y\n20240131T060000,5\n2024:032:18:00:00.000,6\n", 60340.25, 60341.75)]
    [InlineData("when,y\n2024Q1,5\n2024-Q3,6\n", 2024, 2024.5)]
    [InlineData("when;y\nWed, 31 Jan 2024 06:00 GMT;5\n31. 1. 2024 24:00;6\n", 60340.25, 60341)]
    [InlineData("date,time,y\n2024-01-31,06:00,5\n2024-01-31,18:00:00,6\n", 60340.25, 60340.75)]
    [InlineData("UT,flux,Date\n6:00 AM,5,20240131\n6:00 p.m.,6,20240201\n", 60340.25, 60341.75)]
    [InlineData("date time y\n2024-01-31 06:00 5\n2024-01-31 18:00 6\n", 60340.25, 60340.75)]
    [InlineData("date,hour,y\n2024-01-31,6,5\n2024-01-31,18,6\n", 60340.25, 60340.75)]
    [InlineData("t,y\n2016-12-31T23:59:60,5\n2017-01-01,6\n", 57753 + (86400 / 86401.0), 57754)]
    [InlineData("time.jd1 time.jd2 y\n2457000.0 0.25 5\n2457002.0 -0.5 6\n", 2457000.25, 2457001.5)]
    [InlineData("#TYPE=VISUAL\n#DELIM=!\n#DATE=EXCEL\nSS CYG!01/02/2024 12:00:00 a.m.!11.1!na!110!113!07!x, y\n" +
        "SS CYG!01/03/2024 6:00 p.m.!9.5!na!90!95!07!na\n", 60311, 60312.75)]
    public void Dates_are_read_in_any_spelling(string text, double first, double second)
    {
        Table table = Read(text);
        Assert.Equal([first, second], table.X[..2].ToArray());
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("date,y\n45304,5\n45305,6\n", "a spreadsheet's dates")]
    [InlineData("date,y\n240131,5\n240201,6\n", "write the year in full")]
    public void Numbers_that_may_be_dates_are_pointed_out(string text, string warning) =>
        Assert.Contains(warning, Assert.Single(Read(text).Warnings));

    [Fact]
    public void The_given_order_holds_for_dates_with_points() => Assert.Equal(
        [60311, 60312], Read("date,y\n01.02.2024,5\n01.03.2024,6\n", new() { DateOrder = "mdy" }).X.ToArray());

    [Fact]
    public void Numbers_beside_a_date_that_may_be_its_time_are_refused() => Assert.Contains("time of day",
        Refusal("date,time,flux\n2024-01-01,600,1\n2024-01-01,1800,2\n2024-01-02,600,3\n2024-01-02,1800,4\n"));

    [Fact]
    public void The_bars_define_the_columns_of_an_ipac_table()
    {
        Table table = Read("""
            |  name|  code|    mjd|   mag|
            |  char|   int| double|double|
              HD 1          59000.5   15.1
              HD2        7  59001.5   15.2
              HD 3        59002.125   15.3
            """);
        Assert.Equal([59000.5, 59001.5, 59002.125], table.X.ToArray());
        Assert.Equal([15.1, 15.2, 15.3], table.Y.ToArray());
    }

    [Fact]
    public void Limits_and_nulls_of_a_machine_readable_table_are_dropped_and_counted()
    {
        Table table = Read("""
            Byte-by-byte Description of file: table1.dat
            --------------------------------------------------------------------------------
               Bytes Format Units   Label   Explanations
            --------------------------------------------------------------------------------
               1-  3 F3.1   d       Obs     Julian date of the observation
                   5 A1     ---     l_mag   Limit flag on mag
               6-  9 F4.1   mag     mag     Magnitude
              11- 14 F4.2   mag     s1      ]0/1[?=9.99 Uncertainty in mag
            --------------------------------------------------------------------------------
            1.0  15.1 0.10
            2.0 >19.0 0.30
            3.0  15.3 9.99
            4.0  15.4 0.20
            """);
        Assert.Equal([1, 4], table.X.ToArray());
        Assert.Equal([0.1, 0.2], table.Error.ToArray());
        Assert.Equal(
            ["dropped 1 row with a limit in place of a measurement (line 11)",
                "dropped 1 row with no value for s1 (line 12)"], table.Warnings);
    }

    [Fact]
    public void Tess_keeps_what_may_be_flares_and_says_so()
    {
        Table table = Read(Fits("TESS", (1, 1, 0), (2, 2, 16), (3, 3, 512), (4, 4, 16384)));
        Assert.Equal([1, 3], table.X.ToArray());
        Assert.Contains("give 17087 to --quality-mask", table.Warnings[^1]);
    }

    [Fact]
    public void Cheops_keeps_the_events_0_and_100()
    {
        const string Text = "BJD_TIME,FLUX,FLUXERR,EVENT\n1,5,2,0\n2,6,2,110\n3,7,2,100\n";
        Assert.Equal([1, 3], Read(Text).X.ToArray());
        Assert.Equal(3, Read(Text, new() { QualityMask = 0 }).Count);
    }

    [Fact]
    public void A_comment_that_may_be_a_row_is_pointed_out()
    {
        Assert.Contains("line 2 has the form of a row",
            Assert.Single(Read("id,t,y\n%a,1,5\nb,2,6\nc,3,7\n").Warnings));
        Assert.Equal(3, Read("id,t,y\n\"%a\",1,5\nb,2,6\nc,3,7\n").Count);
    }

    [Fact]
    public void Comments_beyond_the_limit_name_it() => Assert.Contains("limit of 4 million characters",
        Refusal(new StringBuilder().Insert(0, $"#{new string('a', 999)}\n", 5000) + Clean));
}
