using NestGp.Models;

namespace NestGp.Noises;

/// <summary>white: Σ = sigma² I.</summary>
internal sealed class WhiteNoise(int groups) : NoiseModel
{
    private static readonly Argument Sigma = new("sigma", @"\sigma", Domain.NonNegative, DefaultPriors.Sigma)
    {
        Repeat = Repeat.PerGroup,
        Paper = PaperPriors.Amplitude,
    };

    public static Family<NoiseModel> Family { get; } =
        new("white", "white noise in place of the error bars", [Sigma], layout => new WhiteNoise(layout.ArgumentCount))
        {
            ManyDimensions = true,
        };

    public override int ArgumentCount => groups;

    public override bool UsesErrors => false;

    public override (double Scale, double Added) Coefficients(ReadOnlySpan<double> arguments, int group)
    {
        double sigma = arguments[groups == 1 ? 0 : group];
        return (0, sigma * sigma);
    }
}
