using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace NestGp.Cli.Tests;

/// <summary>What a command printed, and its exit status.</summary>
public sealed record Outcome(int Status, string Output, string Error)
{
    public JsonElement Json => JsonDocument.Parse(Succeeded().Output).RootElement;

    public List<Dictionary<string, string>> Csv => ParseCsv(Succeeded().Output);

    public static List<Dictionary<string, string>> ParseCsv(string text)
    {
        using var parser =
            new Microsoft.VisualBasic.FileIO.TextFieldParser(new StringReader(text)) { Delimiters = [","] };
        string[] header = parser.ReadFields()!;
        var rows = new List<Dictionary<string, string>>();
        while (parser.ReadFields() is { } cells)
        {
            Assert.Equal(header.Length, cells.Length);
            rows.Add(header.Zip(cells).ToDictionary());
        }

        return rows;
    }

    public Outcome Succeeded()
    {
        Assert.True(Status == 0, $"exit {Status}: {Error}");
        return this;
    }

    public void AssertRefused(string cause)
    {
        Assert.True(Status == 2, $"exit {Status}: {Error}");
        Assert.Contains(cause, Assert.Single(Error.Split('\n', StringSplitOptions.RemoveEmptyEntries)));
    }
}

/// <summary>A scratch folder in which a test runs the tool. In a command, "~" stands for the folder.</summary>
public abstract partial class Workspace : IDisposable
{
    /// <summary>A model whose evidence and posterior have closed forms: a constant under a normal prior.</summary>
    protected const string Level = "--kernel none --mean 'constant(level=normal(0, 10))' --noise errors";

    protected Workspace()
    {
        Write("three.csv", "x,y,err\n0,1,1\n1,2,1\n2,3,1\n");
        File.Copy(Repository.File("examples/hubble/bao.csv"), PathOf("bao.csv"));
    }

    /// <summary>The example plugin, from the folder beside the tests' own.</summary>
    protected static string Plugin => Path.Combine(
        AppContext.BaseDirectory.Replace("NestGp.Cli.Tests", "ExamplePlugin"), "ExamplePlugin.dll");

    protected static string ToolAssembly => typeof(Tool).Assembly.Location;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("nestgp").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    protected static double Number(JsonElement json, params object[] path) =>
        path.Aggregate(json, (inner, step) => step is int i ? inner[i] : inner.GetProperty((string)step)).GetDouble();

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected void Write(string name, string text) => File.WriteAllText(PathOf(name), text);

    protected Outcome Run(string command, string input = "", CancellationToken token = default)
    {
        string[] words =
        [
            .. Word().Matches(command)
                .Select(word => word.Groups["text"].Value.Replace("~", Folder + Path.DirectorySeparatorChar)),
        ];
        StringWriter output = new() { NewLine = "\n" }, error = new() { NewLine = "\n" };
        int status = Tool.Run(words,
            new Terminal(new MemoryStream(Encoding.UTF8.GetBytes(input)), output, error) { Cancellation = token });
        return new Outcome(status, output.ToString(), error.ToString());
    }

    /// <summary>Starts a program in the folder, with all three streams piped.</summary>
    protected Process Start(string program, params string[] arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;

    protected static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync(),
                error = process.StandardError.ReadToEndAsync();
            if (!process.WaitForExit(TimeSpan.FromMinutes(3)))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not end");
            }

            return new Outcome(process.ExitCode, output.Result, error.Result);
        }
    }

    /// <summary>Runs a bash script in which nestgp is the tool as built.</summary>
    protected Outcome Shell(string script) =>
        Finish(Start("bash", "-c", $"set -eo pipefail; nestgp() {{ dotnet '{ToolAssembly}' \"$@\"; }}\n{script}"));

    [GeneratedRegex("'(?<text>[^']*)'|\"(?<text>[^\"]*)\"|(?<text>\\S+)")]
    private static partial Regex Word();
}

/// <summary>A test that is skipped where none of the given programs is installed.</summary>
public sealed class NeedsAttribute : FactAttribute
{
    public NeedsAttribute(params string[] programs) =>
        Skip = Find(programs) is null ? $"{programs[0]} is not on the PATH" : null;

    public static string? Find(params string[] programs) => Environment.GetEnvironmentVariable("PATH")!
        .Split(Path.PathSeparator).SelectMany(folder => programs.Select(name => Path.Combine(folder, name)))
        .FirstOrDefault(File.Exists);
}
