using System.IO.Compression;

namespace NestGp.IO.Tables;

/// <summary>The bytes of a table, decompressed and held to the limits. Its start can be seen beforehand.</summary>
internal sealed class TableStream : ForwardStream
{
    private readonly Stream _source;
    private readonly TableStream? _compressed;
    private readonly byte[] _start;
    private long _consumed;

    private TableStream(Stream source, TableStream? compressed)
    {
        _source = source;
        _compressed = compressed;
        Span<byte> first = stackalloc byte[256];
        _start = first[..source.ReadAtLeast(first, first.Length, throwOnEndOfStream: false)].ToArray();
    }

    public ReadOnlySpan<byte> Start => _start;

    /// <summary>Recognises the content by its first bytes, whatever the file is called.</summary>
    public static TableStream Open(Stream source, bool mayBeCompressed = true)
    {
        var stream = new TableStream(source, null);
        if (mayBeCompressed && stream.Start is [0x1f, 0x8b, ..])
        {
            stream = new TableStream(new GZipStream(new Padded(stream), CompressionMode.Decompress), stream);
        }

        string? other = stream.Start switch
        {
            [0xd0, 0xcf, 0x11, 0xe0, ..] => "an .xls or encrypted spreadsheet; save it as .xlsx or CSV",
            [0x42, 0x5a, 0x68, _, 0x31, 0x41, ..] or [0xfd, 0x37, 0x7a, ..] or [0x1f, 0x8b, ..]
                or [0x28, 0xb5, 0x2f, 0xfd, ..] => "compressed data; decompress it first",
            [0x89, 0x48, 0x44, 0x46, ..] => "HDF5, which nestgp reads only in Python; convert it there with " +
                "astropy.table.Table.read(FILE).write('table.ecsv') or pandas.read_hdf(FILE).to_csv('table.csv')",
            [0x93, 0x4e, 0x55, 0x4d, ..] =>
                "a NumPy array; convert it with numpy.savetxt('table.txt', numpy.load(FILE))",
            [0x50, 0x41, 0x52, 0x31, 0x15, ..] => "Parquet, which nestgp reads only in Python; convert it there with " +
                "pandas.read_parquet(FILE).to_csv('table.csv')",
            _ => null,
        };
        return other is null ? stream : throw new InputException($"this is {other}");
    }

    /// <summary>The same bytes as a stream to seek in, for a zip archive. Nothing may have been read yet.</summary>
    public Stream Seekable()
    {
        if (_source.CanSeek && _source.Position == _start.Length)
        {
            return _source;
        }

        var copy = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int count; (count = Read(buffer)) > 0;)
        {
            copy.Write(buffer, 0, _consumed <= TableLimits.HeldBytes ? count : throw new InputException(
                $"a zip archive that is no plain file is beyond the limit of {TableLimits.HeldBytes >> 20} MiB"));
        }

        return copy;
    }

    public override int Read(Span<byte> buffer)
    {
        int count;
        if (_consumed < _start.Length)
        {
            count = Math.Min(buffer.Length, _start.Length - (int)_consumed);
            _start.AsSpan((int)_consumed, count).CopyTo(buffer);
        }
        else
        {
            count = _source.Read(buffer);
        }

        _consumed += count;
        TableLimits.RequireSize(_consumed, (_compressed ?? this)._consumed, "gzip");
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && _compressed is not null)
        {
            _source.Dispose();
        }

        base.Dispose(disposing);
    }

    /// <summary>
    /// GZipStream takes a file that was cut short for a shorter table. So zeros follow the file: a complete one
    /// stops at them, and an incomplete one fails on them or asks for more.
    /// </summary>
    private sealed class Padded(Stream source) : ForwardStream
    {
        private bool _ended;

        public override int Read(Span<byte> buffer)
        {
            if (_ended)
            {
                throw new InvalidDataException();
            }

            int count = source.Read(buffer);
            if (count == 0)
            {
                _ended = true;
                count = Math.Min(2, buffer.Length);
                buffer[..count].Clear();
            }

            return count;
        }
    }
}
