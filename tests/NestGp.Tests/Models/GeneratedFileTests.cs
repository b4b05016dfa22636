using NestGp.Generator;
using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Tests.Models;

public class GeneratedFileTests
{
    [Fact]
    public void The_generated_files_follow_from_the_declarations()
    {
        string[] stale = [.. GeneratedFiles.Stale(Repository.Root).Select(file => file.Path)];
        Assert.True(stale.Length == 0, $"Run ./generate.sh, since these are stale: {string.Join(", ", stale)}.");
    }

    [Fact]
    public void The_families_of_the_first_release_keep_their_order()
    {
        Assert.StartsWith(
            "E M32 M52 M72 SE RQ ESS Cos L none M92 Matern SHO QP Rotation Poly",
            string.Join(' ', Catalogue.Kernels.Select(family => family.Name)));
        Assert.StartsWith(
            "zero constant linear polynomial regressors transit keplerian",
            string.Join(' ', Catalogue.Means.Select(family => family.Name)));
        Assert.StartsWith("errors scaled white jitter", string.Join(' ', Catalogue.Noises.Select(f => f.Name)));
        Assert.StartsWith(
            "uniform loguniform normal lognormal", string.Join(' ', PriorFamilies.All.Select(f => f.Name)));
    }

    [Fact]
    public void A_typed_form_takes_a_name_or_free_for_a_prior() => Assert.Equal(
        "keplerian(period=P, semi_amplitude=modified_jeffreys(1, 999), eccentricity=beta(0.867, 3.03), omega=free)",
        $"{Mean.Keplerian("P", null, Prior.ModifiedJeffreys(1, 999), Prior.Beta(0.867, 3.03), "free")}");
}
