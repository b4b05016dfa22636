using NestGp.Kernels;
using NestGp.Means;
using NestGp.Models.Syntax;
using NestGp.Noises;

namespace NestGp.Models;

/// <summary>Makes the mathematics of a term whose priors are settled.</summary>
internal static class Functions
{
    public static CovarianceFunction Kernel(Term term) =>
        Create<CovarianceFunction>(term, KernelFamilies.Sum, KernelFamilies.Product, (leaf, groups) =>
            new GroupedCovariance(groups, OnlyAmplitude(leaf)));

    public static MeanFunction Mean(Term term) =>
        Create<MeanFunction>(term, MeanFamilies.Sum, MeanFamilies.Product, (_, groups) =>
            new PiecewiseMean(groups, points => ByGroup(points, groups.Length)));

    public static NoiseModel Noise(Term term, Dataset data)
    {
        NoiseModel Refuse(IReadOnlyList<NoiseModel> parts) =>
            throw term.Error("noise models cannot be added or multiplied; 'jitter' adds white noise to the error bars");

        NoiseModel noise = Create<NoiseModel>(term, Refuse, Refuse);
        return noise.UsesErrors && data.Errors is null
            ? throw term.Error($"'{term.Family!.Name}' needs error bars, and there is no yerr; give it, or use 'white'")
            : noise.HasOutliers && data.Covariance is not null
                ? throw term.Error(
                    "'outliers' needs independent errors: in a covariance no point's noise is its own to widen")
            : noise;
    }

    public static Response Response(Term term)
    {
        Response Refuse(IReadOnlyList<Response> parts) =>
            throw term.Error("responses cannot be added or multiplied; list them to have them weighed");

        return Create<Response>(term, Refuse, Refuse);
    }

    private static T Create<T>(
        Term term,
        Func<IReadOnlyList<T>, T> sum,
        Func<IReadOnlyList<T>, T> product,
        Func<Term, (T Function, int[] Arguments)[], T>? grouped = null)
    {
        if (term.Family is not Family<T> family)
        {
            return (term.IsSum ? sum : product)([.. term.Parts.Select(part => Create(part, sum, product, grouped))]);
        }

        T Make(Layout layout) => PriorReader.At(term.Source, term.Node, family.Name, () => family.Create(layout));
        Slot[] split = [.. term.Slots.Where(slot => slot.Argument.IsSplit)];
        if (split.Length == 0)
        {
            return Make(term.Layout);
        }

        // Each group gets the family's function as if its own values were the only ones.
        (T, int[]) OfGroup(string? label)
        {
            var own =
                term.Slots.Index().Where(slot => !slot.Item.Argument.IsSplit || slot.Item.Label == label).ToList();
            var values = term.Layout.Values.ToDictionary();
            foreach (Slot slot in split.Where(slot => slot.Label == label))
            {
                values[slot.Argument.Name] = [slot.Prior];
            }

            return (Make(term.Layout with { Values = values, ArgumentCount = own.Count }),
                [.. own.Select(s => s.Index)]);
        }

        return grouped is null
            ? throw term.Error(
                $"{family.Name}'s {split[0].Argument.Name} cannot differ between the groups of one series")
            : grouped(term, [.. split.Select(slot => slot.Label).Distinct().Select(OfGroup)]);
    }

    /// <summary>The place of a kernel's amplitude, if no other argument has a copy for each group.</summary>
    private static int? OnlyAmplitude(Term leaf) =>
        leaf.Slots.All(slot => !slot.Argument.IsSplit || slot.Argument.Role == Role.Amplitude)
            ? leaf.Slots.TakeWhile(slot => !slot.Argument.IsSplit).Count()
            : null;

    /// <summary>Places without groups count as the first group.</summary>
    private static (int[] Rows, Points Own)[] ByGroup(Points points, int groups)
    {
        ILookup<int, int> rows = Enumerable.Range(0, points.Count).ToLookup(row => points.Groups?[row] ?? 0);
        return [.. Enumerable.Range(0, groups).Select(g => rows[g].ToArray()).Select(own => (own, points.Select(own)))];
    }
}
