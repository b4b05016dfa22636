namespace NestGp.Cli;

/// <summary>Takes the place of the .NET tool's loader of plugins, since native code cannot load an assembly.</summary>
internal static class Plugins
{
    public static List<IUserComponent> Load(string path) => throw new InputException(
        $"cannot load the plugin '{path}': the nestgp command that comes with pip has no .NET to run it. "
        + "Use the .NET tool, which is the package NestGp.Cli, or write the kernel or mean in Python");
}
