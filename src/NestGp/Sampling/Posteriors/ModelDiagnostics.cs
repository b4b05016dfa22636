namespace NestGp.Sampling;

/// <summary>How one model's sampling went.</summary>
/// <param name="Calls">Its likelihood calls.</param>
/// <param name="Rejected">Those among them that gave −∞ or NaN.</param>
/// <param name="Finished">False if the run was cut short.</param>
/// <param name="Doubts">The checks that its evidence failed.</param>
/// <param name="ParetoShape">The tail index of its importance weights; 0 if it has none.</param>
/// <param name="InsertionPValue">The p-value of the insertion-rank test.</param>
internal sealed record ModelDiagnostics(
    long Calls, long Rejected, bool Finished, Doubts Doubts, double ParetoShape, double InsertionPValue)
{
    public static ModelDiagnostics Read(BinaryReader reader)
    {
        var read = new ModelDiagnostics(
            reader.ReadInt64(),
            reader.ReadInt64(),
            reader.ReadBoolean(),
            (Doubts)reader.ReadInt32(),
            reader.ReadDouble(),
            reader.ReadDouble());
        Binary.Require(read is { Calls: >= 0 and < 1L << 50, Rejected: >= 0, InsertionPValue: >= 0 and <= 1 }
            && read.Rejected <= read.Calls && double.IsFinite(read.ParetoShape));
        return read;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Calls);
        writer.Write(Rejected);
        writer.Write(Finished);
        writer.Write((int)Doubts);
        writer.Write(ParetoShape);
        writer.Write(InsertionPValue);
    }
}
