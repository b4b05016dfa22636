using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace NestGp.IO.Tables;

/// <summary>The YAML in which astropy describes a table's columns: the header of ECSV, and comments in FITS.</summary>
internal static class AstropyHeader
{
    private const int MostDepth = 40;

    /// <summary>Null if the text lists no columns, or is no YAML up to the end of that list.</summary>
    public static List<Heading>? Read(string yaml)
    {
        var root = new Node();
        try
        {
            var parser = new Parser(new StringReader(yaml));
            parser.Consume<StreamStart>();
            if (parser.TryConsume<DocumentStart>(out _))
            {
                Fill(root, parser, [], 0);
            }
        }
        catch (Exception failure) when (failure is YamlException or InvalidOperationException or ArgumentException
            or EndOfStreamException)
        {
            // What has been read whole is still of use: the list of columns comes before the free-form rest.
        }

        Node? serialized = root["meta"] is { } meta
            ? meta.Items.Append(meta).Select(item => item["__serialized_columns__"]).OfType<Node>().FirstOrDefault()
            : null;
        return root["datatype"] is { Items.Count: > 0 } columns
            ? columns.Items.ConvertAll(column => Describe(column, serialized))
            : null;
    }

    private static Heading Describe(Node column, Node? serialized)
    {
        string name = column["name"]?.Text ?? "";

        // An object such as a Time may be stored as several columns, "time.jd1" and "time.jd2".
        Node? whole = serialized?[name]
            ?? (name.LastIndexOf('.') is > 0 and var dot && name[dot..] is ".jd1" or ".year"
                ? serialized?[name[..dot]]
                : null);
        string kind = whole?["__class__"]?.Text ?? "";
        bool isTime = kind.EndsWith(".Time", StringComparison.Ordinal);
        string format = whole?["format"]?.Text ?? "";
        return new Heading(Wording.Printable(name))
        {
            Unit = kind.EndsWith(".TimeDelta", StringComparison.Ordinal)
                    ? format == "sec" && whole!["jd1"] is null ? "s" : "d"
                : column["unit"]?.Text ?? (whole?["unit"]?["unit"]?.Text == "" ? "1" : ""),
            Description = column["description"]?.Text ?? "",
            Ucd = column["meta"] is { } meta
                ? meta.Items.Append(meta).Select(item => item["ucd"]?.Text).OfType<string>().FirstOrDefault() ?? ""
                : "",
            TimeFormat = isTime ? format : "",
            TimeScale = isTime ? whole!["scale"]?.Text ?? "" : "",
        };
    }

    /// <summary>Tags are ignored, and an alias shares its anchor's content, so nothing is run or multiplied.</summary>
    private static void Fill(Node node, Parser parser, Dictionary<string, Node> anchors, int depth)
    {
        Node Child()
        {
            if (parser.TryConsume<AnchorAlias>(out var alias))
            {
                return anchors.GetValueOrDefault(alias.Value.Value) ?? new Node();
            }

            var child = new Node();
            Fill(child, parser, anchors, depth + 1);
            return child;
        }

        NodeEvent start = depth < MostDepth ? parser.Consume<NodeEvent>() : throw new YamlException("too deep");
        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor.Value] = node;
        }

        node.Text = (start as Scalar)?.Value ?? "";
        while (start is SequenceStart && !parser.TryConsume<SequenceEnd>(out _))
        {
            node.Items.Add(Child());
        }

        while (start is MappingStart && !parser.TryConsume<MappingEnd>(out _))
        {
            node.Entries.TryAdd(Child().Text, Child());
        }
    }

    private sealed class Node
    {
        public string Text { get; set; } = "";

        public List<Node> Items => field ??= [];

        public Dictionary<string, Node> Entries => field ??= [];

        public Node? this[string key] => Entries.GetValueOrDefault(key);
    }
}
