using NestGp.Models;
using NestGp.Results;

namespace NestGp.Figures;

/// <summary>What brings instruments together in one figure: each one's level is taken off, or divided out.</summary>
/// <param name="Values">The posterior mean of each group's level.</param>
/// <param name="Multiply">Whether they are baselines, which multiply the mean.</param>
internal sealed record Levels(double[] Values, bool Multiply)
{
    /// <summary>A model that is less probable changes no figure.</summary>
    public const double LeastProbability = 1e-4;

    /// <summary>Null unless the most probable model gives each group a level of its own.</summary>
    public static Levels? Of(FitResult result)
    {
        JointPosterior joint = result.Joint;
        IReadOnlyList<string> labels = result.Data.GroupLabels;
        if (labels.Count < 2 || Find(Folding.Best(result), labels[0]) is not var (_, leading))
        {
            return null;
        }

        bool multiply = leading.Argument.Role == Role.Baseline;
        double Level(string label)
        {
            (double Weight, double Mean)[] parts =
            [
                .. from model in joint.Members.Zip(joint.Probabilities)
                   where model.Second > LeastProbability
                   let found = Find(model.First, label)
                   where found is not null
                   select (model.Second, WeightedMoments.Of(
                       found.Value.Term.Values(found.Value.Slot), model.First.Posterior.Weights.Span).Mean),
            ];
            return parts.Sum(part => part.Weight * part.Mean) / parts.Sum(part => part.Weight);
        }

        double[] values = [.. labels.Select(Level)];
        return values.All(value => double.IsFinite(value) && (value > 0 || !multiply)) ? new(values, multiply) : null;
    }

    /// <summary>Whether the groups of the probable models differ in nothing but their levels and noises.</summary>
    public static bool AreAllThatDiffers(JointPosterior joint) => joint.Members
        .Where((_, m) => joint.Probabilities[m] > LeastProbability)
        .SelectMany(member => TermSamples.OfSeries(member).Select(term => term.Term).Except(member.Block.Noise.Leaves))
        .SelectMany(term => term.Slots)
        .All(slot => slot.IsLevel || slot.Label is null || slot.Argument.Repeat != Repeat.PerGroup);

    public double Remove(double value, int group) => Multiply ? value / Values[group] : value - Values[group];

    /// <summary>What a difference in y is divided by.</summary>
    public double Unit(int group) => Multiply ? Values[group] : 1;

    public string Label(string name) => Multiply ? $"{name} / baseline" : $"{name} − level";

    private static (TermSamples Term, Slot Slot)? Find(Member member, string label) => (
        from term in member.Block.Mean.Leaves
        from slot in term.Slots
        where slot.IsLevel && slot.Label == label
        select ((TermSamples, Slot)?)(new TermSamples(member, term), slot)).FirstOrDefault();
}
