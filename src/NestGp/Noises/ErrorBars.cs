using NestGp.Models;

namespace NestGp.Noises;

internal sealed class ErrorBars : GaussianNoise
{
    public static Family<NoiseModel> Family { get; } =
        new("errors", "the error bars as given", [], _ => new ErrorBars())
        {
            Formula = "C",
            Order = 1,
            ManyDimensions = true,
        };

    public override int ArgumentCount => 0;

    public override bool UsesErrors => true;

    public override (double Scale, double Added) Coefficients(ReadOnlySpan<double> arguments, int group) => (1, 0);
}
