using NestGp.Kernels;
using NestGp.Means;
using NestGp.Noises;

namespace NestGp.Models;

/// <summary>Every built-in family with its arguments and a line of description, and the default lists.</summary>
internal static class Catalogue
{
    public static IReadOnlyList<Family> Kernels => KernelFamilies.All;

    public static IReadOnlyList<Family> Means => MeanFamilies.All;

    public static IReadOnlyList<Family> Noises => NoiseFamilies.All;

    /// <summary>The paper's nine kernels; for x of several dimensions, those of them that accept it.</summary>
    public static string[] DefaultKernels(Dataset data) =>
        [.. Kernels.Where(f => f.IsDefault && (data.Dimensions == 1 || f.ManyDimensions)).Select(f => f.Name)];

    /// <summary>Error bars that are all zero count as none.</summary>
    public static string[] DefaultNoises(Dataset data) =>
        data.Errors?.Any(error => error > 0) == true ? ["errors", "scaled"] : ["white"];
}
