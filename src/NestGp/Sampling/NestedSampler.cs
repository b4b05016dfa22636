using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Transdimensional nested sampling over any set of likelihoods. A point carries its model and that model's own unit
/// cube, so the work grows with the dimension of one model and not with that of all.
/// </summary>
public static class NestedSampler
{
    /// <summary>Rounds end when nothing is left to do. This only stops goals that chase each other.</summary>
    private const int MostRounds = 20;

    /// <summary>Computes the evidence, probability and posterior of each model.</summary>
    /// <param name="models">The models to weigh.</param>
    /// <param name="options">The seed, precision and limits.</param>
    /// <param name="progress">Told how far the run is, from any thread.</param>
    /// <param name="cancellationToken">Stops the run.</param>
    /// <exception cref="InputException">
    /// An option is out of range, or every point of every model was rejected.
    /// </exception>
    public static SamplerResult Run(
        IReadOnlyList<SamplerModel> models,
        SamplerOptions? options = null,
        IProgress<SamplerProgress>? progress = null,
        CancellationToken cancellationToken = default)
    {
        options ??= new SamplerOptions();
        return SamplerResult.Combine(Sample(models, options, progress, cancellationToken), models, options);
    }

    /// <summary>The run itself, which does not mind if no model has any evidence.</summary>
    internal static ModelPosterior[] Sample(
        IReadOnlyList<SamplerModel> models,
        SamplerOptions options,
        IProgress<SamplerProgress>? progress,
        CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(models);
        options.Validate();
        if (models.Count == 0)
        {
            throw new InputException("The sampler needs at least one model.");
        }

        using var supervisor = new Supervisor(options, progress, cancellationToken);
        ModelRun[] runs = [.. models.Select((model, i) =>
            new ModelRun(model, supervisor, options, new RandomStream(options.Seed).Fork(options.FirstModel + i)))];
        var scheduler = new Scheduler(runs, supervisor, options);
        bool finished = false;
        try
        {
            finished = Explore(runs, scheduler, options) && Improve(runs, scheduler, options);
        }
        catch (TimeIsUpException)
        {
            // What the models had before their last batch is returned below.
        }
        catch (OperationCanceledException)
        {
            supervisor.Checkpoint();
            throw;
        }

        if (!finished)
        {
            supervisor.Checkpoint();
        }

        ModelPosterior[] posteriors = new ModelPosterior[runs.Length];
        supervisor.Team.For(runs.Length, i => posteriors[i] = runs[i].Posterior(finished));
        progress?.Report(new SamplerProgress(1, scheduler.Calls));
        return posteriors;
    }

    private static bool Explore(ModelRun[] runs, Scheduler scheduler, SamplerOptions options)
    {
        double total = runs.Sum(run => run.Evaluator.Model.Weight);
        double Share(ModelRun run) => options.Separately ? 1 : run.Evaluator.Model.Weight / total;
        double later = (3000.0 * runs.Length) + (runs.Sum(Share) / (options.Precision * options.Precision));
        return scheduler.Run(run => run.Explore(Share(run)), run => run.ExploringCalls(Share(run)), later);
    }

    /// <summary>
    /// Sets goals from the probabilities so far and works towards them, until they ask for nothing more.
    /// </summary>
    private static bool Improve(ModelRun[] runs, Scheduler scheduler, SamplerOptions options)
    {
        ModelRun[][] groups = options.Separately ? [.. runs.Chunk(1)] : [runs];
        long before = -1;
        for (int round = 0; round < MostRounds && scheduler.Calls > before; round++)
        {
            before = scheduler.Calls;
            Dictionary<RegionRun, Goal> goals =
                groups.SelectMany(group => Allocation.Goals(group, options)).ToDictionary();
            if (!scheduler.Run(
                run => run.Regions.SelectMany(region => region.Improve(goals[region])),
                run => run.Regions.Sum(region => region.CallsLeft(goals[region])),
                0))
            {
                return false;
            }
        }

        return true;
    }
}
