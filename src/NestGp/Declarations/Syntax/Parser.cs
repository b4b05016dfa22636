using System.Globalization;
using System.Text;

namespace NestGp.Models.Syntax;

/// <summary>
/// The grammar of model strings. It knows no family's name.
/// <code>
/// sum     = product {"+" product}
/// product = factor {"*" factor}
/// factor  = call | "(" sum ")" ["(" entries ")"]
/// call    = word ["(" entries ")"]
/// entries = [[label "="] value {"," [label "="] value} [","]]
/// value   = number | quoted text | call | "[" entries "]"
/// </code>
/// </summary>
internal sealed class Parser
{
    public const int MaxLength = 100_000;
    public const int MaxNesting = 16;
    public const int MaxTerms = 64;

    private readonly Source _source;
    private readonly string _text;
    private int _index;
    private int _terms;

    private Parser(Source source)
    {
        (_source, _text) = (source, source.Text);
        if (_text.Length > MaxLength)
        {
            throw source.Error(MaxLength, $"a model string may be at most {MaxLength} characters long");
        }
    }

    public static Node Component(Source source)
    {
        var parser = new Parser(source);
        return parser.Whole(parser.Operation('+', 0));
    }

    public static Node Value(Source source)
    {
        var parser = new Parser(source);
        return parser.Whole(parser.Value(0));
    }

    public static bool IsNumberWord(string word) => word.ToUpperInvariant() is "INF" or "INFINITY" or "NAN";

    private static bool IsWordCharacter(char c) => char.IsLetterOrDigit(c) || c == '_';

    private Node Whole(Node node) => AtEnd() ? node : throw Expected("the end");

    private Node Operation(char symbol, int depth)
    {
        List<Node> parts = [];
        do
        {
            Node part = symbol == '+' ? Operation('*', depth) : Factor(depth);
            parts.AddRange(part is OperationNode { Entries: [] } same && same.Operator == symbol ? same.Parts : [part]);
        }
        while (Take(symbol));
        return parts is [var only] ? only : new OperationNode(parts[0].Position, symbol, parts, []);
    }

    private Node Factor(int depth)
    {
        if (!Take('('))
        {
            return ++_terms <= MaxTerms
                ? Call(0, $"the name of a {_source.Kind}")
                : throw _source.Error(_index, $"a model string may have at most {MaxTerms} terms");
        }

        // The brackets that give a whole sum its name are free, so that every resolved model can be read back.
        Node inner = Operation('+', _index == 1 ? depth : Deeper(depth));
        if (!Take(')'))
        {
            throw Expected("'+', '*' or ')'");
        }

        IReadOnlyList<Entry> entries = Take('(') ? Entries(')', 0) : [];
        return inner switch
        {
            OperationNode operation => operation with { Entries = [.. operation.Entries, .. entries] },
            CallNode call => call with { Entries = [.. call.Entries, .. entries] },
            _ => inner,
        };
    }

    private CallNode Call(int depth, string wanted)
    {
        if (!(char.IsLetter(Peek()) || Peek() == '_'))
        {
            throw Expected(wanted);
        }

        int start = _index;
        return new CallNode(start, Run(IsWordCharacter), Take('(') ? Entries(')', Deeper(depth)) : []);
    }

    private List<Entry> Entries(char closer, int depth)
    {
        List<Entry> entries = [];
        while (!Take(closer))
        {
            Peek();
            int start = _index;
            string? label = Label();
            if (label is null || !Take('='))
            {
                (_index, label) = (start, null);
            }

            bool isName = closer == ')' && "name".Equals(label, StringComparison.OrdinalIgnoreCase);
            Peek();
            entries.Add(new Entry(
                start, label, isName ? new TextNode(_index, Label() ?? throw Expected("a name")) : Value(depth)));
            if (!Take(',') && Peek() != closer)
            {
                throw Expected($"',' or '{closer}'");
            }
        }

        return entries;
    }

    private Node Value(int depth)
    {
        char first = Peek();
        int start = _index;
        if (Take('['))
        {
            return new ListNode(start, Entries(']', Deeper(depth)));
        }

        if (first is '"' or '\'')
        {
            return new TextNode(start, Quoted());
        }

        bool isNumber = IsNumberWord(Run(IsWordCharacter)) || char.IsAsciiDigit(first)
            || first is '-' or '−' or '+' or '.';
        _index = start;
        return isNumber ? Number() : Call(depth, "a number or a prior");
    }

    private NumberNode Number()
    {
        int start = _index;
        string written = Run(c => IsWordCharacter(c) || c is '.' or '-' or '−' or '+');
        string text = written.Replace('−', '-');
        text = text.EndsWith("inf", StringComparison.OrdinalIgnoreCase) ? text + "inity" : text;
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && !double.IsNaN(value)
            ? new NumberNode(start, value)
            : throw _source.Error(start, $"'{written[..Math.Min(written.Length, 40)]}' is not a number");
    }

    private string? Label() => Peek() is '"' or '\''
        ? Quoted()
        : Run(c => IsWordCharacter(c) || c is '-' or '.' or '+') is { Length: > 0 } word ? word : null;

    private string Quoted()
    {
        int start = _index;
        char quote = _text[_index++];
        var text = new StringBuilder();
        while (true)
        {
            text.Append(Run(c => c != quote));
            if (_index++ == _text.Length)
            {
                throw _source.Error(start, "this quote is never closed");
            }

            if (_index == _text.Length || _text[_index] != quote)
            {
                return text.ToString();
            }

            text.Append(_text[_index++]);
        }
    }

    private string Run(Func<char, bool> belongs)
    {
        int start = _index;
        while (_index < _text.Length && belongs(_text[_index]))
        {
            _index++;
        }

        return _text[start.._index];
    }

    /// <summary>Skips spaces, and gives the next character, or zero at the end.</summary>
    private char Peek() => AtEnd() ? '\0' : _text[_index];

    private bool AtEnd()
    {
        Run(char.IsWhiteSpace);
        return _index == _text.Length;
    }

    private bool Take(char symbol)
    {
        bool found = Peek() == symbol;
        _index += found ? 1 : 0;
        return found;
    }

    private int Deeper(int depth) => depth < MaxNesting
        ? depth + 1
        : throw _source.Error(_index - 1, $"brackets may be nested at most {MaxNesting} deep");

    private InputException Expected(string wanted)
    {
        string found = AtEnd() ? "the text ends" : $"found '{_text[_index]}'";
        return _source.Error(_index, $"expected {wanted}, but {found}");
    }
}
