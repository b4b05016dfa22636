using NestGp.Models;

namespace NestGp.Results;

/// <summary>
/// Users' code is not saved with a run, so a name alone cannot show that a component is still the same function.
/// Its fingerprint can: two sums over its values on the data, at one arbitrary point of its prior.
/// </summary>
internal static class Fingerprints
{
    /// <summary>Those of the kernels and means that call users' code, leaving out any whose code is absent.</summary>
    public static Dictionary<string, double[]> Of(ModelSet set, IReadOnlyList<IUserComponent> components)
    {
        bool CanRun(Component component) => component.IsCustom && !components.OfType<AbsentComponent>()
            .Any(absent => component.Families.Any(family => family.IsCustom && family.Name == absent.Name));
        var prints = new Dictionary<string, double[]>();
        Points points = set.Data.Points;
        foreach (Model model in set.Models.DistinctBy(m => m.KernelIndex).Where(m => CanRun(m.Kernel)))
        {
            double[] values = new double[points.Count];
            model.Kernel.Function.Row(model.Blocks[0].KernelArguments(Arguments(model)), points, 0, points, 0, values);
            prints["kernel " + model.Kernel.Name] = Sums(values);
        }

        foreach (Model model in set.Models.DistinctBy(m => m.MeanIndex).Where(m => CanRun(m.Mean)))
        {
            double[] values = new double[points.Count];
            model.Mean.Function.Evaluate(model.Blocks[0].MeanArguments(Arguments(model)), points, values);
            prints["mean " + model.Mean.Name] = Sums(values);
        }

        return prints;
    }

    /// <summary>Names a component in both lists whose values differ by more than another machine's rounding.</summary>
    public static string? Difference(
        IReadOnlyDictionary<string, double[]> was, IReadOnlyDictionary<string, double[]> now) =>
        now.Where(print => was.TryGetValue(print.Key, out double[]? old)
                && old.Zip(print.Value).Any(sums => Math.Abs(sums.First - sums.Second) > 1e-9 * old[0]))
            .Select(print => $"the custom {print.Key} gives other values than it did")
            .FirstOrDefault();

    private static double[] Arguments(Model model)
    {
        double[] theta = [.. model.Free.Select((_, i) => 0.3 + (0.4 * ((i + 1) * 0.618 % 1)))];
        model.PriorTransform(theta, theta);
        return Predictions.Predictand.Arguments(model, theta);
    }

    private static double[] Sums(double[] values)
    {
        double[] finite = Array.ConvertAll(values, value => Math.Abs(value) < 1e200 ? value : 0);
        return [finite.Sum(Math.Abs), finite.Select((value, i) => value * Math.Cos(i)).Sum()];
    }
}
