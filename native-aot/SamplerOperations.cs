using System.Text.Json.Nodes;
using NestGp.Models.Syntax;
using NestGp.Priors;
using NestGp.Sampling;

namespace NestGp.Native;

/// <summary>The sampler alone, on a likelihood of the caller's.</summary>
internal static class SamplerOperations
{
    public static Answer Sample(Request request)
    {
        Callback likelihood = request.Handle<Callback>("likelihood");
        Distribution[] priors =
            Array.ConvertAll(request.Texts("priors") ?? throw Request.Missing("priors"), PriorReader.Parse);
        SamplerOptions options = FitOperations.Effort(request).ToSamplerOptions(request.Seed() ?? 0);
        request.Close();

        double[] Transform(ReadOnlySpan<double> cube)
        {
            double[] theta = new double[cube.Length];
            for (int i = 0; i < theta.Length; i++)
            {
                theta[i] = priors[i % priors.Length].Quantile(cube[i]);
            }

            return theta;
        }

        var model = new SamplerModel(priors.Length, (cube, values) => likelihood.Invoke(Transform(cube), [], values));
        SamplerResult result = NestedSampler.Run([model], options, request.Monitor, request.Token);
        ModelPosterior posterior = result.Models[0];
        return new Answer(new JsonObject
        {
            ["log_evidence"] = Answer.Json(result.LogEvidence),
            ["likelihood_calls"] = result.LikelihoodCalls,
            ["converged"] = result.Converged,
            ["warnings"] = Answer.Json(result.Warnings),
        })
        {
            ["samples"] = Transform(posterior.Points.Span),
            ["weights"] = posterior.Weights.ToArray(),
            ["log_likelihoods"] = posterior.LogLikelihoods.ToArray(),
        };
    }
}
