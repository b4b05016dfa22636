using NestGp.Models;
using NestGp.Priors;
using NestGp.Sampling;

namespace NestGp.Fitting;

/// <summary>Finds the pairs of a model's terms that can change places.</summary>
internal static class Exchanges
{
    public static IEnumerable<Exchange> In(Model model, CubeCoding coding)
    {
        List<string> names = [.. model.Free.Select(parameter => parameter.Name)];
        Trade Between(Term first, Slot a, Term second, Slot b)
        {
            (int from, int to) = (names.IndexOf(first.NameOf(a)), names.IndexOf(second.NameOf(b)));
            return a.Prior == b.Prior || a.Prior is InPeriods || b.Prior is InPeriods || coding.Changed.Contains(from)
                ? new(from, to, u => u, u => u)
                : new(from, to, u => b.Prior.Cdf(a.Prior.Quantile(u)), u => a.Prior.Cdf(b.Prior.Quantile(u)));
        }

        return
            from component in model.Blocks.SelectMany(block => block.Written)
            let terms = component.Term.Summands.Where(term => term.Family is not null).ToArray()
            from second in terms
            from first in terms.TakeWhile(term => term != second)
            where first.Family == second.Family && first.Slots.Count == second.Slots.Count
            let slots = first.Slots.Zip(second.Slots).ToArray()
            where slots.All(pair => CanTrade(pair.First, pair.Second))
            let trades = slots.Where(pair => pair.First is { IsFree: true, Parameter: null })
                .OrderBy(pair => pair.First.Argument.Role != Role.Period)
                .Select(pair => Between(first, pair.First, second, pair.Second)).ToArray()
            where trades.Length > 0
                && !trades.Any(trade => coding.IsOrdered(trade.First) || coding.IsOrdered(trade.Second))
            select new Exchange(trades);
    }

    private static bool CanTrade(Slot a, Slot b) =>
        a.Parameter == b.Parameter && a.IsFree == b.IsFree && (a.IsFree
            ? a.Prior is InPeriods || (a.Prior.Lower < b.Prior.Upper && b.Prior.Lower < a.Prior.Upper)
            : a.Prior == b.Prior);
}
