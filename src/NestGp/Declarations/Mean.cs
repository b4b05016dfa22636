using System.Diagnostics.CodeAnalysis;
using NestGp.Models.Syntax;

namespace NestGp;

/// <summary>
/// A mean, held as a model string and checked when it meets the data. An argument that is left out gets a default
/// prior from the data.
/// </summary>
public sealed record Mean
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

    /// <summary>Zero everywhere.</summary>
    public static Mean Zero() => new("zero");

    /// <summary>A constant, one for each group.</summary>
    /// <param name="level">Its value.</param>
    public static Mean Constant(Prior? level = null) =>
        new(Writer.Call("constant", ("level", level)));

    /// <summary>intercept + slope (x − origin).</summary>
    /// <param name="intercept">The value at the origin, one for each group.</param>
    /// <param name="slope">The slope.</param>
    /// <param name="origin">A number, or a list with one for each dimension; by default the middle of x.</param>
    public static Mean Linear(Prior? intercept = null, Prior? slope = null, Prior? origin = null) =>
        new(Writer.Call("linear", ("intercept", intercept), ("slope", slope), ("origin", origin)));

    /// <summary>c0 + c1 (x − origin) + c2 (x − origin)² + ….</summary>
    /// <param name="degree">The highest power, at most 10.</param>
    /// <param name="origin">A number, or a list with one for each dimension; by default the middle of x.</param>
    /// <param name="coefficients">c0, c1 and so on, as far as wanted; a null one gets its default.</param>
    public static Mean Polynomial(int degree = 2, Prior? origin = null, IEnumerable<Prior?>? coefficients = null) =>
        new(Writer.Call(
            "polynomial",
            [
                ("degree", degree),
                ("origin", origin),
                .. (coefficients ?? []).Select((prior, power) => ($"c{power}", prior)),
            ]));

    /// <summary>level + Σ coefficient × (column − origin), over some of <see cref="DatasetOptions.Columns"/>.</summary>
    /// <param name="columns">The columns' names; by default all of them.</param>
    /// <param name="level">The value where each column is at its origin, one for each group.</param>
    /// <param name="coefficient">The prior of every column's coefficient, or a <see cref="Prior.List"/>.</param>
    /// <param name="origin">A number, or a list of numbers; by default the middle of each column's range.</param>
    public static Mean Regressors(
        IEnumerable<string>? columns = null, Prior? level = null, Prior? coefficient = null, Prior? origin = null) =>
        new(Writer.Call(
            "regressors",
            ("columns", columns is null ? null : Prior.List(columns.Select(name => new Prior(Spelling.Quote(name))))),
            ("level", level),
            ("coefficient", coefficient),
            ("origin", origin)));

    /// <summary>A planet on a circular orbit, crossing a star with quadratic limb darkening.</summary>
    /// <param name="period">The orbital period.</param>
    /// <param name="t0">The time of mid-transit.</param>
    /// <param name="duration">The time from first to fourth contact.</param>
    /// <param name="impact">The least separation of the centres, in stellar radii.</param>
    /// <param name="radiusRatio">The planet's radius over the star's.</param>
    /// <param name="q1">The first limb-darkening parameter of Kipping (2013).</param>
    /// <param name="q2">The second.</param>
    /// <param name="baseline">The flux out of transit, one for each group.</param>
    /// <param name="exposure">The time over which each point is averaged: a number, or one for each group.</param>
    public static Mean Transit(
        Prior? period = null,
        Prior? t0 = null,
        Prior? duration = null,
        Prior? impact = null,
        Prior? radiusRatio = null,
        Prior? q1 = null,
        Prior? q2 = null,
        Prior? baseline = null,
        Prior? exposure = null) =>
        new(Writer.Call(
            "transit",
            ("period", period),
            ("t0", t0),
            ("duration", duration),
            ("impact", impact),
            ("radius_ratio", radiusRatio),
            ("q1", q1),
            ("q2", q2),
            ("baseline", baseline),
            ("exposure", exposure)));

    /// <summary>The radial velocity of a star with one companion. Add it to <see cref="Constant"/>.</summary>
    /// <param name="period">The orbital period.</param>
    /// <param name="t0">The time of conjunction, at which the companion could transit.</param>
    /// <param name="semiAmplitude">Half the range of the velocity.</param>
    /// <param name="eccentricity">The eccentricity, below 1.</param>
    /// <param name="omega">The star's argument of periastron, in radians.</param>
    public static Mean Keplerian(
        Prior? period = null,
        Prior? t0 = null,
        Prior? semiAmplitude = null,
        Prior? eccentricity = null,
        Prior? omega = null) =>
        new(Writer.Call(
            "keplerian",
            ("period", period),
            ("t0", t0),
            ("semi_amplitude", semiAmplitude),
            ("eccentricity", eccentricity),
            ("omega", omega)));

    /// <summary>The same mean under another name, by which results and parameters are called.</summary>
    /// <param name="name">The name.</param>
    public Mean WithName(string name) => new(Writer.Named(_text, name));

    /// <summary>The same mean with another prior probability.</summary>
    /// <param name="weight">Its weight beside the others of its list, which have 1 by default.</param>
    public Mean WithWeight(double weight) => new(Writer.Weighted(_text, weight));

    /// <summary>The model string.</summary>
    public override string ToString() => _text;
}
