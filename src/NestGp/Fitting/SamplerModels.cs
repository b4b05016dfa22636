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
        var process = new ModelLikelihood(model);
        void CubeLikelihood(ReadOnlySpan<double> cube, Span<double> result, double contour)
        {
            using var scratch = Workspace.Open();
            Span<double> theta = scratch.Doubles(cube.Length);
            model.PriorTransform(cube, theta);
            process.LogLikelihood(theta, result, contour);
        }

        return new SamplerModel(model.Free.Count, CubeLikelihood, Math.Exp(model.LogWeight))
        {
            Name = model.Name,
            Combs =
            [
                .. model.Free.Index().Where(p => p.Item.Cells is not null)
                    .Select(p => new Comb(p.Index, p.Item.Cells!.Edges))
            ],
            Cost = process.Cost,
        };
    }
}
