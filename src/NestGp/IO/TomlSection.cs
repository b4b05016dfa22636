using NestGp.Models.Syntax;
using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace NestGp.IO;

/// <summary>
/// A table of a TOML file, whose keys know their lines. It notes what was read, so that a misspelt key is refused
/// rather than ignored.
/// </summary>
internal sealed class TomlSection(string file, int line)
{
    /// <summary>
    /// The parser recurses into brackets. No job needs more than a few, and a stack holds some thousands.
    /// </summary>
    private const int MostNesting = 64;

    private readonly OrderedDictionary<string, (int Line, object Value)> _entries = [];
    private readonly List<string> _known = [];

    public IEnumerable<string> Keys => _entries.Keys;

    /// <exception cref="InputException">The text is not TOML.</exception>
    public static TomlSection Parse(string text, string file)
    {
        var root = new TomlSection(file, 1);
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, new TomlSerializerOptions { MaxDepth = MostNesting }, file, false);
        }
        catch (TomlException)
        {
            throw new InputException($"{file} has brackets more than {MostNesting} deep, which no job needs.");
        }

        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } fault)
        {
            throw root.Error(fault.Span.Start.Line + 1, $"this is not valid TOML: {fault.Message}");
        }

        root.Add(document.KeyValues);
        HashSet<TomlSection> opened = [];
        foreach (TableSyntaxBase table in document.Tables)
        {
            TomlSection section = root.Descend(PathOf(table.Name!), LineOf(table.Name!));
            if (table is TableArraySyntax || !opened.Add(section))
            {
                string name = string.Join('.', PathOf(table.Name!));
                throw root.Error(LineOf(table.Name!), table is TableArraySyntax
                    ? $"write [{name}.NAME], in single brackets"
                    : $"the name [{name}] is used twice");
            }

            section.Add(table.Items);
        }

        return root;
    }

    /// <summary>An error at a key's line, or at the table's own if it lacks the key.</summary>
    public InputException Error(string key, string problem) =>
        Error(_entries.TryGetValue(key, out var entry) ? entry.Line : line, problem);

    public string? Text(string key) => Read(key, "text in quotes", AsText);

    /// <summary>A list of texts, or one alone. A whole number, as of a column, counts as its digits.</summary>
    public string[]? Texts(string key) => Read(key, "text in quotes, or a list of such", value =>
    {
        object[] items = value is ArraySyntax list ? [.. list.Items.Select(item => item.Value!)] : [value];
        string[] texts = [.. items.Select(AsText).OfType<string>()];
        return texts.Length == items.Length ? texts : null;
    });

    public double? Number(string key) => (double?)Read<object>(key, "a number", value => AsNumber(value));

    /// <summary>It may be written as 1e6.</summary>
    public long? Whole(string key, long most = long.MaxValue) =>
        (long?)Read<object>(key, $"a whole number from 0 to {most}", value =>
        {
            long count = (value as IntegerValueSyntax)?.Value
                ?? (AsNumber(value) is { } number && double.IsInteger(number) ? (long)number : -1);
            return count >= 0 && count <= most ? count : null;
        });

    public bool Flag(string key) =>
        Read<object>(key, "true or false", value => (value as BooleanValueSyntax)?.Value) is true;

    /// <summary>A model string, or a number as one.</summary>
    public Prior? Prior(string key) => Read<Prior>(key, "a number, or a prior in quotes", value =>
        AsNumber(value) is { } number ? number : AsText(value) is { } text ? new Prior(text) : null);

    public TomlSection? Section(string key) => Read(key, $"a table, as in [{key}]", value => value as TomlSection);

    /// <summary>Refuses every key that has not been asked for.</summary>
    public void Close()
    {
        if (Keys.FirstOrDefault(key => !_known.Contains(key)) is { } unknown)
        {
            throw Error(unknown, $"there is no key '{unknown}' here; {Spelling.Suggest(unknown, _known)}");
        }
    }

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;

    private static string[] PathOf(KeySyntax key) =>
    [
        .. key.DotKeys.Select(item => item.Key).Prepend(key.Key)
            .Select(part => (part as StringValueSyntax)?.Value ?? (part as BareKeySyntax)?.Key?.Text ?? ""),
    ];

    private static string? AsText(object value) => value is IntegerValueSyntax whole
        ? FormattableString.Invariant($"{whole.Value}")
        : (value as StringValueSyntax)?.Value;

    private static double? AsNumber(object value) =>
        value is IntegerValueSyntax whole ? whole.Value : (value as FloatValueSyntax)?.Value;

    private InputException Error(int at, string problem) =>
        new($"{file}, line {at}: {problem}{(problem.EndsWith('.') ? "" : ".")}".ReplaceLineEndings(" "));

    private void Add(IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (KeyValueSyntax pair in pairs)
        {
            (string[] path, int at) = (PathOf(pair.Key!), LineOf(pair.Key!));
            TomlSection owner = Descend(path[..^1], at);
            if (owner._entries.ContainsKey(path[^1]))
            {
                throw Error(at, $"the name '{path[^1]}' is used twice");
            }

            if (pair.Value is InlineTableSyntax inline)
            {
                owner.Descend([path[^1]], at).Add(inline.Items.Select(item => item.KeyValue!));
            }
            else
            {
                owner._entries[path[^1]] = (at, pair.Value!);
            }
        }
    }

    private TomlSection Descend(string[] path, int at) => path.Aggregate(this, (section, key) =>
    {
        section._entries.TryAdd(key, (at, new TomlSection(file, at)));
        return section._entries[key].Value as TomlSection ?? throw Error(at, $"the name '{key}' is used twice");
    });

    private T? Read<T>(string key, string kind, Func<object, T?> convert)
        where T : class
    {
        _known.Add(key);
        return _entries.TryGetValue(key, out var entry)
            ? convert(entry.Value) ?? throw Error(entry.Line, $"{key} must be {kind}")
            : null;
    }
}
