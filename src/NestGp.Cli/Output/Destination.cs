using NestGp.IO.Runs;

namespace NestGp.Cli.Output;

/// <summary>A file that the user asked for, or standard output for "-".</summary>
internal static class Destination
{
    /// <summary>Refuses before a long fit the path that would fail after it, or would replace an input.</summary>
    public static void Check(string? path, IEnumerable<string?>? inputs = null)
    {
        if (path is null or "-" || IsDevice(path))
        {
            return;
        }

        if (path.Trim() == "" || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new InputException($"cannot write '{path}': give the name of a file");
        }

        string full = Path.GetFullPath(path);
        if (inputs?.Any(input => input is { Length: > 0 } && Path.GetFullPath(input) == full) == true)
        {
            throw new InputException($"cannot write '{path}': it is an input");
        }

        AtomicFile.Guard("write", path, () =>
        {
            Directory.CreateDirectory(Path.GetDirectoryName(full)!);
            File.Create($"{full}.{Environment.ProcessId}{AtomicFile.DraftSuffix}", 1, FileOptions.DeleteOnClose)
                .Dispose();
        });
    }

    public static void Write(string path, Terminal terminal, Action<TextWriter> write)
    {
        void WriteTo(Stream stream)
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            write(writer);
        }

        if (path == "-")
        {
            write(terminal.Output);
        }
        else if (IsDevice(path))
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            WriteTo(stream);
        }
        else
        {
            AtomicFile.Write(Path.GetFullPath(path), WriteTo);
        }
    }

    /// <summary>/dev/null and a shell's /dev/fd/63 are written into; renaming a draft would replace them.</summary>
    private static bool IsDevice(string path) =>
        Path.GetDirectoryName(path) is "/dev" or "/dev/fd" or "/proc/self/fd";
}
