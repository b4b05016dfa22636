using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Models.Syntax;
using NestGp.Numerics;

namespace NestGp;

public static partial class Inference
{
    /// <summary>Draws one data set from a model: first each argument that has a prior, and then y.</summary>
    /// <remarks>
    /// An argument that is left out is drawn from its default prior. There is no y to give that a scale, so it takes
    /// the median error bar, or 1.
    /// </remarks>
    /// <param name="x">The places.</param>
    /// <param name="kernel">The kernel; by default none.</param>
    /// <param name="mean">The mean; by default zero.</param>
    /// <param name="noise">The noise; by default the error bars, or none without them.</param>
    /// <param name="yerr">The error bars: one for each place, one for all, or none.</param>
    /// <param name="options">The seed, and what else the data hold.</param>
    /// <exception cref="InputException">A model string or an array is wrong.</exception>
    public static Simulation Simulate(
        ReadOnlySpan<double> x,
        Kernel? kernel = null,
        Mean? mean = null,
        Noise? noise = null,
        ReadOnlySpan<double> yerr = default,
        SimulationOptions? options = null)
    {
        int count = x.Length / Math.Max(options?.Data?.Dimensions ?? 1, 1);
        var data = new Dataset(x, new double[count], yerr, options?.Data) { IsBlank = true };
        noise ??= data.Errors is null ? Noise.White(0) : Noise.Errors();
        Model model = ModelSet.Single(
            data, kernel ?? "none", mean ?? "zero", noise, null, options?.Components, options?.Parameters);

        // This fork is one that no fit uses, so data and fit are independent even when they share a seed.
        ulong seed = options?.Seed ?? (uint)Guid.NewGuid().GetHashCode();
        RandomStream random = new RandomStream(seed).Fork(long.MinValue);
        double[] theta = new double[model.Free.Count];
        for (int i = 0; i < theta.Length; i++)
        {
            theta[i] = random.NextUniform();
        }

        model.PriorTransform(theta, theta);
        double[] row = model.Arguments(0, theta);
        double[] y = new double[count];
        new ModelLikelihood(model).Blocks[0].DrawData(theta, ref random, y);
        Array.Sort([.. data.Order], y);
        var values = model.Blocks[0].Components.SelectMany(component => component.Arguments).Zip(row)
            .DistinctBy(pair => pair.First.Name)
            .ToDictionary(pair => pair.First.Name, pair => pair.Second);
        foreach ((string name, Prior prior) in options?.Parameters ?? new Dictionary<string, Prior>())
        {
            int column = model.Free.TakeWhile(parameter => parameter.Name != name).Count();
            values[name] = column < theta.Length ? theta[column] : PriorReader.Parse(prior.ToString()).Lower;
        }

        return new Simulation(y, values, seed);
    }
}
