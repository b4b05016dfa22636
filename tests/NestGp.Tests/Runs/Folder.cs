namespace NestGp.Tests.Runs;

/// <summary>A temporary folder with one output root in it.</summary>
internal sealed class Folder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("nestgp").FullName;

    public string Root => System.IO.Path.Combine(Path, "run");

    /// <summary>Every file by its relative name, with a digest of its bytes.</summary>
    public SortedDictionary<string, string> Files() => new(
        Directory.GetFiles(Path, "*", SearchOption.AllDirectories).ToDictionary(
            file => System.IO.Path.GetRelativePath(Path, file),
            file => Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(File.ReadAllBytes(file)))),
        StringComparer.Ordinal);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
