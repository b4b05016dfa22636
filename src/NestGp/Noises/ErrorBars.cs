using NestGp.Models;

namespace NestGp.Noises;

/// <summary>errors: Σ = C.</summary>
internal sealed class ErrorBars : NoiseModel
{
    public static Family<NoiseModel> Family { get; } =
        new("errors", "the error bars as given", [], _ => new ErrorBars()) { ManyDimensions = true };

    public override int ArgumentCount => 0;

    public override bool UsesErrors => true;

    public override (double Scale, double Added) Coefficients(ReadOnlySpan<double> arguments, int group) => (1, 0);
}
