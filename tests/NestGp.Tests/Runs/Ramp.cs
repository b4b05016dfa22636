using NestGp.Tests.Results;

namespace NestGp.Tests.Runs;

/// <summary>
/// A user's mean, m = gain × slope × x, which tells of each call: a way to act in the middle of a run.
/// </summary>
internal sealed class Ramp(Action<long>? onCall = null, double gain = 1) : IUserMean
{
    private long _calls;

    public string Name => "ramp";

    public IReadOnlyList<UserParameter> Parameters => [new("slope", "uniform(-3, 3)")];

    public long Calls => _calls;

    /// <summary>A small fit of two models that both call it.</summary>
    public FitOptions Options(string? output) => Level.Options with
    {
        Kernels = ["none", "M32(uniform(0, 3), 1)"],
        Means = ["ramp"],
        Components = [this],
        LivePoints = 50,
        Output = output,
    };

    public void Evaluate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> x, Span<double> result)
    {
        long call = Interlocked.Increment(ref _calls);
        onCall?.Invoke(call);
        for (int i = 0; i < x.Length; i++)
        {
            result[i] = gain * parameters[0] * x[i];
        }
    }
}
