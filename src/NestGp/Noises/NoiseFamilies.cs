using NestGp.Models;

namespace NestGp.Noises;

/// <summary>The noise models that model strings may name.</summary>
internal static class NoiseFamilies
{
    public static IReadOnlyList<Family<NoiseModel>> All { get; } =
        [ErrorBars.Family, ScaledErrors.Family, WhiteNoise.Family, Jitter.Family];
}
