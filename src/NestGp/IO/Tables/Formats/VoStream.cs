using System.Buffers.Binary;

namespace NestGp.IO.Tables;

/// <summary>The rows of a VOTable in base64. In BINARY2 each starts with a bit for every cell that is null.</summary>
internal sealed class VoStream
{
    private readonly XmlInput _xml;
    private readonly List<VoField> _fields;
    private readonly (double? Elements, int Bits)[] _sizes;
    private readonly Range[] _cells;
    private readonly int _flagBytes;
    private readonly byte[] _decoded = new byte[1 << 16], _record = new byte[TableLimits.LineBytes];
    private int _next, _end, _length;
    private bool _ended;

    public VoStream(XmlInput xml, List<VoField> fields)
    {
        (_xml, _fields, _cells) = (xml, fields, new Range[fields.Count]);
        _flagBytes = xml.Name == "BINARY2" ? (fields.Count + 7) / 8 : 0;
        string? unread = xml.Name == "FITS" ? "FITS inside XML"
            : !xml.Next("STREAM", xml.Depth) ? "missing"
            : xml["href"] != "" ? "in another file, which is not opened"
            : xml["encoding"] != "base64" ? "not in base64"
            : null;
        if (unread is not null)
        {
            throw new InputException($"the VOTable's data are {unread}; save it as TABLEDATA, BINARY or BINARY2");
        }

        _sizes = [.. fields.Select(field => (field.Elements, field.ElementBits))];
    }

    public bool FillNext(Row row, IReadOnlyList<int> columns)
    {
        if (!HasMore())
        {
            return false;
        }

        _length = 0;
        Take(_flagBytes);
        for (int i = 0; i < _sizes.Length; i++)
        {
            double elements = _sizes[i].Elements ?? BinaryPrimitives.ReadUInt32BigEndian(_record.AsSpan(Take(4)));
            _cells[i] = Take(Math.Ceiling(elements * _sizes[i].Bits / 8));
        }

        for (int i = 0; i < columns.Count; i++)
        {
            int column = columns[i];
            if (_flagBytes == 0 || (_record[column / 8] & (0x80 >> (column % 8))) == 0)
            {
                _fields[column].Fill(row, column, _record.AsSpan(_cells[column]));
            }
        }

        return _length > 0 ? true : throw new InputException("the VOTable's fields have no size");
    }

    private bool HasMore()
    {
        if (_next == _end && !_ended)
        {
            (_next, _end) = (0, _xml.ReadBase64(_decoded));
            _ended = _end == 0;
        }

        return !_ended;
    }

    /// <summary>Adds bytes to the record, and says where they lie in it.</summary>
    private Range Take(double count)
    {
        int start = _length, end = _length + count <= _record.Length
            ? _length + (int)count
            : throw new InputException(
                $"a row of the VOTable is damaged, or beyond the limit of {_record.Length >> 20} MiB");
        while (_length < end)
        {
            int part = HasMore()
                ? Math.Min(end - _length, _end - _next)
                : throw new InputException("the VOTable's binary data end within a row");
            _decoded.AsSpan(_next, part).CopyTo(_record.AsSpan(_length));
            (_next, _length) = (_next + part, _length + part);
        }

        return start..end;
    }
}
