using NestGp.Models.Syntax;

namespace NestGp.Models;

/// <summary>
/// Gives a whole term its priors. In a sum of means only one level can be measured, and in a product only one
/// overall factor, so one part carries it and those that the others leave out are held at 0 or 1.
/// </summary>
internal sealed class TermResolver(bool paper, NamedParameters parameters)
{
    public void Resolve(Term term, DataScales scales, double? held = null)
    {
        if (term.Family is not null)
        {
            new SlotResolver(term, scales, paper, held, parameters).Resolve();
            OrbitCounts.RequireFreePeriod(term);
        }
        else if (term.IsSum)
        {
            ResolveSum(term, scales, held);
        }
        else
        {
            ResolveProduct(term, scales, held);
        }
    }

    /// <summary>The values written for the arguments that set a term's size or level; null where left out.</summary>
    private static IEnumerable<(Role Role, Node? Value)> Sizes(Term term) =>
        term.Leaves.SelectMany(leaf => leaf.Arguments
            .Where(argument => argument.Role is Role.Amplitude or Role.Level or Role.Baseline)
            .Select(argument => (argument.Role, leaf.Written.GetValueOrDefault(argument.Name))));

    private static bool LeavesOut(Term term, Role role) => Sizes(term).Contains((role, null));

    private void ResolveSum(Term sum, DataScales scales, double? held)
    {
        Term? carrier = sum.Parts.FirstOrDefault(part => LeavesOut(part, Role.Baseline))
            ?? sum.Parts.FirstOrDefault(part => LeavesOut(part, Role.Level));
        double others = 0;
        foreach (Term part in sum.Parts.Where(part => part != carrier))
        {
            Resolve(part, scales, carrier is null ? null : 0);
            others += part.Slots.FirstOrDefault(slot => slot.IsLevel)?.Prior.Quantile(0.5) ?? 0;
        }

        if (carrier is not null)
        {
            Resolve(carrier, scales with { OtherLevels = scales.OtherLevels + others }, held - others);
        }
    }

    private void ResolveProduct(Term product, DataScales scales, double? held)
    {
        bool isKernel = product.Source.Kind == "kernel";
        bool HasOwnSize(Term part) => Sizes(part).Any(size => size.Value is not (null or NumberNode { Value: 1 }));
        Term carrier = product.Parts.FirstOrDefault(HasOwnSize)
            ?? product.Parts.FirstOrDefault(part => !Sizes(part).Any() || (isKernel && part.IsSum))
            ?? product.Parts.FirstOrDefault(part => Sizes(part).Any(size => size.Value is null))
            ?? product.Parts[0];
        bool hasLevel = !isKernel && Sizes(carrier).Any();
        DataScales factor =
            scales.AsFactor(hasLevel ? Math.Max(Math.Abs(scales.Centre), scales.Spread) : scales.Spread);
        foreach (Term part in product.Parts)
        {
            Resolve(part, part == carrier ? scales : factor, part == carrier ? held : 1);
        }
    }
}
