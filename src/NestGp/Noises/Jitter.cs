using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Noises;

internal sealed class Jitter(int groups) : GaussianNoise
{
    public static Argument Sigma { get; } =
        new("sigma", @"\sigma", Domain.NonNegative, data => new LogUniform(data.Faint, 10 * data.ResidualSpread))
        {
            Meaning = "The added standard deviation, one for each group.",
            Repeat = Repeat.PerGroup,
            Limits = Edges.Lower,
            Paper = PaperPriors.Amplitude,
        };

    public static Family<NoiseModel> Family { get; } =
        new("jitter", "white noise added to the error bars", [Sigma], layout => new Jitter(layout.ArgumentCount))
        {
            Formula = "C + sigma² I",
            Order = 4,
            ManyDimensions = true,
        };

    public override int ArgumentCount => groups;

    public override bool UsesErrors => true;

    public override (double Scale, double Added) Coefficients(ReadOnlySpan<double> arguments, int group)
    {
        double sigma = arguments[groups == 1 ? 0 : group];
        return (1, sigma * sigma);
    }
}
