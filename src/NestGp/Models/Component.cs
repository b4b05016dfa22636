using NestGp.Priors;

namespace NestGp.Models;

/// <summary>One entry of a list of kernels, means or noise models, with every argument settled.</summary>
internal abstract class Component
{
    private readonly Term _term;

    protected Component(Term term, IReadOnlyDictionary<string, Parameter> table)
    {
        _term = term;
        var row = term.Leaves.SelectMany(leaf => leaf.Slots.Select(slot => (Leaf: leaf, Slot: slot))).ToArray();
        Arguments = [.. row.Select(place => (place.Leaf.NameOf(place.Slot), place.Slot.Prior))];
        var free = row.Where(place => place.Slot.IsFree).ToList();
        Free = [.. free.Select(place => table[place.Leaf.ParameterOf(place.Slot)])];
        Periods = [.. free.Select(p => free.FindIndex(q => q.Leaf == p.Leaf && q.Slot.Argument.Name == "period"))];
    }

    public Term Term => _term;

    public string Name => _term.Name!;

    public double Weight => _term.Weight;

    /// <summary>
    /// A model string with every prior written out. It parses back to the same on any data of this shape.
    /// </summary>
    public string Resolved => ModelString(new Dictionary<string, Distribution>(), Weight);

    /// <summary>The parameter of each free argument, in order. A named one may recur.</summary>
    public IReadOnlyList<Parameter> Free { get; }

    /// <summary>The whole row of arguments by name, the <see cref="Fixed"/> ones included.</summary>
    public IReadOnlyList<(string Name, Distribution Prior)> Arguments { get; }

    /// <summary>The names of the terms of a sum, in order; otherwise the one name.</summary>
    public IReadOnlyList<string> Terms =>
        _term.IsSum ? [.. _term.Parts.Select(part => part.Write(leaf => leaf.Name!))] : [Name];

    /// <summary>Its terms and factors that are single families, in order.</summary>
    public IEnumerable<Term> Leaves => _term.Leaves;

    /// <summary>Their families.</summary>
    public IEnumerable<Family> Families => Leaves.Select(leaf => leaf.Family!);

    /// <summary>Whether it calls a user's own code.</summary>
    public bool IsCustom => Families.Any(family => family.IsCustom);

    /// <summary>For each free argument, the index among them of its own family's free period, or −1.</summary>
    public IReadOnlyList<int> Periods { get; }

    /// <summary><see cref="Resolved"/>, with another weight and with other priors for the parameters named.</summary>
    public string ModelString(IReadOnlyDictionary<string, Distribution> priors, double weight) =>
        _term.ModelString(priors, weight);
}

/// <summary>A component with its mathematics.</summary>
internal sealed class Component<T>(Term term, T function, IReadOnlyDictionary<string, Parameter> table)
    : Component(term, table)
{
    public T Function => function;
}
