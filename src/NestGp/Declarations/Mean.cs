using System.Diagnostics.CodeAnalysis;
using NestGp.Models.Syntax;

namespace NestGp;

/// <summary>
/// A mean, held as a model string and checked when it meets the data. An argument that is left out gets a default
/// prior from the data.
/// </summary>
public sealed partial record Mean
{
    private readonly string _text;

    /// <summary>Wraps a model string, such as <c>"constant(level=uniform(0, 100))"</c>.</summary>
    /// <param name="text">The model string.</param>
    public Mean(string text) => _text = text ?? throw new ArgumentNullException(nameof(text));

    /// <summary>Wraps a model string.</summary>
    /// <param name="text">The model string.</param>
    [return: NotNullIfNotNull(nameof(text))]
    public static implicit operator Mean?(string? text) => text is null ? null : new(text);

    /// <summary>The sum of two means.</summary>
    /// <param name="left">The first term.</param>
    /// <param name="right">The second term.</param>
    public static Mean operator +(Mean left, Mean right) => new($"{left} + {right}");

    /// <summary>The product of two means.</summary>
    /// <param name="left">The first factor.</param>
    /// <param name="right">The second factor.</param>
    public static Mean operator *(Mean left, Mean right) => new(Writer.Product($"{left}", $"{right}"));

    /// <summary>The transit of a circular orbit, as compiled programs call it.</summary>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(-1)]
    public static Mean Transit(
        Prior? period = null, Prior? t0 = null, Prior? duration = null, Prior? impact = null, Prior? radiusRatio = null,
        Prior? q1 = null, Prior? q2 = null, Prior? baseline = null, Prior? exposure = null) =>
        Transit(period, t0, duration, impact, radiusRatio, q1, q2, baseline, exposure, eccentricity: null);

    /// <summary>The same mean under another name, by which results and parameters are called.</summary>
    /// <param name="name">The name.</param>
    public Mean WithName(string name) => new(Writer.Named(_text, name));

    /// <summary>The same mean with another prior probability.</summary>
    /// <param name="weight">Its weight beside the others of its list, which have 1 by default.</param>
    public Mean WithWeight(double weight) => new(Writer.Weighted(_text, weight));

    /// <summary>The model string.</summary>
    public override string ToString() => _text;
}
