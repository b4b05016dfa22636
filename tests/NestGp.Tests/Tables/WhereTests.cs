using static NestGp.Tests.Tables.Samples;

namespace NestGp.Tests.Tables;

public class WhereTests
{
    private const string Text = """
        t,mag,err,band,air mass,night,source_id,ok
        1,15.1,0.1,g,1.2,2024-01-01,4111834567779557376,True
        2,15.2,0.1,r,2.5,2024-01-02,4111834567779557377,False
        3,15.3,0.1,g,,2024-01-03,4111834567779557376,True
        4,15.4,0.1,R c,1.9,2024-01-04,4111834567779557377,True
        """;

    [Theory]
    [InlineData("band == g", "1 3")]
    [InlineData("BAND=g", "1 3")]
    [InlineData("4 != 'g'", "2 4")]
    [InlineData("band == R c", "4")]
    [InlineData("air mass < 2", "1 4")]
    [InlineData("\"air mass\" >= 1.9", "2 4")]
    [InlineData("air mass != 1.20", "2 3 4")]
    [InlineData("air mass != nan", "1 2 4")]
    [InlineData("night > 2024-01-02", "3 4")]
    [InlineData("source_id == 4111834567779557377", "2 4")]
    [InlineData("ok == true", "1 3 4")]
    [InlineData("band == g;t <= 2", "1")]
    public void Rows_that_meet_every_condition_are_kept(string conditions, string times)
    {
        Table table = Read(Text, new() { X = ["t"], Where = conditions.Split(';') });
        Assert.Equal(times, string.Join(' ', table.X.ToArray()));
        Assert.Empty(table.Warnings);
    }

    [Theory]
    [InlineData("band == i", "band has the values 'g', 'r', 'R c'")]
    [InlineData("band == g;t == 2", "those before it, t has the values '1', '3'")]
    [InlineData("filter == g", "no column 'filter' for where")]
    [InlineData("band < g", "use == or !=")]
    [InlineData("mag < faint", "needs a number")]
    [InlineData("band", "takes a column, one of")]
    [InlineData("band == g and t < 2", "one by one")]
    [InlineData("1 < t < 3", "one by one")]
    [InlineData("__import__('os').getcwd() == 1", "no column")]
    public void A_condition_that_cannot_be_met_says_why(string conditions, string cause) =>
        Assert.Contains(cause, Refusal(Text, new() { X = ["t"], Where = conditions.Split(';') }));

    [Fact]
    public void Many_numbers_are_told_by_their_range() => Assert.Contains("values from 0 to 841", Refusal(
        "x,y\n" + string.Concat(Enumerable.Range(0, 30).Select(i => $"{i},{i * i}\n")), new() { Where = ["y < 0"] }));

    [Fact]
    public void A_table_splits_by_its_labels()
    {
        IReadOnlyDictionary<string, Table> parts =
            Read(Text, new() { X = ["t", "source_id"], Group = "band", Columns = ["ok"] }).Split();
        Assert.Equal(["g", "r", "R c"], parts.Keys);
        Assert.Equal([1, 4111834567779557376, 3, 4111834567779557376], parts["g"].X.ToArray());
        Assert.Equal([15.1, 15.3], parts["g"].Y.ToArray());
        Assert.Equal([0], parts["r"].Columns["ok"]);
        Assert.Equal("1 row: x = t, source_id, y = mag, error = err", parts["r"].ToString());
        Assert.Contains("no groups", Assert.Throws<InputException>(() => Read(Clean).Split()).Message);
    }
}
