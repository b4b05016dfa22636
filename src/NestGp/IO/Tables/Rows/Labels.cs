namespace NestGp.IO.Tables;

/// <summary>A column's cells as labels: the distinct ones, and for each row the place of its own among them.</summary>
internal sealed class Labels(Column column, int most)
{
    private readonly Dictionary<string, int> _codes = [];

    public Column Column { get; } = column;

    public List<string> Names { get; } = [];

    /// <summary>Empty once there are more than the most labels that are of use.</summary>
    public List<int> Codes { get; } = [];

    public bool AreTooMany => Names.Count > most;

    public void Add(Row row)
    {
        if (AreTooMany)
        {
            return;
        }

        string label = row[Column.Index];
        if (!_codes.TryGetValue(label, out int code))
        {
            _codes[label] = code = Names.Count;
            Names.Add(Wording.Printable(label));
        }

        Codes.Add(code);
        if (AreTooMany)
        {
            Codes.Clear();
        }
    }
}
