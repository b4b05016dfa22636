using NestGp.Models;

namespace NestGp.Results;

/// <summary>Everything that fixes a run's result: two runs with the same setup give the same bytes.</summary>
/// <param name="Set">The data and the models, with their priors resolved.</param>
/// <param name="Options">The seed, which is never null here, the settings, and the users' components in use.</param>
/// <param name="Warnings">What the data and the models gave when they were first resolved.</param>
/// <param name="Fingerprints">Sums over the values of the users' components.</param>
internal sealed record RunSetup(
    ModelSet Set, FitOptions Options, IReadOnlyList<string> Warnings, Lazy<Dictionary<string, double[]>> Fingerprints)
{
    public Dataset Data => Set.Data;

    public ulong Seed => Options.Seed!.Value;

    public IReadOnlyList<IUserComponent> Components => Options.Components!;

    public string MethodName => Options.Method == FitMethod.TwoStep ? "two-step" : "joint";

    public static RunSetup Resolve(Dataset data, FitOptions options)
    {
        if (!Enum.IsDefined(options.Method))
        {
            throw new InputException($"method must be Joint or TwoStep, not {options.Method}.");
        }

        // Nine digits are short enough to type, and exact in any reader of JSON.
        ulong seed = options.Seed ?? (uint)Guid.NewGuid().GetHashCode() % 1_000_000_000;
        options.ToSamplerOptions(seed).Validate();
        var set = ModelSet.Resolve(
            data,
            options.Kernels,
            options.Means,
            options.Noises,
            options.Priors,
            options.Components,
            options.Parameters);
        HashSet<string> custom =
        [
            .. set.Kernels.Concat<Component>(set.Means).SelectMany(c => c.Families)
                .Where(f => f.IsCustom).Select(f => f.Name)
        ];
        IUserComponent[] used = [.. options.Components?.Where(component => custom.Contains(component.Name)) ?? []];
        return new RunSetup(
            set,
            options with { Seed = seed, Components = used },
            [.. data.Notes.Union(set.Warnings).Union(ModelChecks.Warnings(set))],
            new(() => Results.Fingerprints.Of(set, used)));
    }

    public RunSetup WithSeed(ulong seed) => this with { Options = Options with { Seed = seed } };
}
