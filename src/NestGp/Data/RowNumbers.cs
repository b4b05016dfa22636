namespace NestGp;

/// <summary>Where each row of a data set stood in the table that it was read from, before any were dropped.</summary>
/// <param name="Noun">What that table calls a row: "line" in a text file.</param>
/// <param name="Numbers">One for each row, in the order given.</param>
internal sealed record RowNumbers(string Noun, IReadOnlyList<int> Numbers);
