using NestGp.Models;

namespace NestGp.Noises;

internal sealed class WhiteNoise(int groups) : GaussianNoise
{
    private static readonly Argument Sigma = new("sigma", @"\sigma", Domain.NonNegative, DefaultPriors.Sigma)
    {
        Meaning = "The standard deviation, one for each group.",
        Repeat = Repeat.PerGroup,
        Paper = PaperPriors.Amplitude,
    };

    public static Family<NoiseModel> Family { get; } =
        new("white", "white noise in place of the error bars", [Sigma], layout => new WhiteNoise(layout.ArgumentCount))
        {
            Formula = "sigma² I",
            Order = 3,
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
