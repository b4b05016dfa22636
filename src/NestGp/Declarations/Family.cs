namespace NestGp.Models;

/// <summary>A name that a model string may use, with its arguments in their positional order.</summary>
/// <param name="Name">Its name, in the case in which it is shown.</param>
/// <param name="Description">One line for a list of components.</param>
/// <param name="Arguments">Its arguments.</param>
internal abstract record Family(string Name, string Description, IReadOnlyList<Argument> Arguments)
{
    /// <summary>Whether it accepts x of more than one dimension.</summary>
    public bool ManyDimensions { get; init; }

    /// <summary>Whether it calls a user's own code.</summary>
    public bool IsCustom { get; init; }

    /// <summary>Further arguments that follow from the settings and columns, such as a polynomial's terms.</summary>
    public Func<Layout, IEnumerable<Argument>>? More { get; init; }
}

/// <summary>A family of kernels, means or noise models.</summary>
/// <param name="Name">Its name, in the case in which it is shown.</param>
/// <param name="Description">One line for a list of components.</param>
/// <param name="Arguments">Its arguments.</param>
/// <param name="Create">Makes the function. It may throw an <see cref="InputException"/>.</param>
internal sealed record Family<T>(
    string Name, string Description, IReadOnlyList<Argument> Arguments, Func<Layout, T> Create)
    : Family(Name, Description, Arguments);
