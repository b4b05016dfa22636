namespace NestGp.Cli.Tests;

public class SurveyTests : Workspace
{
    private const string Files = "~0.csv ~1.csv ~broken.csv ~3.csv ~4.csv";

    public SurveyTests()
    {
        foreach (int i in new[] { 0, 1, 3, 4 })
        {
            Write($"{i}.csv", $"0,{i},0.1\n1,{i},0.1\n");
        }

        Write("broken.csv", "0,1,1\n1,one,1\n2,1,1\n");
    }

    [Fact]
    public void Each_file_gets_a_row_in_order_and_a_bad_one_gets_its_cause()
    {
        Outcome outcome = Run($"fit {Files} {Level} --predict 5");
        Assert.Equal(["ok", "ok", "failed", "ok", "ok"], outcome.Csv.Select(row => row["status"]));
        Assert.Contains("line 2", outcome.Csv[2]["failure"]);
        Assert.Contains("1 of 5 files failed", outcome.Error);
        Assert.All(outcome.Csv.Where(row => row["status"] == "ok"), row =>
        {
            Assert.Equal(Number(row["index"]), Number(row["constant_level"]), 0.02);
            Assert.Equal(0.1 / Math.Sqrt(2), Number(row["y(5)_std"]), 0.01);
        });
        Run($"fit ~broken.csv ~absent.csv {Level}").AssertRefused("2 of 2 files failed");
    }

    [Fact]
    public void A_row_depends_on_its_place_alone_and_not_on_shards_or_threads()
    {
        var whole = Run($"fit {Files} {Level} --seed 10 --threads 1").Csv;
        Assert.Equal(whole, Run($"fit --files-from - {Level} --seed 10 --threads 3",
            Files.Replace(' ', '\n').Replace("~", PathOf("x")[..^1])).Csv);
        foreach (int first in new[] { 0, 1 })
        {
            var shards = Enumerable.Range(first, 2)
                .SelectMany(job => Run($"fit {Files} {Level} --seed 10 --shard {job}/2").Csv);
            Assert.Equal(whole, shards.OrderBy(row => row["index"]));
        }

        Assert.Equal(Number(whole[3]["log_evidence"]),
            Number(Run($"fit ~3.csv {Level} --seed 13 --json").Json, "log_evidence", "value"));
    }

    [Fact]
    public void A_second_call_fits_only_what_is_missing()
    {
        Run($"fit {Files} {Level} --output ~fits --shard 1/2 --summary ~part.csv").Succeeded();
        var longAgo = new DateTime(2001, 1, 1, 0, 0, 0, DateTimeKind.Utc);
        string[] kept = Directory.GetFiles(PathOf("fits"), "*.json");
        Assert.Equal(2, kept.Length);
        Array.ForEach(kept, file => File.SetLastWriteTimeUtc(file, longAgo));

        Run($"fit {Files} {Level} --output ~fits --summary ~all.csv").Succeeded();
        Assert.All(kept, file => Assert.Equal(longAgo, File.GetLastWriteTimeUtc(file)));
        Assert.Equal(Run($"fit {Files} {Level}").Output, File.ReadAllText(PathOf("all.csv")));
        Assert.Contains("seed 3", Run("summary ~fits/000003").Succeeded().Output);
    }

    [Fact]
    public void A_name_that_looks_like_a_formula_stays_text() => Assert.Equal(
        "'=1+1, \"a\"", Assert.Single(Run("table - --group 3", "1;2;\"=1+1, \"\"a\"\"\"\n").Csv)["column 3"]);
}
