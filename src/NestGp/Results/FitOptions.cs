using NestGp.Sampling;

namespace NestGp;

/// <summary>How the likelihood calls of a fit are shared between its models.</summary>
public enum FitMethod
{
    /// <summary>Takes the total evidence to the precision, and measures improbable models less well.</summary>
    Joint,

    /// <summary>A run for each model, each to the full precision, combined by their evidences.</summary>
    TwoStep,
}

/// <summary>What to fit, and how. Every member has a default.</summary>
public sealed record FitOptions
{
    /// <summary>The kernels to weigh; by default the nine of Kroupa et al. (2024).</summary>
    public IReadOnlyList<Kernel>? Kernels { get; init; }

    /// <summary>The mean functions to weigh; by default a constant.</summary>
    public IReadOnlyList<Mean>? Means { get; init; }

    /// <summary>The noise models to weigh; by default errors and scaled, or white without error bars.</summary>
    public IReadOnlyList<Noise>? Noises { get; init; }

    /// <summary>A preset for the priors that are left out, "kroupa2024"; by default they follow the data.</summary>
    public string? Priors { get; init; }

    /// <summary>
    /// The seed, which fixes every digit of the result. Without one, the fit takes that of the run under
    /// <see cref="Output"/> or else picks one, and records it in <see cref="FitResult.Seed"/>.
    /// </summary>
    public ulong? Seed { get; init; }

    /// <summary>How many threads work; by default one on each core. No result depends on it.</summary>
    public int? Threads { get; init; }

    /// <summary>
    /// The root of the files to write, such as "chains/bao". A root that holds the same run is resumed, or loaded if
    /// it is finished. Without one, nothing is written.
    /// </summary>
    public string? Output { get; init; }

    /// <summary>Whether a different run under <see cref="Output"/> is replaced rather than refused.</summary>
    public bool Overwrite { get; init; }

    /// <summary>The wanted standard error of ln Z.</summary>
    public double Precision { get; init; } = 0.05;

    /// <summary>The number of live points, which sets the error of the chain's own evidence.</summary>
    public int? LivePoints { get; init; }

    /// <summary>A limit on the time of this call. A run that reaches it returns what it has, unconverged.</summary>
    public double? MaxSeconds { get; init; }

    /// <summary>A limit on the likelihood calls. A run that reaches it returns what it has, unconverged.</summary>
    public long? MaxCalls { get; init; }

    /// <summary>One joint run, or a run for each model.</summary>
    public FitMethod Method { get; init; }

    /// <summary>Kernels and means of your own, which the model strings may then name.</summary>
    public IReadOnlyList<IUserComponent>? Components { get; init; }

    /// <summary>
    /// Parameters by name, each with a prior or a fixed number. A model string uses a name as an argument's value,
    /// and it is one parameter however many arguments use it.
    /// </summary>
    public IReadOnlyDictionary<string, Prior>? Parameters { get; init; }

    /// <summary>Write the root's JSON file alone and no chains, as a survey of many fits wants.</summary>
    internal bool ResultOnly { get; init; }

    /// <summary>Wait for a root that another process is writing, instead of refusing it.</summary>
    internal bool WaitForRoot { get; init; }

    /// <summary>Receives the calls and time of each stage of each model, for the benchmark.</summary>
    internal Action<IReadOnlyList<StageCost>>? Profile { get; init; }

    internal SamplerOptions ToSamplerOptions(ulong seed) => new()
    {
        Seed = seed,
        Threads = Threads,
        Precision = Precision,
        LivePoints = LivePoints,
        MaxSeconds = MaxSeconds,
        MaxCalls = MaxCalls,
        Profile = Profile,
        Separately = Method == FitMethod.TwoStep,
    };
}
