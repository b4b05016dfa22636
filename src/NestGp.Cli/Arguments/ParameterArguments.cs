using System.CommandLine;

namespace NestGp.Cli.Arguments;

/// <summary>The option that declares named parameters.</summary>
internal sealed class ParameterArguments(Command command)
{
    public Option<string[]> Option { get; } = command.Repeated(
        "--parameter", "NAME=PRIOR", "A parameter that models use by name, such as \"P=normal(9.6, 0.1)\".");

    public Dictionary<string, Prior>? Read(ParseResult parsed) => parsed.Pairs(Option, text => new Prior(text));
}
