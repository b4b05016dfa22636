using NestGp.Models;

namespace NestGp.Tests.Models;

public class OrbitCountTests
{
    private static readonly Dataset Velocities = Rows(60);

    [Fact]
    public void Up_to_makes_one_equally_probable_mean_for_each_count()
    {
        ModelSet set = Resolve(Mean.Keplerian(Prior.LogUniform(2, 50), upTo: 8) + Mean.Constant());

        Assert.Equal(["constant", "constant + 1 orbit", "constant + 2 orbits"], set.Means.Take(3).Select(m => m.Name));
        Assert.Equal(Enumerable.Range(0, 9).Select(n => 1 + (5 * n)), set.Means.Select(mean => mean.Free.Count));
        Assert.All(set.Models, model => Assert.Equal(-Math.Log(9), model.LogWeight, 1e-12));
        var periods = set.Parameters.Where(parameter => parameter.IsPeriod).ToArray();
        Assert.Equal(["keplerian_period", "keplerian2_period"], periods.Take(2).Select(period => period.Name));
        Assert.Equal(Enumerable.Repeat("loguniform(2, 50)", 8), periods.Select(period => period.Prior.ToString()));
    }

    [Fact]
    public void A_count_is_the_sum_written_by_hand()
    {
        const string Orbit = "keplerian(period=uniform(3, 9)";
        Assert.Equal(
            Resolve($"constant + {Orbit}) + {Orbit})").Means[0].Arguments,
            Assert.Single(Resolve($"constant + {Orbit}, count=2)").Means).Arguments);
    }

    [Fact]
    public void Default_priors_do_not_depend_on_the_count()
    {
        static IEnumerable<string> Others(int count) =>
            Resolve($"constant + keplerian(count={count}, semi_amplitude=uniform(0, 1000))").Parameters
                .Where(p => !p.Name.StartsWith("keplerian", StringComparison.Ordinal)).Select(p => $"{p.Prior}");

        Assert.Equal(Others(0), Others(1));
        Assert.Equal(Others(0), Others(8));
    }

    [Theory]
    [InlineData("keplerian(up_to=2)")]
    [InlineData("keplerian(up_to=2, name=planet, weight=3)")]
    [InlineData("(keplerian(up_to=2) + constant)(name=search)")]
    [InlineData("keplerian(up_to=10) + keplerian(period=7, t0=1) + linear")]
    [InlineData("constant + keplerian(count=2, period=uniform(2, 3)) + keplerian(up_to=1, period=uniform(9, 20))")]
    public void The_means_written_out_read_back_as_themselves(string mean)
    {
        ModelSet set = Resolve(mean), again = Resolve([.. set.Means.Select(one => (Mean)one.Resolved)]);

        Assert.Equal(set.Means.Select(one => one.Resolved), again.Means.Select(one => one.Resolved));
        Assert.Equal(set.Parameters.Select(p => (p.Name, p.Prior)), again.Parameters.Select(p => (p.Name, p.Prior)));
    }

    [Fact]
    public void A_known_orbit_keeps_its_name_at_every_count() => Assert.All(
        Resolve("keplerian(up_to=2) + keplerian(period=7, t0=1) + constant").Means,
        mean => Assert.Equal("keplerian", mean.Leaves.Single(t => t.Family!.IsCountable && !t.IsCounted).Name));

    [Theory]
    [InlineData("keplerian(up_to=11)", "limit of 10")]
    [InlineData("keplerian(count=1.5)", "whole number")]
    [InlineData("keplerian(up_to=-1)", "whole number")]
    [InlineData("keplerian(count=6) + keplerian(count=6)", "limit of 10")]
    [InlineData("keplerian(up_to=2, count=1)", "not both")]
    [InlineData("keplerian(up_to=2, period=3)", "not a fixed number")]
    [InlineData("keplerian(up_to=1) + keplerian(up_to=1)", "only one term")]
    [InlineData("keplerian(up_to=1) * linear", "product")]
    [InlineData("constant(up_to=1)", "no argument 'up_to'")]
    [InlineData("constant + keplerian(up_to=4)", "20 rows are too few for 4 orbits")]
    public void A_search_that_cannot_be_made_is_refused_in_one_line(string mean, string cause)
    {
        var refusal = Assert.Throws<InputException>(() =>
            Inference.Fit(Rows(20), new FitOptions { Kernels = ["none"], Means = [mean], MaxCalls = 100 }));
        Assert.Contains(cause, refusal.Message);
        Assert.DoesNotContain('\n', refusal.Message);
    }

    [Fact]
    public void One_model_cannot_have_several_counts() => Assert.Contains(
        "there are 3 means",
        Assert.Throws<InputException>(() => new GaussianProcess(Velocities, "none", "keplerian(up_to=2)")).Message);

    private static Dataset Rows(int count)
    {
        double[] x = [.. Enumerable.Range(0, count).Select(i => i + (0.4 * Math.Sin(i * i)))];
        return new Dataset(x, Array.ConvertAll(x, Math.Sin), [0.3]);
    }

    private static ModelSet Resolve(params Mean[] means) => ModelSet.Resolve(Velocities, ["M32"], means, ["jitter"]);
}
