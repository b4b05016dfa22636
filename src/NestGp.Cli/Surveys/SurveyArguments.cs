using System.CommandLine;
using NestGp.Cli.Arguments;
using NestGp.Cli.Output;
using NestGp.IO.Tables;

namespace NestGp.Cli.Surveys;

/// <summary>The files that this process fits, each with its place in the whole input, and the summary's path.</summary>
internal sealed record SurveyPlan(IReadOnlyList<(int Index, string File)> Entries, string Summary);

/// <summary>The options for fitting many files.</summary>
internal sealed class SurveyArguments(Command command)
{
    private readonly Option<string> _list = command.Text(
        "--files-from", "LIST", "Fit the files named in LIST, one on each line; - for standard input.");

    private readonly Option<string> _summary = command.Text(
        "--summary", "PATH", "Write a CSV with a row for each file; by default to standard output.");

    private readonly Option<string> _shard = command.Text(
        "--shard", "I/N", "Fit every Nth file, as job I of an array that counts from 0 or from 1.");

    /// <summary>Null for a plain fit of one file.</summary>
    public SurveyPlan? Plan(ParseResult parsed, string[] files, Terminal terminal)
    {
        (string? list, string? summary, string? shard) =
            (parsed.GetValue(_list), parsed.GetValue(_summary), parsed.GetValue(_shard));
        if (files.Length < 2 && (list ?? summary ?? shard) is null)
        {
            return null;
        }

        string[] all = [.. files, .. list is null ? [] : ReadList(list, terminal)];
        if (all.Length == 0 || all.Contains("-"))
        {
            throw new InputException(
                all.Length == 0 ? "there are no files to fit" : "standard input cannot be one of many files");
        }

        (int job, int jobs) = shard is null ? (0, 1) : Shard(shard);
        Destination.Check(summary, all.Append(list));
        return new SurveyPlan([.. all.Index().Where(entry => entry.Index % jobs == job % jobs)], summary ?? "-");
    }

    private static List<string> ReadList(string list, Terminal terminal)
    {
        using Stream stream = list == "-" ? terminal.Input : TableFile.Open(list);
        return TableFile.Read(stream, list, bytes =>
            TextLines.Read(bytes).Select(line => line.Text.Trim()).Where(name => name != "").ToList());
    }

    private (int Job, int Jobs) Shard(string text) =>
        text.Split('/') is [var first, var second] && int.TryParse(first, out int job)
            && int.TryParse(second, out int jobs)
        && jobs > 0 && job >= 0 && job <= jobs
            ? (job, jobs)
            : throw Declarations.Refusal(_shard, "I/N with I from 0 to N", text);
}
