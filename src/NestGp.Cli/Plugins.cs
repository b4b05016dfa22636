using System.Reflection;
using McMaster.NETCore.Plugins;

namespace NestGp.Cli;

/// <summary>Loads users' own kernels and means from their assemblies.</summary>
internal static class Plugins
{
    /// <summary>Makes one of each public class that implements <see cref="IUserComponent"/>.</summary>
    public static List<IUserComponent> Load(string path)
    {
        if (!File.Exists(path))
        {
            throw new InputException($"cannot load the plugin '{path}': there is no such file");
        }

        try
        {
            // The plugin has its own dependencies, but our NestGp, or its interfaces would not be ours.
            Assembly assembly = PluginLoader.CreateFromAssemblyFile(Path.GetFullPath(path), [typeof(IUserComponent)])
                .LoadDefaultAssembly();
            List<IUserComponent> components =
            [
                .. assembly.GetExportedTypes()
                    .Where(type => type.IsAssignableTo(typeof(IUserComponent)) && !type.IsAbstract)
                    .Select(type => (IUserComponent)Activator.CreateInstance(type)!),
            ];
            return components.Count > 0 ? components : throw new InputException(
                $"the plugin '{path}' has no public class that implements IUserKernel or IUserMean");
        }
        catch (Exception failure) when (failure is not InputException)
        {
            string cause = failure is BadImageFormatException
                ? "it is not a .NET assembly"
                : failure.GetBaseException().Message;
            throw new InputException($"cannot load the plugin '{path}': {cause}", failure);
        }
    }
}
