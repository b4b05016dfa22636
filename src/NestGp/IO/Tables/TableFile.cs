namespace NestGp.IO.Tables;

/// <summary>Opens files, and puts the file's name before whatever goes wrong with it.</summary>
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
        catch (Exception failure) when (failure is InputException or IOException or InvalidDataException)
        {
            string cause = failure is InvalidDataException ? "the gzip data are damaged or cut short" : failure.Message;
            throw new InputException(Wording.Printable($"{name}: {cause}"), failure);
        }
    }
}
