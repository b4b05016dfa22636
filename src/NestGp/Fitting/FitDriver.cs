using NestGp.IO.Runs;
using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Results;
using NestGp.Sampling;

namespace NestGp.Fitting;

/// <summary>The steps of a fit: given its models, see what the output root holds, sample, and save.</summary>
internal static class FitDriver
{
    public static FitResult Fit(
        RunSetup setup, FitOptions options, IProgress<SamplerProgress>? progress, CancellationToken token)
    {
        if (options.Output is null)
        {
            return Sample(setup, null, null, progress, token);
        }

        var store = new RunStore(options);
        if (store.FindComplete(setup) is { } complete)
        {
            return complete;
        }

        using IDisposable held = store.Lock(token);
        (setup, FitResult? finished, byte[]? state) = store.Inspect(setup);
        if (finished is not null)
        {
            store.Complete(finished);
            return finished;
        }

        FitResult result = Sample(setup, state, next => store.WriteCheckpoint(setup, next), progress, token);
        store.Commit(result);
        return result;
    }

    private static FitResult Sample(
        RunSetup setup,
        byte[]? resume,
        Action<byte[]>? checkpoint,
        IProgress<SamplerProgress>? progress,
        CancellationToken token)
    {
        ModelChecks.RequireNoise(setup.Set);
        OrbitCounts.RequireRows(setup.Set);
        ModelLikelihood.CheckMemory(setup.Set, setup.Options.Threads ?? Environment.ProcessorCount);
        try
        {
            SamplerResult sampled = NestedSampler.Run(
                [.. setup.Set.Models.Select(SamplerModels.ToSamplerModel)],
                setup.Options.ToSamplerOptions(setup.Seed) with { Resume = resume, Checkpoint = checkpoint },
                progress,
                token);
            return new FitResult(Run.Of(setup, sampled));
        }
        catch (OperationCanceledException stop) when (stop.Result<SamplerResult>() is { } partial)
        {
            stop.Data[Interruption.Key] = new FitResult(Run.Interrupted(setup, partial));
            throw;
        }
    }
}
