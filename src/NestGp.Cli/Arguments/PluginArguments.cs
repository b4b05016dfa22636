using System.CommandLine;

namespace NestGp.Cli.Arguments;

/// <summary>The option that brings users' own components.</summary>
internal sealed class PluginArguments(Command command)
{
    private readonly Option<string[]> _plugin = command.Repeated(
        "--plugin", "DLL", "An assembly with kernels or means of your own.");

    public IReadOnlyList<IUserComponent>? Load(ParseResult parsed) =>
        parsed.All(_plugin)?.SelectMany(Plugins.Load).ToList();
}
