using NestGp;

namespace ExamplePlugin;

/// <summary>The expansion rate of a flat universe: H(z) = H₀ √(Ωₘ (1 + z)³ + 1 − Ωₘ).</summary>
public sealed class FlatLcdm : IUserMean
{
    public string Name => "lcdm";

    public IReadOnlyList<UserParameter> Parameters =>
        [new("h0", Prior.Uniform(40, 100)), new("omega_m", Prior.Uniform(0, 1))];

    public void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> x, Span<double> result)
    {
        (double h0, double matter) = (parameters[0], parameters[1]);
        for (int i = 0; i < x.Length; i++)
        {
            result[i] = h0 * Math.Sqrt((matter * Math.Pow(1 + x[i], 3)) + 1 - matter);
        }
    }
}
