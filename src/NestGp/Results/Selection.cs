using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Results;

/// <summary>
/// The priors under which a run is read: the choices that are kept with their weights, and narrower priors for some
/// parameters. Conditioning and reweighting change this alone, and share the run.
/// </summary>
/// <param name="Choices">For the kernels, the means and the noises, those kept.</param>
/// <param name="Priors">The priors that replace those that were sampled, by parameter.</param>
internal sealed record Selection(Choice[][] Choices, IReadOnlyDictionary<string, Distribution> Priors)
{
    public Choice[] this[ModelPart part] => Choices[(int)part];

    /// <summary>Everything that was fitted, as it was fitted.</summary>
    public static Selection Whole(ModelSet set) =>
        new(Array.ConvertAll(Choice.Parts, part => Choice.All(set, part)), new Dictionary<string, Distribution>());

    public Choice Find(ModelPart part, string? name) => Choice.Find(Choice.Word(part), name, this[part], c => c.Name);

    /// <summary>The model string of a choice, with every prior in force spelt out.</summary>
    public string Spell(Choice choice) => choice.Spell(Priors, choice.Weight);

    public double PriorProbability(ModelPart part, Choice choice) => choice.Weight / this[part].Sum(c => c.Weight);

    /// <summary>Keeps the named choices of one part; null keeps all.</summary>
    public Selection Keep(ModelPart part, IReadOnlyList<string>? names)
    {
        Choice[] named = names is null ? this[part] : [.. names.Select(name => Find(part, name))];
        return With(part, this[part].Where(named.Contains));
    }

    /// <summary>Gives the named choices of one part other weights. A weight of zero drops its choice.</summary>
    public Selection Weigh(ModelPart part, IReadOnlyDictionary<string, double>? weights)
    {
        var changed = this[part].ToDictionary(choice => choice.Index);
        foreach ((string name, double weight) in weights ?? new Dictionary<string, double>())
        {
            Choice choice = Find(part, name);
            changed[choice.Index] = weight is 0 or (>= 1e-100 and <= 1e100)
                ? choice with { Weight = weight }
                : throw new InputException(
                    $"The weight of {name} must be 0, or from 1e-100 to 1e100, not {Distribution.Number(weight)}.");
        }

        return With(part, this[part].Select(choice => changed[choice.Index]).Where(choice => choice.Weight > 0));
    }

    /// <summary>Replaces the priors of the named parameters, which come with the priors that were sampled.</summary>
    public Selection Narrow(IEnumerable<Parameter> sampled, IReadOnlyDictionary<string, Prior>? priors)
    {
        var changed = new SortedDictionary<string, Distribution>(Priors.ToDictionary(), StringComparer.Ordinal);
        foreach ((string name, Prior text) in priors ?? new Dictionary<string, Prior>())
        {
            Parameter parameter = Choice.Find("free parameter", name, sampled, p => p.Name);
            changed[parameter.Name] = Narrowing.Parse(parameter, text);
        }

        return this with { Priors = changed };
    }

    /// <summary>The log of a model's prior weight, or −∞ if one of its parts is not kept.</summary>
    public double LogWeight(Model model) => Choice.Parts.Sum(
        part => Math.Log(Array.Find(this[part], choice => choice.Index == Choice.IndexIn(model, part))?.Weight ?? 0));

    public bool IsWhole(ModelSet set) => Priors.Count == 0 && Choice.Parts.All(
        part => this[part].Select(c => c.Weight).SequenceEqual(Choice.All(set, part).Select(c => c.Weight)));

    private Selection With(ModelPart part, IEnumerable<Choice> kept)
    {
        Choice[][] choices = [.. Choices];
        choices[(int)part] = [.. kept];
        return choices[(int)part].Length > 0
            ? this with { Choices = choices }
            : throw new InputException($"At least one {Choice.Word(part)} must be kept.");
    }
}
