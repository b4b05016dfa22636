namespace NestGp.IO.Runs;

/// <summary>
/// The sole right to write under a root. It is the system's lock on a file, which a killed process gives up, so a
/// lock file that is left behind means nothing.
/// </summary>
internal static class RootLock
{
    public const string Suffix = ".lock";

    // Long enough for another process to put away a small result.
    private const int PatienceMilliseconds = 1000;
    private const int PollMilliseconds = 20;

    public static IDisposable Take(string root, bool wait, CancellationToken token)
    {
        string path = root + Suffix, folder = Path.GetDirectoryName(root)!;
        AtomicFile.Guard("create the folder", folder, () => Directory.CreateDirectory(folder));
        for (long waited = 0; ; waited += PollMilliseconds)
        {
            FileStream? held = null;
            AtomicFile.Guard("write", path, () => held = TryOpen(path));
            if (held is not null)
            {
                return held;
            }

            if (!wait && waited >= PatienceMilliseconds)
            {
                throw new InputException($"Another fit is writing to {root}. Wait for it, or choose another output.");
            }

            token.ThrowIfCancellationRequested();
            Thread.Sleep(PollMilliseconds);
        }
    }

    private static FileStream? TryOpen(string path)
    {
        try
        {
            return new FileStream(
                path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException failure) when (IsHeld(failure))
        {
            return null;
        }
    }

    // EWOULDBLOCK on Linux and on the BSDs, and ERROR_SHARING_VIOLATION on Windows.
    private static bool IsHeld(IOException failure) => failure.HResult == (
        OperatingSystem.IsWindows() ? unchecked((int)0x80070020) : OperatingSystem.IsLinux() ? 11 : 35);
}
