namespace NestGp.Sampling;

/// <summary>
/// How large a model's populations are. Sizes follow its dimension, the options and the cost of a call, which comes
/// from a formula and never from a clock: where calls are cheap, more care costs next to nothing.
/// </summary>
internal sealed class Effort(MarginalModel model, SamplerOptions options)
{
    /// <summary>The sampler's own work for each point and dimension, roughly.</summary>
    private const double OverheadSeconds = 1.5e-7;

    /// <summary>A model that nested sampling can explore in this time has no need of hints.</summary>
    private const double SecondsOfCheapRun = 0.012;

    /// <summary>A nested run that would take longer than this is rough, or is left out.</summary>
    private const double SecondsOfDearRun = 1, SecondsOfNeedlessRun = 0.05;

    /// <summary>Nested sampling needs few calls for so many coordinates.</summary>
    private const int FewDimensions = 4;

    /// <summary>What the chain of the most probable model may take by default.</summary>
    private const double SecondsOfChain = 0.25;

    /// <summary>What a round of tempering may take before it is kept to the least size.</summary>
    private const double SecondsOfRound = 2e-3;

    /// <summary>The rounds of a search from the prior: a few, and more for each coordinate to be compressed.</summary>
    private int Rounds => 3 + (2 * model.Dimensions);

    /// <summary>
    /// Whether the model is put together from others (<see cref="Sharing.Combines"/>), and needs little.
    /// </summary>
    public bool Combines { get; set; }

    /// <summary>Rough seconds for a point, with the sampler's own work.</summary>
    public double PointSeconds => model.Cost + (OverheadSeconds * model.Dimensions);

    /// <summary>The live points of a nested run that explores, however improbable its region looks.</summary>
    public int Floor => IsRough ? (int)Math.Max(0.6 * UsualFloor, 6 * model.Dimensions) : UsualFloor;

    /// <summary>
    /// Whether nested sampling is so dear that it only finds the posterior, with fewer points and shorter chains.
    /// </summary>
    public bool IsRough =>
        model.CompletionLength > 0 && UsualFloor * CallsPerLivePoint * PointSeconds > SecondsOfDearRun;

    /// <summary>
    /// Whether a search from the prior is left to tempering: most coordinates are the noise's or a linear mean's, which
    /// hide no mode, but make nested sampling slow.
    /// </summary>
    public bool IsTemperedFromPrior =>
        model.IsPlain && model.Dimensions > FewDimensions && NestedSeconds > SecondsOfNeedlessRun * Math.Max(Scale, 1);

    /// <summary>
    /// The live points of the chain if the model holds all the probability. They serve the chain alone, so by default
    /// a model whose calls are dear gets fewer.
    /// </summary>
    public double LivePoints => options.LivePoints
        ?? Scale * Math.Clamp(SecondsOfChain / (CallsPerLivePoint * model.Cost), 100, SamplerOptions.DefaultLivePoints);

    /// <summary>
    /// The share of those that a chain made from draws has on its way to the posterior. Its evidence is that of the
    /// draws however few they are, so by default it has a third.
    /// </summary>
    public double PathShare => options.LivePoints is null ? 1 / 3.0 : 1;

    /// <summary>The live points of such a chain in the posterior's bulk, where they cost no further calls.</summary>
    public int BulkLivePoints => options.LivePoints ?? SamplerOptions.DefaultLivePoints;

    /// <summary>The live points of the model's own chain, however improbable it is.</summary>
    public double ChainFloor =>
        Math.Max(Scale, 1) * Math.Clamp(SecondsOfRound / (4 * PointSeconds), 16, Combines ? 16 : 64);

    /// <summary>
    /// The draws of a round of tempering: enough to measure a covariance, and up to three times that.
    /// </summary>
    public int RoundSize =>
        16 * (int)Math.Ceiling(
            Math.Max(Scale, 1) * Math.Clamp(
                SecondsOfRound / PointSeconds, LeastRound, (Combines ? 1 : 3) * LeastRound) / 16);

    public double NestedSeconds => Floor * CallsPerLivePoint * PointSeconds;

    /// <summary>For one tempered search from the prior.</summary>
    public double TemperingSeconds => Rounds * RoundSize * PointSeconds;

    public bool IsCheapToNest => NestedSeconds < SecondsOfCheapRun * Math.Max(Scale, 1);

    /// <summary>For one pass over the cells of every comb.</summary>
    public double SweepSeconds => model.Combs.Where(comb => !comb.IsCorner).Sum(comb => comb.Edges.Length) * model.Cost;

    /// <summary>
    /// Sizes follow the live points asked for, or else a loose precision, down to what a bound needs.
    /// </summary>
    private double Scale => Math.Max(
        (double?)options.LivePoints / SamplerOptions.DefaultLivePoints ?? Math.Min(0.075 / options.Precision, 1), 0.5);

    private int UsualFloor => (int)Math.Max(NestedFloor(model.Dimensions) * Scale, 6 * model.Dimensions);

    private int LeastRound => Math.Max(model.Dimensions * Math.Max(24, 3 * (model.Dimensions - 2)), 64);

    /// <summary>
    /// A guess: the depth of a run and the calls for each of its points both grow with the dimension.
    /// </summary>
    private double CallsPerLivePoint =>
        (4 + (2.0 * model.Dimensions)) * (1 + (0.3 * model.Dimensions * model.Dimensions));

    /// <summary>The live points that find the modes of a few parameters, at the default settings.</summary>
    public static int NestedFloor(int dimensions) => Math.Max(64, 10 * dimensions);
}
