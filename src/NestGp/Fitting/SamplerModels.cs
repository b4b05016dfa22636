using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Sampling;

namespace NestGp.Fitting;

/// <summary>Presents a model to the sampler, which knows only likelihoods over unit cubes.</summary>
internal static class SamplerModels
{
    public static SamplerModel ToSamplerModel(this Model model)
    {
        var likelihood = new ModelLikelihood(model);
        void CubeLikelihood(ReadOnlySpan<double> cube, Span<double> result, Tolerance tolerance)
        {
            using var scratch = Workspace.Open();
            Span<double> theta = scratch.Doubles(cube.Length);
            model.PriorTransform(cube, theta);
            likelihood.LogLikelihood(theta, result, tolerance);
        }

        return new SamplerModel(model.Free.Count, CubeLikelihood, Math.Exp(model.LogWeight))
        {
            Name = model.Name,
            Combs =
            [
                .. model.Free.Index().Where(p => p.Item.Cells is not null)
                    .Select(p => new Comb(p.Index, p.Item.Cells!.Edges))
            ],
            Coordinates = [.. model.Free.Select(parameter => Describe(model, parameter))],
            Linear = new LinearPart(likelihood.Integrated, likelihood.DrawLinear),
            Cost = likelihood.Cost,
        };
    }

    /// <summary>
    /// Parameters are alike if they fill arguments of one name, in one part of the model, with one prior.
    /// </summary>
    private static Coordinate Describe(Model model, Parameter parameter)
    {
        bool Has(Component component) => component.Free.Any(free => free.Name == parameter.Name);
        Describes part = model.Blocks.Any(block => Has(block.Mean)) ? Describes.Signal
            : model.Blocks.Any(block => Has(block.Kernel)) ? Describes.Process
            : Describes.Noise;
        string argument = parameter.Name[(parameter.Name.IndexOf('_') + 1)..];
        return new Coordinate(parameter.Name, $"{part} {argument} {parameter.Prior}", part);
    }
}
