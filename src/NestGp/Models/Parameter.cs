using NestGp.Models.Syntax;
using NestGp.Priors;

namespace NestGp.Models;

/// <summary>A free parameter. A model set has one for each name, which all models that use it share.</summary>
/// <param name="Name">Its name, such as M32_length.</param>
/// <param name="Tex">Its label, without dollar signs.</param>
/// <param name="Prior">Its prior.</param>
/// <param name="LowerEdgeIsNatural">Whether the prior starts where the domain does, or at a limiting form.</param>
/// <param name="UpperEdgeIsNatural">The same for its end. A posterior against such an edge needs no warning.</param>
/// <param name="IsPeriod">Whether the likelihood may be a comb of peaks along it.</param>
internal sealed record Parameter(
    string Name, string Tex, Distribution Prior, bool LowerEdgeIsNatural, bool UpperEdgeIsNatural, bool IsPeriod)
{
    public Domain Domain { get; init; } = Domain.Real;

    /// <summary>The cells that resolve a period's peaks, if it needs more than a few.</summary>
    public PeriodCells? Cells { get; init; }

    public static Parameter Of(Term leaf, Slot slot)
    {
        var (argument, prior, _) = slot;
        Distribution? limits = LimitsOf(slot);
        bool lower = prior.Lower <= argument.Domain.Low
            || (argument.Limits.HasFlag(Edges.Lower) && (prior == limits || prior.Lower <= limits?.Lower));
        bool upper = prior.Upper >= argument.Domain.High
            || (argument.Limits.HasFlag(Edges.Upper) && (prior == limits || prior.Upper >= limits?.Upper));
        if (argument.Turn?.Invoke(slot.Scales) is double turn)
        {
            // An angle or an epoch has no edges if its prior covers a whole turn.
            lower = upper = prior is InPeriods { Fraction: var part }
                ? part.Upper - part.Lower > 0.999
                : prior.Upper - prior.Lower > 0.999 * turn;
        }

        string symbol = argument.Tex.Contains('_') ? $"{{{argument.Tex}}}" : argument.Tex;
        string owner = Spelling.Tex(leaf.Name!) + (slot.Label is null ? "" : "," + Spelling.Tex(slot.Label));
        bool isPeriod = argument.Role == Role.Period;
        return new Parameter(leaf.NameOf(slot), $@"{symbol}_{{\mathrm{{{owner}}}}}", prior, lower, upper, isPeriod)
        {
            Domain = argument.Domain,
            Cells = isPeriod ? PeriodCells.Of(slot) : null,
        };
    }

    private static Distribution? LimitsOf(Slot slot)
    {
        try
        {
            return slot.Argument.Limits == Edges.None ? null : slot.Argument.Default?.Invoke(slot.Scales);
        }
        catch (InputException)
        {
            // The prior was written, so data that give no default are no obstacle.
            return null;
        }
    }
}
