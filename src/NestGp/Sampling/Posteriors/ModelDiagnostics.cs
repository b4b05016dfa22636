namespace NestGp.Sampling;

/// <summary>The checks that an evidence failed. The numbers are stored in saved runs.</summary>
[Flags]
internal enum FailedChecks
{
    None = 0,
    HeavyTail = 1,
    MethodsDisagree = 2,
    MissedPeak = 4,

    /// <summary>
    /// A limit stopped the run before the model's posterior was found: its evidence is a lower bound.
    /// </summary>
    HardlyExplored = 8,
}

/// <summary>How one model's sampling went.</summary>
/// <param name="Calls">Its likelihood calls.</param>
/// <param name="Rejected">Those among them that gave −∞ or NaN.</param>
/// <param name="Finished">False if the run was cut short.</param>
/// <param name="Failed">The checks that its evidence failed.</param>
/// <param name="ParetoShape">The tail index of its importance weights; 0 if it has none.</param>
/// <param name="InsertionPValue">The p-value of the insertion-rank test.</param>
internal sealed record ModelDiagnostics(
    long Calls, long Rejected, bool Finished, FailedChecks Failed, double ParetoShape, double InsertionPValue)
{
    /// <summary>Stored in the same number as the failed checks.</summary>
    private const int DrawnBit = 1 << 16;

    /// <summary>Whether any of its nested runs was made from importance draws.</summary>
    public bool ChainIsDrawn { get; init; }

    public static ModelDiagnostics Read(BinaryReader reader)
    {
        (long calls, long rejected, bool finished, int flags) =
            (reader.ReadInt64(), reader.ReadInt64(), reader.ReadBoolean(), reader.ReadInt32());
        var read = new ModelDiagnostics(
            calls, rejected, finished, (FailedChecks)(flags & ~DrawnBit), reader.ReadDouble(), reader.ReadDouble())
        {
            ChainIsDrawn = (flags & DrawnBit) != 0,
        };
        Binary.Require(read is { Calls: >= 0 and < 1L << 50, Rejected: >= 0, InsertionPValue: >= 0 and <= 1 }
            && read.Rejected <= read.Calls && double.IsFinite(read.ParetoShape));
        return read;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Calls);
        writer.Write(Rejected);
        writer.Write(Finished);
        writer.Write((int)Failed | (ChainIsDrawn ? DrawnBit : 0));
        writer.Write(ParetoShape);
        writer.Write(InsertionPValue);
    }
}
