using System.Diagnostics.CodeAnalysis;
using NestGp.Models.Syntax;
using NestGp.Priors;

namespace NestGp;

/// <summary>
/// The value of an argument of a kernel, mean or noise model: a prior, a number that is held fixed, the name of a
/// parameter, or <c>"free"</c>. It is a piece of a model string, and is checked when it meets the data.
/// </summary>
public sealed partial record Prior
{
    private readonly string _text;

    /// <summary>Wraps a model string, such as <c>"uniform(0, 20)"</c>.</summary>
    /// <param name="text">The model string.</param>
    public Prior(string text) => _text = text ?? throw new ArgumentNullException(nameof(text));

    /// <summary>Wraps a model string.</summary>
    /// <param name="text">The model string.</param>
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Prior?(string? text) => text is null ? null : new(text);

    /// <summary>Holds an argument fixed.</summary>
    /// <param name="value">Its value.</param>
    public static implicit operator Prior(double value) => new(Distribution.Number(value));

    /// <summary>A separate parameter for each dimension of x or each group, all with one prior.</summary>
    /// <param name="prior">Their prior, or null for each one's default.</param>
    public static Prior Each(Prior? prior = null) => new($"each({prior})");

    /// <summary>One parameter for all dimensions of x, or for all groups.</summary>
    /// <param name="prior">Its prior, or null for the default.</param>
    public static Prior Shared(Prior? prior = null) => new($"shared({prior})");

    /// <summary>A value for each dimension of x, or for each column of a regression, in order.</summary>
    /// <param name="priors">The values.</param>
    public static Prior List(params IEnumerable<Prior> priors) => new($"[{string.Join(", ", priors)}]");

    /// <summary>A value for each group by its label. Groups that are left out get their default.</summary>
    /// <param name="priors">The labels and their values.</param>
    public static Prior ByGroup(params IEnumerable<(string Label, Prior Prior)> priors) =>
        new($"[{string.Join(", ", priors.Select(entry => $"{Spelling.Quote(entry.Label)}={entry.Prior}"))}]");

    /// <summary>The model string.</summary>
    public override string ToString() => _text;

    private static Prior Of(string name, params double[] values) =>
        new($"{name}({string.Join(", ", values.Select(Distribution.Number))})");
}
