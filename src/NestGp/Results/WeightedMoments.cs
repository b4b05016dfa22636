namespace NestGp.Results;

internal static class WeightedMoments
{
    /// <summary>The mean and variance under weights that sum to 1. A value of no weight may be infinite.</summary>
    public static (double Mean, double Variance) Of(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        // Summing about a typical value keeps the digits of a time such as 2457000.3 ± 0.0001.
        double origin = values.IsEmpty ? 0 : values[System.Numerics.Tensors.TensorPrimitives.IndexOfMax(weights)];
        double shift = 0, variance = 0;
        for (int i = 0; i < values.Length; i++)
        {
            shift += weights[i] > 0 ? weights[i] * (values[i] - origin) : 0;
        }

        for (int i = 0; i < values.Length; i++)
        {
            double deviation = values[i] - origin - shift;
            variance += weights[i] > 0 ? weights[i] * deviation * deviation : 0;
        }

        return (origin + shift, variance);
    }
}
