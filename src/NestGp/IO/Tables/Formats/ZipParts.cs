using System.IO.Compression;
using System.IO.Hashing;

namespace NestGp.IO.Tables;

/// <summary>The files in a zip archive. Their sizes are held to the limits before any is inflated.</summary>
internal sealed class ZipParts : IDisposable
{
    private readonly ZipArchive _archive;

    public ZipParts(TableStream bytes)
    {
        Stream whole = bytes.Seekable();
        _archive = new ZipArchive(whole, ZipArchiveMode.Read, leaveOpen: true);
        Files = [.. _archive.Entries.Where(entry =>
            entry.Name != "" && !entry.FullName.StartsWith("__MACOSX/", StringComparison.Ordinal))];
        TableLimits.RequireSize(Files.Sum(entry => Math.Abs((double)entry.Length)), whole.Length, "zip");
    }

    public List<ZipArchiveEntry> Files { get; }

    public ZipArchiveEntry? Find(string path) =>
        Files.Find(entry => entry.FullName.Replace('\\', '/').Equals(path, StringComparison.OrdinalIgnoreCase));

    public static Stream Open(ZipArchiveEntry entry) =>
        entry.IsEncrypted ? throw new InputException("the zip archive is encrypted") : new Checked(entry);

    public void Dispose() => _archive.Dispose();

    /// <summary>ZipArchive does not compare a file with its checksum, so damage would pass for other numbers.</summary>
    private sealed class Checked(ZipArchiveEntry entry) : ForwardStream
    {
        private readonly Stream _source = entry.Open();
        private readonly Crc32 _checksum = new();
        private long _given;

        public override int Read(Span<byte> buffer)
        {
            int count = _source.Read(buffer);
            _checksum.Append(buffer[..count]);
            _given += count;
            bool ended = _given >= entry.Length || (count == 0 && !buffer.IsEmpty);
            return ended && (_given != entry.Length || _checksum.GetCurrentHashAsUInt32() != entry.Crc32)
                ? throw new InvalidDataException()
                : count;
        }

        protected override void Dispose(bool disposing)
        {
            _source.Dispose();
            base.Dispose(disposing);
        }
    }
}
