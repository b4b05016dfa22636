using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A region in which some orbits have no peak of their own. Each of those is too small to see, or lies in one of the
/// many low peaks of the noise, nearly independently of the others. So the proposal is a product: one mixture for the
/// core, which is everything else, and one that all such orbits share, with a component for each peak.
/// </summary>
/// <param name="evaluator">The model.</param>
/// <param name="region">The region.</param>
/// <param name="layout">The model's coordinates.</param>
/// <param name="coreStart">
/// The core's posterior while those orbits are left out; empty if it has no coordinates.
/// </param>
/// <param name="spectrum">The periodogram of what the core leaves; null if the region is negligible.</param>
/// <param name="size">The number of draws that it begins with.</param>
/// <param name="random">Its stream.</param>
internal sealed class UnseenOrbits(
    Evaluator evaluator,
    Region region,
    OrbitLayout layout,
    StudentComponent[] coreStart,
    OrbitSpectrum? spectrum,
    int size,
    RandomStream random) : Exploration(evaluator.Model, region)
{
    private const int MostPeaks = 96;

    /// <summary>The least share of the orbits that are too small to see, however strong the peaks.</summary>
    private const double LeastBackground = 0.15;

    /// <summary>The least share of mirror images that is given components of its own.</summary>
    private const double LeastMirrored = 0.002;

    /// <summary>The core's start and the periodogram count as much as so many samples of the region itself.</summary>
    private const double StartWorth = 1000, SpectrumWorth = 300;

    private readonly int _core = coreStart.Length == 0 ? 0 : coreStart[0].Shape.Dimensions;
    private RandomStream _random = random;
    private WeightedPoints _samples = WeightedPoints.None;

    public override WeightedPoints Samples => _samples;

    /// <summary>Its few draws may have missed most of the peaks.</summary>
    public override double Variance => 1;

    private int Unseen => (Region.Dimensions - _core) / layout.Width;

    private StudentComponent[] FromSpectrum => field ??= OneOrbit();

    public override IEnumerable<int> Steps(double rival)
    {
        evaluator.Ledger.Begin(Stage.Tempering);
        IProposal proposal = Propose([], new RandomStream(_random.NextBits()), evaluator.Team);
        var tolerance = new Tolerance(double.NegativeInfinity, Absolute: Tempering.RoughError);
        var draws = new WeightedDraws(evaluator, Guide, proposal, tolerance, new RandomStream(_random.NextBits()));
        foreach (int calls in draws.DrawUpTo(size))
        {
            yield return calls;
        }

        _samples = draws.Samples();
    }

    public override IEnumerable<int> StartAgain() => Steps(double.NegativeInfinity);

    public override IEnumerable<(int[] Set, IProposal Factor)> Factors(
        List<(double[] Position, double Weight)> samples, int[][] sets, RandomStream stream, Team team) =>
        base.Factors(samples, [.. sets.Where(set => Array.IndexOf(layout.Order, set[0]) < _core)], stream, team)
            .Concat(OrbitFactors(samples, spectrumShare: 0.6, stream.Fork(-1), team));

    public override IProposal Propose(IReadOnlyList<WeightedDraws> pilots, RandomStream stream, Team team)
    {
        SamplePool pool = Pool(pilots);
        List<(double[] Position, double Weight)> samples = pool.Samples;
        double known = KnownSize(pilots);
        double spectrumShare = Math.Clamp(SpectrumWorth / (SpectrumWorth + (known * Unseen)), 0.3, 0.9);
        List<(int[], IProposal)> factors = [.. OrbitFactors(samples, spectrumShare, stream, team)];
        if (_core > 0)
        {
            StudentComponent[] start = Scaled(coreStart, Math.Clamp(StartWorth / (StartWorth + known), 0.1, 0.9));
            List<(double[] Position, double Weight)> core = Proposal.Along(samples, layout.Order[.._core]);
            StudentMixture joint = Proposal.Smooth(_core, core, start, stream.Fork(1), team);
            int[][] sets = layout.Part(layout.Orbits - Unseen).Model.Sets;
            factors.Add((layout.Order[.._core], Blend.Of(joint, core, sets, stream.Fork(2), team)));
        }

        // An unseen orbit that can change places with one of the core is not independent of it.
        return pool.MirroredShare > LeastMirrored
            ? Proposal.Patched(pool, new Blend(
                Proposal.Smooth(pool.Dimensions, samples, [], stream.Fork(3), team), new(factors), 0.3), stream, team)
            : new ProductProposal(factors);
    }

    private static StudentComponent[] Scaled(StudentComponent[] parts, double share) =>
        Array.ConvertAll(parts, part => part with { Share = part.Share * share });

    /// <summary>The mixture that the unseen orbits share, with the coordinates of each.</summary>
    private IEnumerable<(int[] Set, IProposal Factor)> OrbitFactors(
        List<(double[] Position, double Weight)> samples, double spectrumShare, RandomStream stream, Team team)
    {
        int[][] orbits = [.. layout.Order[_core..].Chunk(layout.Width)];
        List<(double[] Position, double Weight)> pooled =
            [.. orbits.SelectMany(orbit => Proposal.Along(samples, orbit))];
        StudentMixture each = Proposal.Smooth(layout.Width, pooled, Scaled(FromSpectrum, spectrumShare), stream, team)
            .Reweighted(pooled, trust: 0.7 * (1 - spectrumShare));
        return orbits.Select(orbit => (orbit, (IProposal)each));
    }

    /// <summary>The background and the peaks, each with about its share of the posterior of one orbit.</summary>
    private StudentComponent[] OneOrbit()
    {
        int d = layout.Width, period = layout.Order[_core];
        double[] At(double value) =>
            [.. Enumerable.Range(0, Region.Dimensions).Select(i => i == period ? value : double.NaN)];
        double ToProbit(double value) => Probit.FromCube(Guide.InRegion(At(Math.Clamp(value, 0, 1)))[period]);
        OrbitPeak[] peaks =
            [.. (spectrum?.Peaks ?? []).Where(peak => Region.Contains(At(peak.Period))).Take(MostPeaks)];

        // A disc that holds the share u of a standard normal has r² = −2 ln(1 − u), and a variance near r²/4.
        double unseen = Math.Clamp(spectrum?.UnseenShare ?? 0.3, 1e-4, 0.95);
        double[] covariance = new double[d * d];
        for (int i = 0; i < d; i++)
        {
            covariance[i * (d + 1)] = i is 1 or 2 ? Math.Min(-0.6 * Math.Log(1 - unseen), 1) : 1;
        }

        double[] shares = LogSum.Shares([Math.Log(unseen), .. peaks.Select(peak => peak.LogRatio)]);
        double background = Math.Max(shares[0], LeastBackground), rest = 1 - background;
        return
        [
            new StudentComponent(Whitening.Round(d, 0, 1).Refined(new double[d], covariance, out _), 0.85 * background),
            new StudentComponent(Whitening.Round(d, 0, 1), 0.15 * background),
            .. peaks.Select((peak, i) => new StudentComponent(
                peak.Shape(d, ToProbit, widening: 1.2),
                rest * ((0.8 * shares[i + 1] / Math.Max(1 - shares[0], 1e-300)) + (0.2 / peaks.Length)) + 1e-12)),
        ];
    }
}
