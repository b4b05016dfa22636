using System.Diagnostics.CodeAnalysis;
using NestGp.Models.Syntax;

namespace NestGp;

/// <summary>
/// A noise model, held as a model string and checked when it meets the data. An argument that is left out gets a
/// default prior from the data.
/// </summary>
public sealed partial record Noise
{
    private readonly string _text;

    /// <summary>Wraps a model string, such as <c>"scaled(factor=uniform(0, 5))"</c>.</summary>
    /// <param name="text">The model string.</param>
    public Noise(string text) => _text = text ?? throw new ArgumentNullException(nameof(text));

    /// <summary>Wraps a model string.</summary>
    /// <param name="text">The model string.</param>
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Noise?(string? text) => text is null ? null : new(text);

    /// <summary>The same noise model under another name, by which results and parameters are called.</summary>
    /// <param name="name">The name.</param>
    public Noise WithName(string name) => new(Writer.Named(_text, name));

    /// <summary>The same noise model with another prior probability.</summary>
    /// <param name="weight">Its weight beside the others of its list, which have 1 by default.</param>
    public Noise WithWeight(double weight) => new(Writer.Weighted(_text, weight));

    /// <summary>The model string.</summary>
    public override string ToString() => _text;
}
