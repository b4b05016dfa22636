using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Tests.Models;

/// <summary>Small data sets, and short ways to resolve model strings on them.</summary>
internal static class Sample
{
    public static double[] X { get; } = [0.1, 0.5, 0.7, 1.3, 1.4, 2.2, 2.9, 3.1, 3.8, 4.6, 5.0, 6.1];

    public static double[] Y { get; } = [3.2, 4.1, 4.9, 5.6, 5.2, 4.0, 2.7, 2.9, 1.6, 2.4, 3.3, 5.0];

    public static double[] Errors { get; } = [0.2, 0.3, 0.2, 0.4, 0.2, 0.3, 0.25, 0.2, 0.3, 0.5, 0.2, 0.35];

    public static DatasetOptions Extras { get; } = new()
    {
        Groups = [.. X.Select((_, row) => row % 3 == 0 ? "PFS 2" : "HARPS")],
        Columns = new Dictionary<string, double[]>
        {
            ["airmass"] = [.. X.Select(x => 1 + (0.1 * (x - 3) * (x - 3)))],
            ["x centroid"] = [.. X.Select(Math.Cos)],
        },
    };

    public static Dataset Data { get; } = new(X, Y, Errors);

    public static Dataset Grouped { get; } = new(X, Y, Errors, Extras);

    public static Dataset Plane { get; } =
        new([.. X.SelectMany(x => new[] { x, 1000 * Math.Sin(x) })], Y, Errors, new() { Dimensions = 2 });

    public static Model One(
        string kernel = "none", string mean = "zero", string noise = "errors", Dataset? data = null) =>
        ModelSet.Single(data ?? Data, kernel, mean, noise);

    public static string[] Names(Model model) => [.. model.Free.Select(parameter => parameter.Name)];

    /// <summary>A mean whose arguments are all fixed, or one of its derivatives.</summary>
    public static double[] MeanAt(string mean, double[] x, int order = 0) =>
        MeanAt(One(mean: mean), new Points([x]), order);

    public static double[] MeanAt(Model model, Points points, int order = 0)
    {
        double[] row = new double[model.Blocks[0].ArgumentCount], result = new double[points.Count];
        model.Expand(0, [], row);
        model.Mean.Function.Derivative(model.Blocks[0].MeanArguments(row), points, order, result);
        return result;
    }

    public static double[] Uniforms(int count, ulong seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, count).Select(_ => random.NextUniform())];
    }
}
