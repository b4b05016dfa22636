using System.Xml;

namespace NestGp.IO.Tables;

/// <summary>Opens files, finds their format, and puts the file's name before whatever goes wrong with it.</summary>
internal static class TableFile
{
    public static Stream Open(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        try
        {
            // Shared for writing, since a spreadsheet or a telescope may still have the file open.
            return new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = failure switch
            {
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file",
                UnauthorizedAccessException => Directory.Exists(path) ? "it is a folder" : "permission is denied",
                _ => failure.Message,
            };
            throw new InputException(Wording.Printable($"cannot read '{path}': {cause}"), failure);
        }
    }

    public static T Read<T>(Stream stream, string name, Func<TableStream, T> read)
    {
        try
        {
            using TableStream bytes = TableStream.Open(stream);
            return read(bytes);
        }
        catch (Exception failure)
            when (failure is InputException or IOException or InvalidDataException or XmlException)
        {
            string cause = failure switch
            {
                InvalidDataException => "the gzip data are damaged or cut short",
                XmlException xml => "it is not well-formed XML, or uses entities, which are never expanded: " +
                    xml.Message[..Math.Min(xml.Message.Length, 200)],
                _ => failure.Message,
            };
            throw new InputException(Wording.Printable($"{name}: {cause}"), failure);
        }
    }

    /// <summary>Hands the table in some bytes, whatever its format, to a function that reads its rows.</summary>
    public static T ReadSheet<T>(TableStream bytes, Func<Sheet, T> read, bool isInArchive = false)
    {
        if (bytes.Start is [0x50, 0x4b, 3, 4, ..])
        {
            return isInArchive
                ? throw new InputException("it is an archive in an archive; unpack it")
                : ReadZip(bytes, read);
        }

        if (Markup.Starts(bytes.Start))
        {
            using var xml = new XmlInput(bytes);
            return read(Markup.Read(xml));
        }

        return read(FitsTable.Starts(bytes.Start) ? FitsTable.Read(bytes) : TextTable.Read(bytes));
    }

    private static T ReadZip<T>(TableStream bytes, Func<Sheet, T> read)
    {
        try
        {
            using var zip = new ZipParts(bytes);
            if (zip.Find(Workbook.Path) is not null)
            {
                return read(Worksheet.Read(zip));
            }

            using Stream only = zip.Files is [var file] ? ZipParts.Open(file) : throw new InputException(
                zip.Find("content.xml") is not null || zip.Find("xl/workbook.bin") is not null
                    ? "this is an .ods or .xlsb spreadsheet; save it as .xlsx or CSV"
                    : $"the zip archive holds {Wording.Count(zip.Files.Count, "file")}; unpack the one to read");
            using TableStream inner = TableStream.Open(only, mayBeCompressed: false);
            T result = ReadSheet(inner, read, isInArchive: true);

            // The checksum comes at the end, which FITS does not reach.
            inner.CopyTo(Stream.Null);
            return result;
        }
        catch (Exception failure) when (failure is InvalidDataException or NotSupportedException
            or ArgumentOutOfRangeException { ParamName: "offset" or "value" })
        {
            throw new InputException("the spreadsheet or zip archive is damaged or cut short", failure);
        }
    }
}
