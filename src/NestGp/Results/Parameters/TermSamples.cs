using NestGp.Models;

namespace NestGp.Results;

/// <summary>One use of a family in one model, and the values of its arguments at that model's samples.</summary>
internal sealed record TermSamples(Member Member, Term Term)
{
    /// <summary>Every single family in the model's kernel, mean and noise.</summary>
    public static IEnumerable<TermSamples> Of(Member member) => member.Model.Blocks
        .SelectMany(block => block.Components)
        .SelectMany(component => component.Leaves)
        .Select(term => new TermSamples(member, term));

    /// <summary>Those that describe the series which the member shows.</summary>
    public static IEnumerable<TermSamples> OfSeries(Member member) => member.Model.ComponentsOf(member.Series)
        .SelectMany(component => component.Leaves)
        .Select(term => new TermSamples(member, term));

    /// <summary>The first argument that has this role, if any has.</summary>
    public Slot? With(Role role) => Term.Slots.FirstOrDefault(slot => slot.Argument.Role == role);

    /// <summary>An argument's copy for the given group, or its only one.</summary>
    public Slot Named(string argument, string? label = null) =>
        Term.Slots.First(slot => slot.Argument.Name == argument && (slot.Label ?? label) == (label ?? slot.Label));

    /// <summary>The place of an argument's parameter in a row of theta, or −1 if it is fixed.</summary>
    public int Column(Slot slot) => slot.IsFree ? Member.ColumnOf(Term.ParameterOf(slot)) : -1;

    public double[] Values(Slot slot) => slot.IsFree ? Member.Column(Column(slot)) : Repeat(slot.Prior.Lower);

    /// <summary>At each sample, the change in an angle or an epoch after which the term repeats.</summary>
    public double[] Turns(Role role) => role == Role.Angle ? Repeat(Math.Tau) : Values(With(Role.Period)!);

    private double[] Repeat(double value) => [.. Enumerable.Repeat(value, Member.Posterior.Count)];
}
