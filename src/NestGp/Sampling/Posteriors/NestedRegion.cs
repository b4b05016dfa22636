namespace NestGp.Sampling;

/// <summary>The nested runs of one region, as the joint chain is made from them.</summary>
internal sealed class NestedRegion
{
    private readonly Lazy<NestedRecord> _record;

    /// <param name="logMass">The logarithm of the share of the prior that the runs cover.</param>
    /// <param name="points">Gives their points when they are first needed.</param>
    public NestedRegion(double logMass, Func<IEnumerable<NestedPoint>> points) =>
        (LogMass, _record) = (logMass, new Lazy<NestedRecord>(() => new NestedRecord(points())));

    /// <summary>The logarithm of the region's share of the model's prior.</summary>
    public double LogMass { get; }

    /// <summary>The points, with positions in the model's cube, until they are mapped to its parameters.</summary>
    public NestedRecord Record => _record.Value;

    public static NestedRegion Read(BinaryReader reader, int dimensions, bool inCube)
    {
        double logMass = reader.ReadDouble();
        double[] positions = reader.ReadPoints(inCube);
        double[] logLikelihoods = reader.ReadArray(), births = reader.ReadArray();
        Binary.Require(double.IsFinite(logMass)
            && logLikelihoods.Length > 0
            && births.Length == logLikelihoods.Length
            && positions.Length == (long)births.Length * dimensions
            && logLikelihoods.Zip(births).All(point => double.IsFinite(point.First) && point.First > point.Second));
        return new NestedRegion(logMass, () => births.Select((birth, i) =>
            new NestedPoint(positions[(i * dimensions)..((i + 1) * dimensions)], logLikelihoods[i], birth)));
    }

    public NestedRegion Mapped(RowMap map) =>
        new(LogMass, () => Record.Points.Select(point => point with { Position = map.Apply(point.Position) }));

    public void Write(BinaryWriter writer)
    {
        writer.Write(LogMass);
        writer.WriteArray([.. Record.Points.SelectMany(point => point.Position)]);
        writer.WriteArray(Array.ConvertAll(Record.Points, point => point.LogLikelihood));
        writer.WriteArray(Array.ConvertAll(Record.Points, point => point.BirthContour));
    }
}
