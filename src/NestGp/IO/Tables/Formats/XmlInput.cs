using System.Xml;

namespace NestGp.IO.Tables;

/// <summary>
/// Reads XML in bounded memory. A document type is skipped, so no entity is expanded and nothing else is opened.
/// </summary>
internal sealed class XmlInput : IDisposable
{
    private const int MostDepth = 100, MostNodeBytes = 4 * TableLimits.LineBytes;

    private readonly Metered _bytes;
    private readonly XmlReader _reader;

    public XmlInput(Stream stream)
    {
        _bytes = new Metered(stream);
        _reader = XmlReader.Create(
            _bytes, new XmlReaderSettings { DtdProcessing = DtdProcessing.Ignore, XmlResolver = null });
    }

    /// <summary>The name of the current element, without its namespace.</summary>
    public string Name => _reader.LocalName;

    public int Depth => _reader.Depth;

    /// <summary>An attribute of the current element, whatever its namespace; empty if it is absent.</summary>
    public string this[string attribute]
    {
        get
        {
            string value = "";
            for (bool more = _reader.MoveToFirstAttribute(); more && value == ""; more = _reader.MoveToNextAttribute())
            {
                value = _reader.LocalName == attribute ? _reader.Value : "";
            }

            _reader.MoveToElement();
            return value;
        }
    }

    /// <summary>Moves to the next element below a depth; false once the element at that depth has ended.</summary>
    public bool Next(int depth = -1)
    {
        if (_reader.Depth == depth && (_reader.NodeType == XmlNodeType.EndElement || _reader.IsEmptyElement))
        {
            return false;
        }

        while (Advance() && _reader.Depth > depth)
        {
            if (_reader.NodeType == XmlNodeType.Element)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the next element of a name below a depth.</summary>
    public bool Next(string name, int depth = -1)
    {
        while (Next(depth))
        {
            if (Name == name)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The text inside the current element, at whose end it stops.</summary>
    public string Text()
    {
        string text = "";
        int parts = 0;
        for (int depth = _reader.IsEmptyElement ? -1 : Depth; depth >= 0 && Advance() && Depth > depth;)
        {
            if (_reader.NodeType is XmlNodeType.Text or XmlNodeType.CDATA or XmlNodeType.Whitespace
                or XmlNodeType.SignificantWhitespace)
            {
                text += _reader.Value;
                if (text.Length > MostNodeBytes || ++parts > 1000)
                {
                    throw TooLong();
                }
            }
        }

        return text;
    }

    /// <summary>Decodes the next bytes of the current element's base64 text; 0 at its end.</summary>
    public int ReadBase64(byte[] buffer)
    {
        _bytes.SinceNode = 0;
        return _reader.ReadElementContentAsBase64(buffer, 0, buffer.Length);
    }

    public void Dispose() => _reader.Dispose();

    private static InputException TooLong() =>
        new($"a tag or a text in its XML is longer than the limit of {MostNodeBytes >> 20} MiB");

    private bool Advance()
    {
        _bytes.SinceNode = 0;
        return _reader.Read() && (Depth <= MostDepth
            ? true
            : throw new InputException($"its XML is nested deeper than the limit of {MostDepth} levels"));
    }

    /// <summary>The parser holds a tag or a text whole, so the bytes that it asks for are counted.</summary>
    private sealed class Metered(Stream source) : ForwardStream
    {
        public int SinceNode { get; set; }

        public override int Read(Span<byte> buffer)
        {
            int count = source.Read(buffer);
            return (SinceNode += count) <= MostNodeBytes ? count : throw TooLong();
        }
    }
}
