using System.CommandLine;
using System.Text;
using System.Text.Json;
using NestGp.Cli.Arguments;
using NestGp.IO;

namespace NestGp.Cli.Commands;

internal sealed class TensionCommand : ToolCommand
{
    private readonly Argument<string>[] _roots;
    private readonly Option<bool> _json;

    public TensionCommand()
        : base("tension", "Test whether two data sets agree, from saved runs on each and on both.")
    {
        _roots =
        [
            this.Positional("A", "The run on one data set."),
            this.Positional("B", "The run on the other."),
            this.Positional("JOINT", "The run on both. All three need the same priors: see fit --models-from."),
        ];
        _json = this.Switch("--json", "Print JSON in place of text.");
    }

    public override IReadOnlyList<string> Examples => ["tension chains/a chains/b chains/joint"];

    public override void Run(ParseResult parsed, Terminal terminal)
    {
        FitResult[] runs = Array.ConvertAll(_roots, root => Inference.Load(parsed.GetRequiredValue(root)));
        Tension tension = Inference.Tension(runs[0], runs[1], runs[2]);
        terminal.Output.WriteLine(parsed.GetValue(_json) ? ToJson(tension) : tension.ToString());
        terminal.Warn(_roots.Zip(runs).SelectMany(each =>
            each.Second.Warnings.Select(warning => $"{parsed.GetValue(each.First)}: {warning}")));
    }

    private static string ToJson(Tension tension)
    {
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, JsonWriting.Options))
        {
            json.WriteStartObject();
            json.WriteEstimate("log_ratio", tension.LogRatio);
            json.WriteEstimate("information", tension.Information);
            json.WriteEstimate("log_suspiciousness", tension.LogSuspiciousness);
            json.WriteEstimate("dimensionality", tension.Dimensionality);
            json.WriteFinite("indicative_p_value", tension.IndicativePValue);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
