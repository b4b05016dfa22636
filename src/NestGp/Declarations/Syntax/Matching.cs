namespace NestGp.Models.Syntax;

/// <summary>Pairs what stands between brackets with the names that are expected there.</summary>
internal static class Matching
{
    /// <summary>
    /// Entries without a name come first and take the names in order. Case matters only to break a tie.
    /// </summary>
    /// <param name="source">The model string.</param>
    /// <param name="owner">What messages call the family, prior or list.</param>
    /// <param name="names">The names, in their positional order.</param>
    /// <param name="entries">What was written.</param>
    /// <param name="noun">What messages call one of the names.</param>
    /// <param name="keywords">Further names that are never positional.</param>
    public static Dictionary<string, Node> ByName(
        Source source,
        string owner,
        IReadOnlyList<string> names,
        IEnumerable<Entry> entries,
        string noun = "argument",
        string[]? keywords = null)
    {
        string[] all = [.. names, .. keywords ?? []];
        Dictionary<string, Node> written = [];
        bool named = false;
        foreach (Entry entry in entries)
        {
            string? name = entry.Name is null
                ? names.ElementAtOrDefault(written.Count)
                : all.FirstOrDefault(candidate => candidate == entry.Name) ?? all.FirstOrDefault(entry.Is);
            string? problem = (entry.Name, name) switch
            {
                (null, _) when named => $"a value without a name may not follow a named one in {owner}",
                (null, null) when names.Count == 0 => $"{owner} takes no {noun}s",
                (null, null) => $"{owner} takes at most {names.Count} ({string.Join(", ", names)})",
                ({ } unknown, null) => $"{owner} has no {noun} '{unknown}'; {Spelling.Suggest(unknown, all)}",
                _ => written.TryAdd(name, entry.Value) ? null : $"{owner} is given '{name}' twice",
            };
            named |= problem is null ? entry.Name is not null : throw source.Error(entry.Position, problem);
        }

        return written;
    }
}
