namespace NestGp.Priors;

/// <summary>
/// A prior that a model string may name. It is a public static property of its distribution, from which generate.sh
/// lists it and writes its documentation and its typed forms. Those take the name of the distribution's class.
/// </summary>
/// <param name="Name">Its name in model strings.</param>
/// <param name="Description">One line for a list of priors.</param>
/// <param name="Arguments">Its numbers in their positional order, with those that may be left out last.</param>
/// <param name="Create">Makes it from those numbers. It may throw an <see cref="InputException"/>.</param>
internal sealed record PriorFamily(
    string Name, string Description, IReadOnlyList<PriorArgument> Arguments, Func<double[], Distribution> Create)
{
    /// <summary>Its density at the value v, as the manual's table shows it.</summary>
    public required string Formula { get; init; }

    /// <summary>Its place in lists of priors. Those without one come last, by name.</summary>
    public int Order { get; init; } = int.MaxValue;

    /// <summary>Its arguments without those that may be left out, and then, if there are such, with them.</summary>
    public IEnumerable<IReadOnlyList<PriorArgument>> Forms => Arguments[^1].LeftOut is null
        ? [Arguments]
        : [[.. Arguments.Where(argument => argument.LeftOut is null)], Arguments];
}

/// <summary>One number of a prior.</summary>
/// <param name="Name">Its name in model strings.</param>
/// <param name="Meaning">One sentence for the typed forms' documentation.</param>
/// <param name="LeftOut">Its value if it is left out, or null if it must be given.</param>
internal sealed record PriorArgument(string Name, string Meaning, double? LeftOut = null);
