using NestGp.Models;
using NestGp.Models.Syntax;
using NestGp.Priors;

namespace NestGp.Results;

/// <summary>A kernel, mean or noise on offer, without its mathematics, so that the three are handled alike.</summary>
/// <param name="Index">Its place in the list that was fitted.</param>
/// <param name="Name">Its name.</param>
/// <param name="Weight">Its prior weight, up to a factor common to the list.</param>
/// <param name="Spell">Gives its whole model string, with some priors replaced and the given weight.</param>
internal sealed record Choice(
    int Index, string Name, double Weight, Func<IReadOnlyDictionary<string, Distribution>, double, string> Spell)
{
    public static readonly ModelPart[] Parts = [ModelPart.Kernel, ModelPart.Mean, ModelPart.Noise];

    public static Choice[] All(ModelSet set, ModelPart part) => part switch
    {
        ModelPart.Kernel => All(set.Kernels),
        ModelPart.Mean => All(set.Means),
        _ => All(set.Noises),
    };

    /// <summary>The index of a model's kernel, mean or noise in the lists that were fitted.</summary>
    public static int IndexIn(Model model, ModelPart part) => part switch
    {
        ModelPart.Kernel => model.KernelIndex,
        ModelPart.Mean => model.MeanIndex,
        _ => model.NoiseIndex,
    };

    /// <summary>What messages and files call a part.</summary>
    public static string Word(ModelPart part) => part switch
    {
        ModelPart.Kernel => "kernel",
        ModelPart.Mean => "mean",
        _ => "noise",
    };

    /// <summary>The item of the given name, ignoring case.</summary>
    /// <exception cref="InputException">There is none. The message lists those that there are.</exception>
    public static T Find<T>(string what, string? name, IEnumerable<T> items, Func<T, string> nameOf)
        where T : class =>
        items.FirstOrDefault(item => nameOf(item) == name)
        ?? items.FirstOrDefault(item => nameOf(item).Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"The result has no {what} '{name?.ReplaceLineEndings(" ")}'; "
            + Spelling.Suggest(name ?? "", [.. items.Select(nameOf)]));

    private static Choice[] All(IEnumerable<Component> components) =>
        [.. components.Select((component, i) => new Choice(i, component.Name, component.Weight, component.Respell))];
}
