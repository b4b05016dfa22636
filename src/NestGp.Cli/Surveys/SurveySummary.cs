using System.Text;
using NestGp.Cli.Output;
using NestGp.Fitting;

namespace NestGp.Cli.Surveys;

/// <summary>
/// The summary CSV. Its header is known only at the end, since each file's groups and error bars decide its
/// parameters, so rows wait in a temporary file and memory does not grow with them.
/// </summary>
internal sealed class SurveySummary(int count) : IDisposable
{
    private readonly FileStream _spool = new(
        Path.GetTempFileName(), FileMode.Open, FileAccess.ReadWrite, FileShare.None, 1 << 16,
            FileOptions.DeleteOnClose);

    private readonly long?[] _offsets = new long?[count];

    public void Add(int place, SurveyRow row)
    {
        lock (_offsets)
        {
            _offsets[place] = _spool.Position;
            using var writer = new BinaryWriter(_spool, Encoding.UTF8, leaveOpen: true);
            writer.Write(row.Cells.Count);
            foreach ((string name, string cell) in row.Cells)
            {
                writer.Write(name);
                writer.Write(cell);
            }
        }
    }

    /// <summary>Rows and columns come in the order of the input, whichever fit finished first.</summary>
    public void Write(TextWriter writer)
    {
        string[] header = [.. SurveyRules.Columns.Concat(Rows().SelectMany(row => row.Keys)).Distinct()];
        Csv.WriteRow(writer, header.Select(Csv.Text));
        foreach (OrderedDictionary<string, string> row in Rows())
        {
            Csv.WriteRow(writer, header.Select(name => row.GetValueOrDefault(name, "")));
        }
    }

    public void Dispose() => _spool.Dispose();

    private IEnumerable<OrderedDictionary<string, string>> Rows()
    {
        using var reader = new BinaryReader(_spool, Encoding.UTF8, leaveOpen: true);
        foreach (long offset in _offsets.OfType<long>())
        {
            _spool.Position = offset;
            yield return new(Enumerable.Range(0, reader.ReadInt32())
                .Select(_ => KeyValuePair.Create(reader.ReadString(), reader.ReadString())));
        }
    }
}
