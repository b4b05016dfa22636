using System.Text.RegularExpressions;

namespace NestGp.Cli.Tests;

public class DocsTests : Workspace
{
    [Needs("bash")]
    public void The_examples_of_the_tool_s_page_run_in_order() => RunExamples("docs/tool.md");

    [Needs("bash")]
    public void The_examples_of_the_page_on_tables_run_in_order() => RunExamples("docs/tables.md");

    [Fact]
    public void Every_option_is_documented()
    {
        string manual = File.ReadAllText(Repository.File("docs/tool.md")) +
            File.ReadAllText(Repository.File("docs/tables.md"));
        Assert.All(Tool.Commands().SelectMany(command => command.Options), option =>
            Assert.Matches($"`{option.Name}[ `]", manual));
    }

    /// <summary>Runs the page's "sh" blocks, and compares what a "console" block shows with what it prints.</summary>
    private void RunExamples(string page)
    {
        File.Copy(Repository.File("examples/hubble/cc.csv"), PathOf("cc.csv"));
        MatchCollection blocks = Regex.Matches(
            File.ReadAllText(Repository.File(page)), "```(sh|console)\n(.*?)```", RegexOptions.Singleline);
        Assert.NotEmpty(blocks);
        foreach (Match block in blocks)
        {
            string text = block.Groups[2].Value.Replace("ExamplePlugin.dll", $"'{Plugin}'");
            if (block.Groups[1].Value == "sh")
            {
                Array.ForEach(text.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
                    RunLine(line).Succeeded());
                continue;
            }

            ILookup<bool,
                string> lines = text.Split('\n').ToLookup(line => line.StartsWith("$ ", StringComparison.Ordinal));
            Outcome outcome = Shell("exec 2>&1\n" + string.Join('\n', lines[true].Select(line => line[2..])));
            Assert.Equal(string.Join('\n', lines[false]), outcome.Output);
        }
    }

    /// <summary>A plain command runs in this process, which saves starting and compiling the tool each time.</summary>
    private Outcome RunLine(string line)
    {
        if (!line.StartsWith("nestgp ", StringComparison.Ordinal) || line.AsSpan().ContainsAny("|>"))
        {
            return Shell(line);
        }

        // No other test depends on the current folder.
        string before = Environment.CurrentDirectory;
        try
        {
            Environment.CurrentDirectory = Folder;
            return Run(line["nestgp ".Length..]);
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }
}
