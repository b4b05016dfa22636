using NestGp;

namespace ExamplePlugin;

/// <summary>White noise averaged over a window: k(t) = A² max(0, 1 − t / width).</summary>
public sealed class Triangle : IUserKernel
{
    public string Name => "triangle";

    public IReadOnlyList<UserParameter> Parameters => [new("amplitude"), new("width")];

    public void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> lags, Span<double> result)
    {
        (double amplitude, double width) = (parameters[0], parameters[1]);
        for (int i = 0; i < lags.Length; i++)
        {
            result[i] = amplitude * amplitude * Math.Max(0, 1 - (lags[i] / width));
        }
    }
}
