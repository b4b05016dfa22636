using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Moves a population from a start s to the posterior, along p ∝ s^(1−t) (L π)^t. Each round draws from a mixture
/// that was fitted to the last rounds, and raises t as far as their weights allow (adaptive importance sampling with
/// tempering; Cappé et al. 2008). It takes far fewer calls than nested sampling, but finds only the modes near its
/// start, so it never explores a model that no global search has told of.
/// </summary>
/// <param name="evaluator">The model.</param>
/// <param name="guide">The coordinates that the probit map applies to.</param>
/// <param name="start">The distribution s.</param>
/// <param name="size">The draws of a round.</param>
/// <param name="random">Its stream.</param>
internal sealed class Tempering(Evaluator evaluator, Region guide, StudentMixture start, int size, RandomStream random)
{
    /// <summary>An error in ln L that changes nothing about where the posterior is found.</summary>
    public const double RoughError = 0.05;

    /// <summary>
    /// A round gains about two nats of compression, and no posterior of a few parameters is this deep.
    /// </summary>
    private const int MostRounds = 80;

    /// <summary>Older draws have next to no weight.</summary>
    private const int RoundsPooled = 3;

    /// <summary>
    /// The proposal is this much wider than the fit, since a shape from few samples is too thin somewhere.
    /// </summary>
    private const double Widening = 1.1;

    /// <summary>
    /// The share of a round that still comes from the start, in case the first draws missed something.
    /// </summary>
    private const double StartShare = 0.05;

    /// <summary>
    /// The share that is drawn where a quadratic fit puts the peak, and how many times t it looks ahead.
    /// </summary>
    private const double NewtonShare = 0.35, NewtonLead = 3;

    /// <summary>The share that is drawn ahead of the population, and how much of its last motion it keeps.</summary>
    private const double AheadShare = 0.2, Inertia = 0.7;

    /// <summary>
    /// The share that is drawn around a lone heavy draw, and the least width of that beside the fit's.
    /// </summary>
    private const double LoneShare = 0.4, FinestZoom = 1e-3;

    /// <summary>A few heavy weights make the effective size a poor guide, so t grows by at most this factor.</summary>
    private const double MostCooling = 5;

    /// <summary>From this t on, a population is within some tens in ln L of the mode that it will end in.</summary>
    private const double RepeatingPower = 0.2;

    /// <summary>After this many rounds a shape is too hard for so few draws, and is left to the pilots.</summary>
    private const int PatientRounds = 25;

    /// <summary>With so many sets of coordinates no one mixture fits, and the shape is left to the walkers.</summary>
    private const int ManySets = 4;

    /// <summary>A search is given up once it is sure to end this far in ln Z below another.</summary>
    private const double HopelessGap = 20;

    private readonly List<WeightedDraws> _latest = [];
    private readonly List<StudentMixture> _proposals = [];
    private readonly double[] _velocity = new double[guide.Dimensions];
    private RandomStream _random = random;
    private double _power;
    private double _zoom = 1;
    private double[]? _centre;
    private WeightedDraws? _highest;

    public StudentMixture Start => start;

    /// <summary>The distribution that each round was drawn from.</summary>
    public IReadOnlyList<StudentMixture> Proposals => _proposals;

    /// <summary>The log weights of the draws from the start.</summary>
    public double[] FirstLogWeights { get; private set; } = [];

    /// <summary>The latest rounds, and the one that reached highest, lest a lucky find be forgotten.</summary>
    public IEnumerable<WeightedDraws> LastRounds => _highest is null ? [] : _latest.Union([_highest]);

    /// <summary>False if it was given up, or ran out of rounds.</summary>
    public bool Arrived { get; private set; }

    /// <summary>The effective size that a step must leave, to measure the next shape.</summary>
    private double Needed => Math.Max(size / 5.0, Ellipsoid.LeastMembers(guide.Dimensions));

    /// <summary>Before each batch it yields the batch's calls.</summary>
    /// <param name="rival">An evidence that has been found elsewhere, as a mean over this region.</param>
    /// <param name="firstSize">The draws of the first round, which alone look at the whole start.</param>
    /// <param name="isKnown">Whether most of some samples' weight lies in a mode that has been found already.</param>
    public IEnumerable<int> Steps(double rival, int firstSize, Func<WeightedPoints, bool> isKnown)
    {
        StudentMixture proposal = start;
        double contour = evaluator.KnownLevel, lastLogEvidence = double.NegativeInfinity, lastBest = lastLogEvidence;
        for (int round = 0, roundsThere = 0; round < MostRounds; round++)
        {
            evaluator.Ledger.Begin(Stage.Tempering);
            var draws = new WeightedDraws(
                evaluator, guide, proposal, new Tolerance(contour, false, RoughError), Fork(), Math.Min(size, 64));
            foreach (int calls in draws.DrawUpTo(round == 0 ? firstSize : size))
            {
                yield return calls;
            }

            Keep(draws, proposal);
            var pool = new DrawPool([.. LastRounds]);
            bool wasThere = _power == 1;
            double[] weights = Advance(pool);
            double best = Enumerable.Range(0, pool.Count).Max(pool.LogLikelihood);
            if (best <= Evaluator.RejectedValue && round >= RoundsPooled)
            {
                break;
            }

            // It has arrived when fresh draws from a fit to the posterior itself find nothing higher.
            double logEvidence = LogSum.Of(pool.LogWeights) - Math.Log(pool.Count);
            bool steady = round == 0 || (wasThere && logEvidence - lastLogEvidence < 0.3 && best - lastBest < 2);
            roundsThere += wasThere ? 1 : 0;
            bool sampled = ClippedSize(weights) >= Needed / (round < PatientRounds ? 1 : 3)
                || (evaluator.Model.Sets.Length >= ManySets && roundsThere >= RoundsPooled);
            Arrived = _power == 1 && steady && sampled;

            // On a Gaussian peak the draws lie d/2t below the top in ln L. Four times that allows for other shapes.
            double ceiling = best + (2.0 * guide.Dimensions / _power) + (10 * Math.Min(best - lastBest, 1e3));
            bool repeats = !Arrived && _power > RepeatingPower && isKnown(pool.Samples());
            bool outdone = wasThere && round > PatientRounds / 2 && logEvidence < rival + 1;
            if (Arrived || repeats || outdone || ceiling < rival - HopelessGap)
            {
                break;
            }

            // Likelihoods need be right only in proportion to their distance below the best.
            contour = best - (5 / Math.Max(_power, 1e-3));
            (proposal, lastLogEvidence, lastBest) = (Refit(pool, weights) ?? proposal, logEvidence, best);
        }
    }

    /// <summary>
    /// The effective size if the few heaviest weights are cut to the next: a proposal's patches mend those.
    /// </summary>
    private static double ClippedSize(double[] weights)
    {
        double ceiling = weights.OrderDescending().ElementAt(Math.Min(3, weights.Length - 1));
        double[] clipped = Array.ConvertAll(weights, weight => Math.Min(weight, ceiling));
        double total = clipped.Sum();
        return total > 0.3 ? total * total * WeightedPoints.SizeOf(clipped) : 0;
    }

    private void Keep(WeightedDraws round, StudentMixture proposal)
    {
        FirstLogWeights = _proposals.Count == 0 ? [.. round.LogWeights] : FirstLogWeights;
        _highest = _highest?.Sums.LogGreatest > round.Sums.LogGreatest ? _highest : round;
        _proposals.Add(proposal);
        _latest.Add(round);
        _latest.RemoveRange(0, Math.Max(_latest.Count - RoundsPooled, 0));
    }

    private RandomStream Fork() => new(_random.NextBits());

    /// <summary>
    /// Raises t while the effective size stays enough, or falls by no more than half. Returns the weights.
    /// </summary>
    private double[] Advance(DrawPool pool)
    {
        double[] logStarts = pool.LogDensities(start), logWeights = new double[pool.Count];
        double SizeAt(double t)
        {
            for (int i = 0; i < logWeights.Length; i++)
            {
                double toStart = logStarts[i] - pool.LogProposals[i];
                logWeights[i] = (t * pool.LogWeights[i]) + ((1 - t) * toStart);
            }

            return WeightSums.Of(logWeights).EffectiveSize;
        }

        (double low, double high) = (Math.Max(_power, 1e-15), _power > 0 ? Math.Min(MostCooling * _power, 1) : 1);
        double wanted = Math.Min(Needed, SizeAt(low) / 2);
        for (low = SizeAt(1) >= Needed ? 1 : SizeAt(high) >= wanted ? high : low; high > 1.05 * low;)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = SizeAt(middle) >= wanted ? (middle, high) : (low, middle);
        }

        SizeAt(_power = low);
        return LogSum.Shares(logWeights);
    }

    private StudentMixture? Refit(DrawPool pool, double[] weights)
    {
        // The heaviest are cut to one height, so that a shape rests on enough of them.
        double[] ordered = [.. weights];
        Array.Sort(ordered);
        double ceiling = ordered[^Math.Min((int)(Needed / 2), ordered.Length)];
        if (!(ceiling > 0))
        {
            return null;
        }

        List<(double[] Position, double Weight)> samples =
            [.. pool.Positions.Zip(weights, (position, weight) => (position, Math.Min(weight / ceiling, 1)))];
        samples.RemoveAll(sample => sample.Weight < 1e-4);
        StudentComponent[] fitted = new MixtureFit(samples, Fork()).Components(evaluator.Team);
        if (fitted.Length == 0)
        {
            return null;
        }

        List<StudentComponent> scouts = [];
        if (Newton(pool) is { } peak)
        {
            scouts.Add(new StudentComponent(peak, NewtonShare));
        }

        // A lone draw far above the rest is in a peak too narrow for the fit: look around it, ever more closely.
        Whitening main = fitted.MaxBy(part => part.Share).Shape;
        _zoom = ClippedSize(weights) > 0 ? 1 : _zoom > FinestZoom ? _zoom / 2 : 0.5;
        if (_zoom < 1)
        {
            Whitening near = main.Around(pool.Positions[Array.IndexOf(weights, ordered[^1])]);
            scouts.AddRange([new(near, LoneShare / 2, _zoom), new(near, LoneShare / 2, _zoom / 4)]);
        }

        // A population that is on its way sends some draws ahead, or it would creep along a ridge.
        double total = samples.Sum(sample => sample.Weight);
        double[] centre = [.. _velocity.Select((_, i) => samples.Sum(each => each.Weight * each.Position[i]) / total)];
        for (int i = 0; i < centre.Length && _centre is not null; i++)
        {
            _velocity[i] = (Inertia * _velocity[i]) + centre[i] - _centre[i];
        }

        _centre = centre;
        scouts.Add(new StudentComponent(main.Ahead(_velocity), AheadShare));
        double rest = Math.Max(1 - StartShare - scouts.Sum(scout => scout.Share), 0.2);
        return new StudentMixture(
        [
            .. Proposal.WithWiderCopies(fitted, rest).Select(part => part with { Scale = part.Scale * Widening }),
            .. scouts,
            .. start.Components.Select(part => part with { Share = part.Share * StartShare }),
        ]);
    }

    /// <summary>
    /// The peak of L^t π for a t that is a step further on. The start plays no part, since it holds back.
    /// </summary>
    private Whitening? Newton(DrawPool pool)
    {
        double cooler = Math.Min(NewtonLead * _power, 1);
        return NewtonStep.From(pool.Positions, [.. Enumerable.Range(0, pool.Count).Select(
            i => pool.LogWeights[i] + pool.LogProposals[i] - ((1 - cooler) * pool.LogLikelihood(i)))]);
    }
}
