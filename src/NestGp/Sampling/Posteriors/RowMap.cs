namespace NestGp.Sampling;

/// <summary>Maps rows of coordinates to rows of the same length, as a prior transform does.</summary>
internal delegate void RowMap(ReadOnlySpan<double> rows, Span<double> mapped);

internal static class RowMaps
{
    public static double[] Apply(this RowMap map, double[] rows)
    {
        double[] mapped = new double[rows.Length];
        map(rows, mapped);
        return mapped;
    }
}
