namespace NestGp;

/// <summary>One of the three choices that make a model.</summary>
public enum ModelPart
{
    /// <summary>The covariance function.</summary>
    Kernel,

    /// <summary>The mean function.</summary>
    Mean,

    /// <summary>The noise model.</summary>
    Noise,
}

/// <summary>What a fit found for one kernel, mean and noise.</summary>
public sealed record ModelResult
{
    internal ModelResult()
    {
    }

    /// <summary>The kernel's name.</summary>
    public required string Kernel { get; init; }

    /// <summary>The mean function's name.</summary>
    public required string Mean { get; init; }

    /// <summary>The noise model's name.</summary>
    public required string Noise { get; init; }

    /// <summary>
    /// The name of each of its choices, by the column of samples that indexes it, such as "kernel" or "rv_response".
    /// </summary>
    public required IReadOnlyDictionary<string, string> Choices { get; init; }

    /// <summary>
    /// The model's own ln Z = ⟨ln L⟩ − D_KL. It is −∞ if every point was rejected; the model then has no posterior,
    /// and its other statistics are those of a point: ⟨ln L⟩ = −∞ and D_KL = d_B = 0.
    /// </summary>
    public Estimate LogEvidence { get; init; }

    /// <summary>The model's posterior probability.</summary>
    public Estimate Probability { get; init; }

    /// <summary>The model's prior probability.</summary>
    public double PriorProbability { get; init; }

    /// <summary>⟨ln L⟩ over the model's posterior: how well it fits.</summary>
    public Estimate MeanLogLikelihood { get; init; }

    /// <summary>D_KL from the model's prior to its posterior, in nats: its Occam penalty.</summary>
    public Estimate KlDivergence { get; init; }

    /// <summary>d_B = 2 Var(ln L): about how many of its parameters the data constrain.</summary>
    public Estimate Dimensionality { get; init; }

    /// <summary>How many independent draws the model's weighted samples are worth.</summary>
    public double EffectiveSampleSize { get; init; }

    /// <summary>
    /// Whether the run stopped before the model's posterior was found. Its evidence may then be far too low, and it has
    /// no probability unless it is decisively ahead of the explored models even so.
    /// </summary>
    public bool HardlyExplored { get; init; }

    /// <summary>The names of its free parameters.</summary>
    public required IReadOnlyList<string> ParameterNames { get; init; }

    /// <summary>The three names, the evidence and the probability.</summary>
    public override string ToString() => Results.Unexplored.Mark(
        $"{Kernel} / {Mean} / {Noise}: ln Z = {LogEvidence}, p = {Probability}", HardlyExplored);
}
