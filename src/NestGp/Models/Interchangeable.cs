namespace NestGp.Models;

/// <summary>
/// Terms of a sum that have the same families and the same priors. Swapping their values changes neither the prior nor
/// the likelihood, so a posterior has one copy for each labelling, and only ordered values say anything.
/// </summary>
/// <param name="Terms">The terms, in the order written.</param>
/// <param name="Columns">
/// For each term the columns of theta that are its own. The first is the one that they are ordered by: the period if
/// that is free, and otherwise the length.
/// </param>
internal sealed record Interchangeable(Term[] Terms, int[][] Columns)
{
    /// <summary>
    /// The groups of a model, in the order of its components. A term that is like no other is a group of one.
    /// </summary>
    public static IEnumerable<Interchangeable> In(Model model)
    {
        Dictionary<string, int> columns = model.Free.Index().ToDictionary(each => each.Item.Name, each => each.Index);
        int[] Own(Term term) =>
        [
            .. from leaf in term.Leaves
               from slot in leaf.Slots
               where slot.IsFree && slot.Parameter is null
               orderby slot.Argument.Role != Role.Period, slot.Argument.Name != "length"
               select columns[leaf.ParameterOf(slot)],
        ];
        static string Priors(Term term) => term.Write(
            leaf => $"{leaf.Family!.Name}({string.Join(' ', leaf.Layout.Columns)}; "
                + $"{string.Join(", ", leaf.Slots.Select(slot => slot.Parameter ?? $"{slot.Prior}"))})");
        return from component in model.Blocks.SelectMany(block => block.Written).Distinct()
               from same in component.Term.Summands.GroupBy(Priors)
               where Own(same.First()).Length > 0
               select new Interchangeable([.. same], [.. same.Select(Own)]);
    }
}
