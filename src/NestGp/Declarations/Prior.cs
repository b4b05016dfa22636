using System.Diagnostics.CodeAnalysis;
using NestGp.Models.Syntax;
using NestGp.Priors;

namespace NestGp;

/// <summary>
/// The value of an argument of a kernel, mean or noise model: a prior, or a number that is held fixed. It is a piece
/// of a model string, and is checked when it meets the data.
/// </summary>
public sealed record Prior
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

    /// <summary>Uniform between two bounds.</summary>
    /// <param name="a">The lower bound.</param>
    /// <param name="b">The upper bound.</param>
    public static Prior Uniform(double a, double b) => Of("uniform", a, b);

    /// <summary>Uniform in the logarithm, between two positive bounds.</summary>
    /// <param name="a">The lower bound.</param>
    /// <param name="b">The upper bound.</param>
    public static Prior LogUniform(double a, double b) => Of("loguniform", a, b);

    /// <summary>Normal, and cut to the values that the argument may take.</summary>
    /// <param name="mean">The mean.</param>
    /// <param name="sd">The standard deviation.</param>
    public static Prior Normal(double mean, double sd) => Of("normal", mean, sd);

    /// <summary>Normal, cut to a range.</summary>
    /// <param name="mean">The mean before the cut.</param>
    /// <param name="sd">The standard deviation before the cut.</param>
    /// <param name="low">The lower bound, which may be −∞.</param>
    /// <param name="high">The upper bound, which may be +∞.</param>
    public static Prior Normal(double mean, double sd, double low, double high) => Of("normal", mean, sd, low, high);

    /// <summary>Normal in the natural logarithm.</summary>
    /// <param name="mu">The mean of the logarithm.</param>
    /// <param name="sigma">The standard deviation of the logarithm.</param>
    public static Prior LogNormal(double mu, double sigma) => Of("lognormal", mu, sigma);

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
