using NestGp.Priors;

namespace NestGp.Models;

/// <summary>One thing that a fit weighs, such as the kernel. A model takes one choice on every axis.</summary>
/// <param name="Name">What messages and files call it.</param>
/// <param name="Column">The column of samples and chains that holds the index of the choice.</param>
internal sealed record ChoiceAxis(string Name, string Column)
{
    public static ChoiceAxis Kernel { get; } = new("kernel", "kernel");

    public static ChoiceAxis Mean { get; } = new("mean", "mean_function");

    public static ChoiceAxis Noise { get; } = new("noise", "noise_model");

    public static ChoiceAxis Response { get; } = new("response", "response");

    /// <summary>The series that the choice is for. Null for a single data set, and for a shared process.</summary>
    public string? Series { get; private init; }

    /// <summary>The same axis without its series.</summary>
    public ChoiceAxis Kind { get => field ?? this; private init; }

    public string Plural => Name + "s";

    /// <summary>The name at the head of a table.</summary>
    public string Title => Series is not null ? Name : char.ToUpperInvariant(Name[0]) + Name[1..];

    /// <summary>The axis of one series, such as "rv kernel" with the column rv_kernel.</summary>
    public ChoiceAxis Of(string? series) => series is null
        ? this
        : new ChoiceAxis($"{series} {Name}", $"{Syntax.Spelling.Plain(series)}_{Column}")
        {
            Series = series,
            Kind =
            this
        };

    public override string ToString() => Name;
}

/// <summary>One of the alternatives on an axis.</summary>
/// <param name="Index">Its place in the list that was fitted.</param>
/// <param name="Name">Its name.</param>
/// <param name="Weight">Its prior weight, up to a factor common to the list.</param>
/// <param name="ModelString">Gives its whole model string, with some priors replaced and the given weight.</param>
internal sealed record Choice(
    int Index, string Name, double Weight, Func<IReadOnlyDictionary<string, Distribution>, double, string> ModelString);
