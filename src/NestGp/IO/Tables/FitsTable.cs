using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace NestGp.IO.Tables;

/// <summary>Reads the first binary table of a FITS file, where light curves keep their data.</summary>
internal static class FitsTable
{
    private const int BlockBytes = 2880;
    private const int CardBytes = 80;
    private const int MostHeaderBlocks = 1000;

    // The flags that lightkurve drops by default. Both missions: attitude tweak, safe mode, coarse point, Earth
    // point, desaturation, manual exclusion. Kepler and K2 also: detector anomaly, no data, thruster firing.
    private const long KeplerMask = 1 | 2 | 4 | 8 | 32 | 256 | 16384 | 65536 | 1048576;
    private const long TessMask = 1 | 2 | 4 | 8 | 32 | 128;

    public static bool Starts(ReadOnlySpan<byte> start) => start.StartsWith("SIMPLE  ="u8);

    public static Sheet Read(Stream stream)
    {
        Dictionary<string, string> primary = ReadHeader(stream), header = primary;
        while (header.GetValueOrDefault("XTENSION") != "BINTABLE")
        {
            SkipData(stream, header);
            header = ReadHeader(stream);
        }

        long rowBytes = Integer(header, "NAXIS1"), rowCount = Integer(header, "NAXIS2");
        if (rowCount > TableLimits.Rows || rowBytes > TableLimits.LineBytes)
        {
            throw new InputException(
                $"the FITS table is beyond the limit of {Wording.Count(TableLimits.Rows, "row")} " +
                $"of {TableLimits.LineBytes >> 20} MiB each");
        }

        List<Field> fields = Fields(header, rowBytes);
        var bytes = new byte[rowBytes];
        Row Next(int number, IEnumerable<int> columns)
        {
            Fill(stream, bytes);
            var cells = new string[fields.Count];
            Array.Fill(cells, "");
            foreach (int column in columns)
            {
                cells[column] = fields[column].Format(bytes);
            }

            return new Row(cells, number);
        }

        int sampled =
            (int)Math.Min(rowCount, Math.Min(TableLimits.SampleRows, TableLimits.SampleCharacters / (rowBytes + 1)));
        List<Row> sample =
            [.. Enumerable.Range(1, sampled).Select(number => Next(number, Enumerable.Range(0, fields.Count)))];
        string telescope =
            (header.GetValueOrDefault("TELESCOP") ?? primary.GetValueOrDefault("TELESCOP", "")).ToUpperInvariant();
        return new Sheet
        {
            Names = [.. fields.Select(field => field.Name)],
            Sample = sample,
            Rows = columns => sample.Concat(
                Enumerable.Range(sampled + 1, (int)rowCount - sampled).Select(number => Next(number, columns))),
            RowNoun = "row",
            QualityMask = telescope switch { "KEPLER" or "K2" => KeplerMask, "TESS" => TessMask, _ => 0 },
        };
    }

    private static Dictionary<string, string> ReadHeader(Stream stream)
    {
        var header = new Dictionary<string, string>();
        var block = new byte[BlockBytes];
        for (int blocks = 0; blocks < MostHeaderBlocks; blocks++)
        {
            if (blocks > 0)
            {
                Fill(stream, block);
            }
            else if (stream.ReadAtLeast(block, BlockBytes, throwOnEndOfStream: false) is var count and < BlockBytes)
            {
                throw new InputException(
                    count == 0 ? "the FITS file holds no binary table" : "the FITS file is cut short");
            }

            for (int start = 0; start < BlockBytes; start += CardBytes)
            {
                string card = Encoding.Latin1.GetString(block, start, CardBytes), key = card[..8].TrimEnd();
                if (key == "END")
                {
                    return header;
                }

                if (card[8] == '=')
                {
                    string value = card[9..].Trim();
                    header.TryAdd(key, (value.StartsWith('\'') ? value.Split('\'')[1] : value.Split('/')[0]).Trim());
                }
            }
        }

        throw new InputException($"a FITS header has no END within the limit of {MostHeaderBlocks} blocks");
    }

    /// <summary>The data take |BITPIX| × GCOUNT × (PCOUNT + NAXIS1 × … × NAXISn) bits, in whole blocks.</summary>
    private static void SkipData(Stream stream, Dictionary<string, string> header)
    {
        long axes = Integer(header, "NAXIS");
        double values = axes == 0 ? 0 : 1;
        for (int axis = 1; axis <= axes; axis++)
        {
            values *= Integer(header, $"NAXIS{axis}");
        }

        double bytes =
            Math.Abs(Real(header, "BITPIX", 8)) / 8 * Real(header, "GCOUNT", 1) * (Real(header, "PCOUNT", 0) + values);
        var block = new byte[BlockBytes];
        for (double skipped = 0; skipped < bytes; skipped += BlockBytes)
        {
            Fill(stream, block);
        }
    }

    private static List<Field> Fields(Dictionary<string, string> header, long rowBytes)
    {
        var fields = new List<Field>();
        long offset = 0;
        for (long i = 1, count = Integer(header, "TFIELDS"); i <= count; i++)
        {
            string form = header.GetValueOrDefault($"TFORM{i}", "");
            int digits = form.AsSpan().IndexOfAnyExceptInRange('0', '9');
            int repeat = digits is > 0 and < 9 ? int.Parse(form.AsSpan(0, digits), CultureInfo.InvariantCulture) : 1;
            char type = digits is >= 0 and < 9 ? form[digits] : '?';
            int size = type switch
            {
                'X' => (repeat + 7) / 8,
                'L' or 'B' or 'A' => repeat,
                'I' => 2 * repeat,
                'J' or 'E' => 4 * repeat,
                'K' or 'D' or 'C' or 'P' => 8 * repeat,
                'M' or 'Q' => 16 * repeat,
                _ => throw new InputException($"the FITS header is damaged: TFORM{i} is {Wording.Quote(form)}"),
            };
            fields.Add(new Field(
                Wording.Printable(header.GetValueOrDefault($"TTYPE{i}", "")), repeat == 1 || type == 'A' ? type : '?',
                (int)offset, size, Real(header, $"TSCAL{i}", 1), Real(header, $"TZERO{i}", 0),
                Real(header, $"TNULL{i}", double.NaN)));
            offset += size;
        }

        return offset == rowBytes && offset > 0
            ? fields
            : throw new InputException(
                $"the FITS header is damaged: its columns take {offset} bytes and its rows {rowBytes}");
    }

    private static void Fill(Stream stream, byte[] bytes)
    {
        if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
        {
            throw new InputException("the FITS file is cut short");
        }
    }

    private static long Integer(Dictionary<string, string> header, string key) =>
        long.TryParse(header.GetValueOrDefault(key), CultureInfo.InvariantCulture, out long value) && value >= 0
            ? value
            : throw new InputException($"the FITS header is damaged: {key} is not a count");

    private static double Real(Dictionary<string, string> header, string key, double otherwise) =>
        !header.TryGetValue(key, out string? text) ? otherwise
        : Cell.TryParsePlain(text.Replace('D', 'E'), out double value) ? value
        : throw new InputException($"the FITS header is damaged: {key} is not a number");

    private sealed record Field(string Name, char Type, int Offset, int Size, double Scale, double Zero, double Null)
    {
        /// <summary>The cell as text that reads back exactly.</summary>
        public string Format(byte[] row)
        {
            ReadOnlySpan<byte> bytes = row.AsSpan(Offset, Size);
            if (Type is not ('B' or 'I' or 'J' or 'K' or 'E' or 'D'))
            {
                return Type is 'A' or 'L' ? Encoding.Latin1.GetString(bytes).Split('\0')[0].Trim() : "(array)";
            }

            double stored = Type switch
            {
                'B' => bytes[0],
                'I' => BinaryPrimitives.ReadInt16BigEndian(bytes),
                'J' => BinaryPrimitives.ReadInt32BigEndian(bytes),
                'K' => BinaryPrimitives.ReadInt64BigEndian(bytes),
                'E' => BinaryPrimitives.ReadSingleBigEndian(bytes),
                _ => BinaryPrimitives.ReadDoubleBigEndian(bytes),
            };
            return stored == Null ? "" : (Zero + Scale * stored).ToString("R", CultureInfo.InvariantCulture);
        }
    }
}
