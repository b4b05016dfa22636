using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace NestGp.Tests.Tables;

/// <summary>One small table, and the means to write it in other forms.</summary>
internal static class Samples
{
    public const string Clean = "z,H,sigma_H\n0.07,69,19.6\n0.4,-95.5,17\n1.3,1680,0.25\n";

    public static Table Read(string text, TableOptions? options = null) => Read(Encoding.UTF8.GetBytes(text), options);

    public static Table Read(byte[] bytes, TableOptions? options = null) =>
        Table.Read(new MemoryStream(bytes), options);

    public static string Refusal(string text, TableOptions? options = null) =>
        Assert.Throws<InputException>(() => Read(text, options)).Message;

    public static void AssertClean(Table table)
    {
        Assert.Equal([0.07, 0.4, 1.3], table.X.ToArray());
        Assert.Equal([69, -95.5, 1680], table.Y.ToArray());
        Assert.Equal([19.6, 17, 0.25], table.Error.ToArray());
    }

    public static byte[] Gzip(byte[] bytes, int repeats = 1)
    {
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Optimal))
        {
            for (int i = 0; i < repeats; i++)
            {
                gzip.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    /// <summary>
    /// A light curve laid out as a mission's: an image, then a table whose raw flux is twice the flux.
    /// </summary>
    public static byte[] Fits(string telescope, params (double Time, float Flux, int Quality)[] rows)
    {
        var file = new List<byte>();
        void Pad(byte filler) => file.AddRange(Enumerable.Repeat(filler, (2880 - file.Count % 2880) % 2880));
        void Header(params (string Key, object Value)[] cards)
        {
            foreach ((string key, object value) in cards)
            {
                string card = value is string text ? $"{key,-8}= '{text,-8}' / a remark" : $"{key,-8}= {value,20} / 1";
                file.AddRange(Encoding.ASCII.GetBytes(card.PadRight(80)));
            }

            file.AddRange("END"u8);
            Pad((byte)' ');
        }

        Header(("SIMPLE", 'T'), ("BITPIX", -32), ("NAXIS", 2), ("NAXIS1", 30), ("NAXIS2", 30), ("TELESCOP", telescope));
        file.AddRange(new byte[3600]);
        Pad(0);
        Header(
            ("XTENSION", "BINTABLE"), ("BITPIX", 8), ("NAXIS", 2), ("NAXIS1", 32), ("NAXIS2", rows.Length),
            ("TFIELDS", 7), ("TTYPE1", "TIME"), ("TFORM1", "D"), ("TTYPE2", "SAP_FLUX"), ("TFORM2", "E"),
            ("TTYPE3", "SAP_FLUX_ERR"), ("TFORM3", "1E"), ("TTYPE4", "PDCSAP_FLUX"), ("TFORM4", "E"),
            ("TTYPE5", "PDCSAP_FLUX_ERR"), ("TFORM5", "E"), ("TTYPE6", "QUALITY"), ("TFORM6", "J"),
            ("TTYPE7", "PIXELS"), ("TFORM7", "2I"));
        foreach ((double time, float flux, int quality) in rows)
        {
            var row = new byte[32];
            BinaryPrimitives.WriteDoubleBigEndian(row, time);
            BinaryPrimitives.WriteSingleBigEndian(row.AsSpan(8), 2 * flux);
            BinaryPrimitives.WriteSingleBigEndian(row.AsSpan(12), 0.5f);
            BinaryPrimitives.WriteSingleBigEndian(row.AsSpan(16), flux);
            BinaryPrimitives.WriteSingleBigEndian(row.AsSpan(20), 0.25f);
            BinaryPrimitives.WriteInt32BigEndian(row.AsSpan(24), quality);
            file.AddRange(row);
        }

        Pad(0);
        return [.. file];
    }
}
