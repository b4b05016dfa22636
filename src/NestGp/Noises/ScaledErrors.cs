using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Noises;

internal sealed class ScaledErrors(int groups) : GaussianNoise
{
    // A tenth to ten, and wider where the scatter from point to point shows that the error bars are far off.
    private static readonly Argument Factor = new("factor", @"\beta", Domain.NonNegative, data => new LogUniform(
        Math.Clamp(0.1 * data.Scatter / data.Noise, 1e-12, 0.1), Math.Clamp(3 * data.Scatter / data.Noise, 10, 1e12)))
    {
        Meaning = "The factor, one for each group.",
        Repeat = Repeat.PerGroup,
        Paper = _ => new Uniform(0, 5),
    };

    public static Family<NoiseModel> Family { get; } =
        new("scaled", "the error bars times a factor", [Factor], layout => new ScaledErrors(layout.ArgumentCount))
        {
            Formula = "factor² C",
            Order = 2,
            ManyDimensions = true,
        };

    public override int ArgumentCount => groups;

    public override bool UsesErrors => true;

    public override (double Scale, double Added) Coefficients(ReadOnlySpan<double> arguments, int group)
    {
        double factor = arguments[groups == 1 ? 0 : group];
        return (factor * factor, 0);
    }
}
