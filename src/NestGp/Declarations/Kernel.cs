using System.Diagnostics.CodeAnalysis;
using NestGp.Models.Syntax;

namespace NestGp;

/// <summary>
/// A kernel, held as a model string and checked when it meets the data. An argument that is left out gets a default
/// prior from the data.
/// </summary>
public sealed partial record Kernel
{
    private readonly string _text;

    /// <summary>Wraps a model string, such as <c>"M32(length=uniform(0, 20))"</c>.</summary>
    /// <param name="text">The model string.</param>
    public Kernel(string text) => _text = text ?? throw new ArgumentNullException(nameof(text));

    /// <summary>Wraps a model string.</summary>
    /// <param name="text">The model string.</param>
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Kernel?(string? text) => text is null ? null : new(text);

    /// <summary>The sum of two kernels.</summary>
    /// <param name="left">The first term.</param>
    /// <param name="right">The second term.</param>
    public static Kernel operator +(Kernel left, Kernel right) => new($"{left} + {right}");

    /// <summary>The product of two kernels.</summary>
    /// <param name="left">The first factor.</param>
    /// <param name="right">The second factor.</param>
    public static Kernel operator *(Kernel left, Kernel right) => new(Writer.Product($"{left}", $"{right}"));

    /// <summary>
    /// Every distinct sum and product of some kernels, weighted so that larger ones are less probable: those with
    /// n + 1 kernels have, together, <paramref name="penalty"/> times the prior probability of those with n.
    /// </summary>
    /// <param name="kernels">The kernels to combine. Each may appear more than once in a combination.</param>
    /// <param name="depth">The most kernels in one combination.</param>
    /// <param name="penalty">A factor of at most 1.</param>
    public static IReadOnlyList<Kernel> Combinations(
        IEnumerable<Kernel> kernels, int depth = 2, double penalty = 0.5) =>
        Models.Combinations.Of(kernels, depth, penalty);

    /// <summary>The same kernel under another name, by which results and parameters are called.</summary>
    /// <param name="name">The name.</param>
    public Kernel WithName(string name) => new(Writer.Named(_text, name));

    /// <summary>The same kernel with another prior probability.</summary>
    /// <param name="weight">Its weight beside the others of its list, which have 1 by default.</param>
    public Kernel WithWeight(double weight) => new(Writer.Weighted(_text, weight));

    /// <summary>The model string.</summary>
    public override string ToString() => _text;
}
