using NestGp.Models.Syntax;

namespace NestGp.Results;

/// <summary>Finds what a user asks a result for by name.</summary>
internal static class Lookup
{
    /// <summary>The item of the given name. Case matters only to break a tie.</summary>
    /// <exception cref="InputException">There is none. The message lists those that there are.</exception>
    public static T Find<T>(string what, string? name, IEnumerable<T> items, Func<T, string> nameOf)
        where T : class =>
        items.FirstOrDefault(item => nameOf(item) == name)
        ?? items.FirstOrDefault(item => nameOf(item).Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException($"The result has no {what} '{name?.ReplaceLineEndings(" ")}'; "
            + Spelling.Suggest(name ?? "", [.. items.Select(nameOf)]));
}
