using System.CommandLine;

namespace NestGp.Cli.Commands;

/// <summary>One of the tool's commands. It declares its options in its constructor.</summary>
internal abstract class ToolCommand(string name, string description) : Command(name, description)
{
    /// <summary>Command lines for the help, without the tool's name. The first stands for the command.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    /// <exception cref="InputException">An argument or a file cannot be used.</exception>
    public abstract void Run(ParseResult parsed, Terminal terminal);
}
