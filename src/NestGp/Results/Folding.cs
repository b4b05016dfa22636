using System.Numerics.Tensors;
using NestGp.Means;
using NestGp.Means.Transits;
using NestGp.Models;
using NestGp.Solvers;

namespace NestGp.Results;

/// <summary>One planet's signal in the data, folded at its period.</summary>
/// <param name="Planet">The name of its term of the mean.</param>
/// <param name="Model">The name of the model whose best sample was used.</param>
/// <param name="Transit">True for relative flux against x from mid-transit, false for y against phase.</param>
/// <param name="Period">The period folded at.</param>
/// <param name="T0">The conjunction, at phase 0.</param>
/// <param name="Rows">The sorted rows of the data that are shown.</param>
/// <param name="Phase">Each row's place in the fold.</param>
/// <param name="Y">Each row's value, without the Gaussian process and the rest of the mean.</param>
/// <param name="Errors">Each row's error bar, if the data have any.</param>
/// <param name="CurvePhase">An even grid across the fold.</param>
/// <param name="Curve">The planet's signal there.</param>
internal sealed record Folded(
    string Planet, string Model, bool Transit, double Period, double T0, int[] Rows, double[] Phase, double[] Y,
    double[]? Errors, double[] CurvePhase, double[] Curve);

/// <summary>Folds the transits and orbits of the most probable model, at its best sample.</summary>
internal static class Folding
{
    /// <summary>A signal is folded unasked if it is more probable than not.</summary>
    public const double LeastProbability = 0.5;

    private const int CurvePoints = 400;

    /// <summary>The most probable model's transits and orbits, with the probable signals for those counted.</summary>
    public static IReadOnlyList<string> Planets(FitResult result) =>
    [
        .. result.Searches.SelectMany(view => view.Signals)
            .Where(signal => signal.Probability.Value >= LeastProbability).Select(signal => signal.Name),
        .. Terms(Best(result).Block).Where(term => !term.IsCounted).Select(term => term.FullName),
    ];

    /// <summary>Folds a term of the most probable model, or a signal at the best sample that has it.</summary>
    public static Folded Fold(FitResult result, string planet, int mostPoints)
    {
        Member best = Best(result);
        string[] terms = [.. Terms(best.Block).Select(term => term.FullName)];
        string[] known = [.. terms, .. result.Signals.Select(signal => signal.Name)];
        planet = Lookup.Find("planet", result.FullName(planet, known), known, name => name);
        if (terms.Contains(planet))
        {
            return Fold(best, TensorPrimitives.IndexOfMax(best.Posterior.LogLikelihoods.Span), planet, mostPoints);
        }

        (TermSamples orbit, int sample) = result.Signals.First(signal => signal.Name == planet).Peak.Best;
        return Fold(orbit.Member, sample, orbit.Term.FullName, mostPoints) with { Planet = planet };
    }

    private static Folded Fold(Member best, int sample, string planet, int mostPoints)
    {
        (Block block, Dataset data) = (best.Block, best.Block.Data);
        Term term = Terms(block).First(other => other.FullName == planet);
        List<Slot> slots = [.. block.Mean.Leaves.SelectMany(leaf => leaf.Slots)];
        int first = block.Mean.Leaves.TakeWhile(leaf => leaf != term).Sum(leaf => leaf.Slots.Count);
        IEnumerable<int> Places(string argument) =>
            Enumerable.Range(first, term.Slots.Count).Where(place => slots[place].Argument.Name == argument);
        bool transit = ReferenceEquals(term.Family, TransitMean.Family);

        double[] theta = best.Theta(sample).ToArray();
        double[] arguments = block.MeanArguments(best.Arguments(theta)).ToArray();
        int[] sizes = [.. Places(transit ? "radius_ratio" : "semi_amplitude")];
        double[] absent = [.. arguments.Select((value, place) => sizes.Contains(place) ? 0 : value)];
        double? Value(string argument) => Places(argument).Select(place => (double?)arguments[place]).FirstOrDefault();
        (double period, double t0) = (Value("period")!.Value, Value("t0")!.Value);
        double halfWidth = transit ? Math.Min(1.5 * TransitGeometry.Of(Value).Duration, period / 2) : period / 2;
        double Phase(int row) => Math.IEEERemainder(data.Points.X[row] - t0, period);

        // The planet's signal is what the mean loses without it; a transit's is a share of the star's flux.
        (double[] Signal, double[] Unit) Signal(Points at)
        {
            double[] with = new double[at.Count], without = new double[at.Count];
            block.Mean.Function.Evaluate(arguments, at, with);
            block.Mean.Function.Evaluate(absent, at, without);
            double[] unit = Array.ConvertAll(without, level => transit && level != 0 ? Math.Abs(level) : 1);
            return ([.. with.Select((value, i) => (transit ? 1 : 0) + (value - without[i]) / unit[i])], unit);
        }

        int[] near = [.. Enumerable.Range(0, data.Count).Where(row => Math.Abs(Phase(row)) <= halfWidth)];
        int[] rows = DataRows.Thin(near, Math.Max(2, mostPoints));
        Points own = data.Points.Select(rows);
        double[] fitted = new double[rows.Length];
        if (rows.Length == 0 || !best.Likelihood.Predict(theta, own, new Target(), fitted, new double[rows.Length], []))
        {
            throw new InputException($"No data lie near the conjunction of {planet}.");
        }

        // Groups may differ in exposure and limb darkening: the curve is that of the one with the most points.
        int typical = rows.GroupBy(row => data.Points.Groups?[row]).MaxBy(group => group.Count())!.First();
        (double[] signal, double[] unit) = Signal(own);
        double[] grid = DataRows.Grid(-halfWidth, halfWidth, CurvePoints);
        double scale = transit ? 1 : period;
        return new Folded(
            planet, best.Name, transit, period, t0, rows,
            Phase: [.. rows.Select(row => Phase(row) / scale)],
            Y: [.. rows.Select((row, i) => signal[i] + (data.Y[row] - fitted[i]) / unit[i])],
            Errors: data.Errors is null ? null : [.. rows.Select((row, i) => data.Errors[row] / unit[i])],
            CurvePhase: [.. grid.Select(phase => phase / scale)],
            Curve: Signal(DataRows.Like(data, typical, [.. grid.Select(phase => t0 + phase)])).Signal);
    }

    private static IEnumerable<Term> Terms(Block block) => block.Mean.IsCustom ? [] : block.Mean.Leaves.Where(
        leaf => ReferenceEquals(leaf.Family, TransitMean.Family) || ReferenceEquals(leaf.Family, KeplerianMean.Family));

    private static Member Best(FitResult result) => result.Shown is null
        ? throw result.NeedsSeries("A folded curve belongs")
        : result.Joint.Members[TensorPrimitives.IndexOfMax<double>(result.Joint.Probabilities)];
}
