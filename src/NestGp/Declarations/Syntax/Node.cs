namespace NestGp.Models.Syntax;

/// <summary>A part of a model string, with the index of its first character.</summary>
internal abstract record Node(int Position);

internal sealed record NumberNode(int Position, double Value) : Node(Position);

/// <summary>A word that was found to name a declared parameter with a prior. The parser makes none.</summary>
internal sealed record NameNode(int Position, string Name) : Node(Position);

/// <summary>Quoted text, or the value of name=.</summary>
internal sealed record TextNode(int Position, string Value) : Node(Position);

/// <summary>A family, a prior or a bare word, with whatever stands in its brackets.</summary>
internal sealed record CallNode(int Position, string Name, IReadOnlyList<Entry> Entries) : Node(Position)
{
    public bool Is(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);
}

internal sealed record ListNode(int Position, IReadOnlyList<Entry> Entries) : Node(Position);

/// <summary>A sum or a product. Its entries are those of (a + b)(name=…, weight=…).</summary>
internal sealed record OperationNode(
    int Position, char Operator, IReadOnlyList<Node> Parts, IReadOnlyList<Entry> Entries)
    : Node(Position);

/// <summary>One item between commas: a value, or name=value.</summary>
internal sealed record Entry(int Position, string? Name, Node Value)
{
    public bool Is(string name) => name.Equals(Name, StringComparison.OrdinalIgnoreCase);
}
