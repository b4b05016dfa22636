using System.Diagnostics.CodeAnalysis;
using NestGp.Models.Syntax;

namespace NestGp;

/// <summary>
/// A kernel, held as a model string and checked when it meets the data. An argument that is left out gets a default
/// prior from the data.
/// </summary>
public sealed record Kernel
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

    /// <summary>The exponential kernel: continuous but nowhere smooth.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    public static Kernel E(Prior? amplitude = null, Prior? length = null) =>
        new(Writer.Call("E", ("amplitude", amplitude), ("length", length)));

    /// <summary>The Matérn-3/2 kernel: once differentiable.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    public static Kernel M32(Prior? amplitude = null, Prior? length = null) =>
        new(Writer.Call("M32", ("amplitude", amplitude), ("length", length)));

    /// <summary>The Matérn-5/2 kernel: twice differentiable.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    public static Kernel M52(Prior? amplitude = null, Prior? length = null) =>
        new(Writer.Call("M52", ("amplitude", amplitude), ("length", length)));

    /// <summary>The Matérn-7/2 kernel: three times differentiable.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    public static Kernel M72(Prior? amplitude = null, Prior? length = null) =>
        new(Writer.Call("M72", ("amplitude", amplitude), ("length", length)));

    /// <summary>The squared exponential kernel: smooth to every order.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    public static Kernel SE(Prior? amplitude = null, Prior? length = null) =>
        new(Writer.Call("SE", ("amplitude", amplitude), ("length", length)));

    /// <summary>The rational quadratic kernel: a mixture of squared exponentials of many lengths.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    /// <param name="alpha">The shape: large values give the squared exponential.</param>
    public static Kernel RQ(Prior? amplitude = null, Prior? length = null, Prior? alpha = null) =>
        new(Writer.Call("RQ", ("amplitude", amplitude), ("length", length), ("alpha", alpha)));

    /// <summary>The exponential sine squared kernel: any smooth periodic shape.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="gamma">The sharpness of features within a period.</param>
    /// <param name="period">The period, in the units of x.</param>
    public static Kernel ESS(Prior? amplitude = null, Prior? gamma = null, Prior? period = null) =>
        new(Writer.Call("ESS", ("amplitude", amplitude), ("gamma", gamma), ("period", period)));

    /// <summary>The cosine kernel: a sinusoid of unknown phase.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="period">The period, in the units of x.</param>
    public static Kernel Cos(Prior? amplitude = null, Prior? period = null) =>
        new(Writer.Call("Cos", ("amplitude", amplitude), ("period", period)));

    /// <summary>The linear kernel: offset² + slope² (x − origin)(x′ − origin).</summary>
    /// <param name="offset">The standard deviation of the line at the origin.</param>
    /// <param name="slope">The standard deviation of its slope.</param>
    /// <param name="origin">A number, or a list with one for each dimension; by default the middle of x.</param>
    public static Kernel L(Prior? offset = null, Prior? slope = null, Prior? origin = null) =>
        new(Writer.Call("L", ("offset", offset), ("slope", slope), ("origin", origin)));

    /// <summary>The Matérn-9/2 kernel: four times differentiable.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    public static Kernel M92(Prior? amplitude = null, Prior? length = null) =>
        new(Writer.Call("M92", ("amplitude", amplitude), ("length", length)));

    /// <summary>The Matérn kernel of any smoothness.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    /// <param name="nu">The order ν: the process has the derivatives of order below it.</param>
    public static Kernel Matern(Prior? amplitude = null, Prior? length = null, Prior? nu = null) =>
        new(Writer.Call("Matern", ("amplitude", amplitude), ("length", length), ("nu", nu)));

    /// <summary>A damped harmonic oscillator driven by noise.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="period">The undamped period.</param>
    /// <param name="quality">The quality factor; above ½ it oscillates.</param>
    public static Kernel SHO(Prior? amplitude = null, Prior? period = null, Prior? quality = null) =>
        new(Writer.Call("SHO", ("amplitude", amplitude), ("period", period), ("quality", quality)));

    /// <summary>The quasi-periodic kernel: a periodic shape that changes over a length.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="length">The correlation length, in the units of x.</param>
    /// <param name="gamma">The sharpness of features within a period.</param>
    /// <param name="period">The period, in the units of x.</param>
    public static Kernel QP(Prior? amplitude = null, Prior? length = null, Prior? gamma = null, Prior? period = null) =>
        new(Writer.Call("QP", ("amplitude", amplitude), ("length", length), ("gamma", gamma), ("period", period)));

    /// <summary>Stellar rotation: damped oscillators at a period and at half of it.</summary>
    /// <param name="amplitude">The standard deviation of the process.</param>
    /// <param name="period">The period, in the units of x.</param>
    /// <param name="q0">The quality of the second oscillator, less ½.</param>
    /// <param name="dq">How much the first one's quality exceeds the second's.</param>
    /// <param name="fraction">The second one's variance over the first's.</param>
    public static Kernel Rotation(
        Prior? amplitude = null, Prior? period = null, Prior? q0 = null, Prior? dq = null, Prior? fraction = null) =>
        new(Writer.Call(
            "Rotation",
            ("amplitude", amplitude),
            ("period", period),
            ("q0", q0),
            ("dq", dq),
            ("fraction", fraction)));

    /// <summary>A random polynomial: amplitude² (1 + (x − origin)(x′ − origin)/length²)^degree.</summary>
    /// <param name="amplitude">The standard deviation at the origin.</param>
    /// <param name="length">The distance at which the terms are of one size.</param>
    /// <param name="degree">The highest power.</param>
    /// <param name="origin">A number, or a list with one for each dimension; by default the middle of x.</param>
    public static Kernel Poly(
        Prior? amplitude = null, Prior? length = null, int? degree = null, Prior? origin = null) =>
        new(Writer.Call(
            "Poly",
            ("amplitude", amplitude),
            ("length", length),
            ("degree", Writer.Number(degree)),
            ("origin", origin)));

    /// <summary>No correlation: only the mean and the noise.</summary>
    public static Kernel None() => new("none");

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
