using NestGp.Numerics;

namespace NestGp.Sampling;

// Learning the proposal, from pilot draws and from walkers.
internal sealed partial class RegionRun
{
    private const int MostPilots = 12;

    /// <summary>About what fitting a proposal takes, for each dimension.</summary>
    private const double SecondsOfFit = 4e-4;

    /// <summary>
    /// Pilots whose weights have more than this say too little of a posterior, and walkers join them.
    /// </summary>
    private const double WalkersSpread = 30;

    /// <summary>In fewer dimensions the pilots are enough.</summary>
    private const int WalkersDimensions = 10;

    /// <summary>What walkers may take in a survey, and in a region that holds all the probability.</summary>
    private const double SecondsOfSurvey = 1, SecondsOfWalks = 40;

    /// <summary>Beyond so many draws, when they stop no longer matters to their mean.</summary>
    private const int MostPlanned = 1 << 17;

    /// <summary>
    /// A draw this far in ln L below the evidence has no weight, and its likelihood need not be exact.
    /// </summary>
    private const double Weightless = 50;

    /// <summary>The error allowed in ln L where a region is ruled out: a tenth of that of its evidence.</summary>
    private const double NegligibleError = 0.01;

    /// <summary>Refits the proposal to pilot draws for as long as that pays, then draws from it afresh.</summary>
    private IEnumerable<int> Sharpen(Goal goal)
    {
        evaluator.Ledger.Begin(Stage.Pilot);
        int d = Region.Dimensions, stalls = 0, walks = 0;
        double size = Math.Max(goal.LeastDraws / 2, d * Math.Max(64, 5 * d)), best = double.PositiveInfinity;
        WeightedDraws? pilot = _draws;
        _spreadBeforeRefit = Draws?.Sums.Spread ?? double.PositiveInfinity;
        double Spare() => best > EasySpread && Matters(goal) ? _pilotAllowance : 0;
        double needed = pilot is null ? goal.Draws(1) : Needed(goal, pilot);

        // A pilot cannot pay for itself where the draws to come are as few.
        size = _drawsAreEarly ? Math.Max(size, 2 * pilot!.KeptCount) : size;
        bool goOn = _drawsAreEarly && _failed == FailedChecks.None
            ? needed > 2 * size
            : Matters(goal) || goal.LeastDraws > 64 * d || goal.OwnLivePoints == 0;
        IProposal? good = null;
        while (goOn)
        {
            Learn(pilot);
            pilot = NewDraws(Fit(), Tempering.RoughError);
            foreach (int calls in pilot.DrawUpTo(size))
            {
                yield return calls;
            }

            double spread = pilot.Sums.Spread;
            (_lastLogMean, _pilotsDrawn) = (pilot.Sums.LogMean, _pilotsDrawn + 1);
            (stalls, best) = (spread < 0.85 * best ? 0 : stalls + 1, Math.Min(best, spread));
            needed = Needed(goal, pilot);
            _pilotAllowance -= size;

            // A new fit would save at most about half of the draws that the scatter of the weights costs.
            if (spread < EasySpread && needed * effort.PointSeconds * spread / (1 + spread) / 2 < d * SecondsOfFit)
            {
                good = pilot.Proposal;
                break;
            }

            size = Math.Min(Math.Max(2 * size, Math.Max(needed / 32, Spare() / 10)), 16384);
            goOn = _pilotsDrawn < MostPilots && (Spare() > size || (needed > 2 * size && stalls < (best < 3 ? 1 : 3)));
            if (spread > WalkersSpread && pilot.Sums.Sum > 0 && walks++ < Walks(goal))
            {
                Learn(pilot);
                pilot = null;
                foreach (int calls in Walk())
                {
                    yield return calls;
                }
            }
        }

        Learn(pilot);
        _draws = NewDraws(good ?? Fit(), Matters(goal) || Nested is not null ? 0 : NegligibleError);
        _drawsAreEarly = goal.IsEarly;

        // The number of a hard region's final draws is fixed beforehand, from the pilots.
        double total = IsHard && Matters(goal) && !goal.IsEarly
            ? Math.Min(goal.Draws(_pilots.TakeLast(2).Average(last => last.Sums.Spread)), MostPlanned)
            : Math.Min(goal.Draws(0), Math.Max(needed / 2, goal.LeastDraws));
        _draws.MostKept = IsHard ? (int)Math.Clamp(total, WeightedDraws.UsuallyKept, MostPlanned) : _draws.MostKept;
        foreach (int calls in DrawAndJudge(total, goal))
        {
            yield return calls;
        }
    }

    /// <summary>The most walks in one round of pilots. A survey gets one only if that is cheap.</summary>
    private double Walks(Goal goal)
    {
        double seconds = Walkers.Calls(evaluator.Model) * effort.PointSeconds;
        return Region.Dimensions < WalkersDimensions || evaluator.Model.Sets.Length < 2 || goal.IsEarly ? 0
            : Math.Min(Math.Floor((goal.OwnLivePoints == 0 ? SecondsOfSurvey : goal.Share * SecondsOfWalks) / seconds),
                goal.OwnLivePoints == 0 ? 1 : 2);
    }

    private IEnumerable<int> Walk()
    {
        var walkers = new Walkers(evaluator, exploration, NextStream());
        foreach (int calls in walkers.Steps(exploration.Pool(_pilots).Samples))
        {
            yield return calls;
        }

        exploration.Walked = walkers.Samples;
    }

    private void Learn(WeightedDraws? pilot)
    {
        _pilots.AddRange(pilot is null ? [] : [pilot]);
        _pilots.RemoveRange(0, Math.Max(_pilots.Count - 3, 0));
    }

    private IProposal Fit() => exploration.Propose(_pilots, NextStream(), evaluator.Team);

    private WeightedDraws NewDraws(IProposal proposal, double error)
    {
        var tolerance = new Tolerance(exploration.Samples.LogEvidence - Weightless, MayStop: true, error);
        return new WeightedDraws(evaluator, exploration.Guide, proposal, tolerance, NextStream());
    }
}
