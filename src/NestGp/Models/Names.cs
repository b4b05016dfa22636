using NestGp.Priors;

namespace NestGp.Models;

/// <summary>
/// Names the components of a model set and the terms within them. A repeat gets a number, but a term that appears
/// with the same priors in several sums keeps one name, so that its parameters are summarised over all of them.
/// </summary>
internal sealed class Names
{
    private readonly Dictionary<(string Kind, string Name), Family> _families = [];
    private readonly HashSet<(Term Root, string Name)> _leaves = [];
    private readonly Dictionary<string, (Term Leaf, Slot Slot)> _parameters = [];
    private readonly HashSet<(string Kind, string Name)> _components = [];
    private readonly HashSet<Term> _written = [];
    private readonly Dictionary<(string Kind, string Stem), int> _repeats = [];

    /// <summary>Written names are placed first, so that no numbered repeat takes one.</summary>
    public static void Assign(IReadOnlyList<Term> roots)
    {
        var names = new Names();
        var leaves = roots.SelectMany(root => root.Leaves.Select(leaf => (Leaf: leaf, Root: root)));
        names._written.UnionWith(leaves.Select(pair => pair.Leaf).Where(leaf => leaf.Name is not null));
        foreach (var (leaf, root) in leaves.OrderBy(pair => pair.Leaf.Name is null).ToArray())
        {
            names.Choose(leaf, root, leaf.Stem ?? leaf.Family!.Name, () => names.TryLeaf(leaf, root));
        }

        foreach (Term root in roots.Where(root => root.Family is null).OrderBy(root => root.Name is null).ToArray())
        {
            string stem = OrbitCounts.NameOf(root) ?? root.Write(leaf => leaf.Name!);
            names.Choose(root, root, stem, () => names.TryComponent(root));
        }
    }

    private void Choose(Term term, Term root, string stem, Func<bool> accept)
    {
        if (term.Name is not null)
        {
            if (!accept())
            {
                throw term.Error($"the name '{term.Name}' is already taken by another component or term");
            }

            return;
        }

        // A whole component never shares a name, so its search goes on from where the last repeat ended.
        var key = (term.Source.Kind, stem);
        int number = term == root ? _repeats.GetValueOrDefault(key) : 0;
        do
        {
            term.Name = ++number == 1 ? stem : term.Family is null ? $"{stem} ({number})" : $"{stem}{number}";
        }
        while (!accept());
        if (term == root)
        {
            _repeats[key] = number;
        }
    }

    private bool TryComponent(Term root) => _components.Add((root.Source.Kind, root.Name!.ToUpperInvariant()));

    private bool TryLeaf(Term leaf, Term root)
    {
        string name = leaf.Name!.ToUpperInvariant();
        Slot[] free = [.. leaf.Slots.Where(slot => slot.IsFree)];

        // periods(…) is another prior beside another fixed period. A name that was written is taken as meant.
        bool SamePeriod(Slot known, Slot slot) => _written.Contains(leaf)
            || (known.Prior as InPeriods)?.Period as Fixed == (slot.Prior as InPeriods)?.Period as Fixed;
        bool Agrees(Slot slot) => !_parameters.TryGetValue(leaf.NameOf(slot), out var known)
            || (ReferenceEquals(known.Leaf.Family, leaf.Family) && known.Leaf.Name == leaf.Name
                && known.Slot.Prior == slot.Prior && known.Slot.Parameter == slot.Parameter
                && known.Leaf.IsCounted == leaf.IsCounted && SamePeriod(known.Slot, slot));
        if (_leaves.Contains((root, name))
            || !ReferenceEquals(_families.GetValueOrDefault((leaf.Source.Kind, name), leaf.Family!), leaf.Family)
            || !free.All(Agrees)
            || (leaf == root && !TryComponent(root)))
        {
            return false;
        }

        _leaves.Add((root, name));
        _families[(leaf.Source.Kind, name)] = leaf.Family!;
        foreach (Slot slot in free)
        {
            _parameters.TryAdd(leaf.NameOf(slot), (leaf, slot));
        }

        return true;
    }
}
