using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;
using NestGp.Solvers.StateSpace;

namespace NestGp.Tests.Solvers.StateSpace;

/// <summary>
/// The filter and the smoother where doubles run out: steps far from the length, and very little noise.
/// </summary>
public class PrecisionTests
{
    private const int Count = 12;

    public static TheoryData<string> Kernels =>
    [
        "E", "M32", "M52", "M72", "M92", "Cos", "L", "SHO",
        "M32 + Cos", "M72 + L", "SHO + SHO + E", "M52 * Cos", "L * M32",
    ];

    [Theory]
    [MemberData(nameof(Kernels))]
    public void Results_agree_with_exact_arithmetic_at_any_length_and_a_noise_down_to_a_millionth(string name)
    {
        var random = new RandomStream(5);
        double Draw(double low, double high) => low * Math.Pow(high / low, random.NextUniform());
        for (int trial = 0; trial < 20; trial++)
        {
            // Steps range from none at all to most of the span, which is of order one.
            double at = 0, sigma = Draw(1e-6, 10);
            double[] x = [.. Enumerable.Range(0, Count)
                .Select(i => at += i == 7 ? 0 : Draw(trial % 2 == 0 ? 1e-9 : 0.02, 0.3))];
            double[] y = [.. x.Select(value => (trial % 3 * Math.Sin(3 * value)) + (sigma * random.NextNormal()))];
            double[] places = [x[4], -0.3, x[0] - 1e-5, (x[0] + x[1]) / 2, 0.4, x[^1] + 0.1];
            var parts = name.Split(['+', '*'], StringSplitOptions.TrimEntries)
                .Select(part => Part(part, Draw)).ToArray();
            bool isProduct = name.Contains('*');
            string text = string.Join(isProduct ? " * " : " + ", parts.Select(part => part.Text));
            Exact Kernel(Exact a, Exact b) =>
                parts.Select(part => part.Kernel(a, b)).Aggregate((p, q) => isProduct ? p * q : p + q);

            var exact = new ExactProcess(Kernel, x, y, sigma, places);
            Model model = ModelSet.Single(new Dataset(x, y), text, "zero", $"white({sigma:R})");
            StateSpaceSolver solver = StateSpaceSolver.TryCreate(model.Blocks[0])!;
            double[] row = new double[model.Blocks[0].ArgumentCount], value = [0];
            double[] mean = new double[places.Length], variance = new double[places.Length];
            model.Expand(0, [], row);
            solver.LogLikelihood(row, value, double.NegativeInfinity);
            Assert.True(solver.TryPredict(row, new Points([places]), Target.Latent, mean, variance, []));

            void Near(double expected, double actual, double tolerance) => Assert.True(
                Math.Abs(actual - expected) <= tolerance, $"{text}, noise {sigma}: {actual} should be {expected}");
            Near(exact.LogLikelihood, value[0], 1e-9 * (Math.Abs(exact.LogLikelihood) + Count));
            for (int i = 0; i < places.Length; i++)
            {
                double rounding = 4 * Simd.Epsilon * Kernel(places[i], places[i]).Rounded;
                Near(exact.Mean[i], mean[i], 1e-8 * (Math.Abs(exact.Mean[i]) + Math.Sqrt(exact.Variance[i])));
                Near(exact.Variance[i], variance[i], (1e-8 * exact.Variance[i]) + rounding);
            }
        }
    }

    private static (string Text, Func<Exact, Exact, Exact> Kernel) Part(string name, Func<double, double, double> draw)
    {
        double amplitude = draw(0.1, 1), scale = draw(1, 4) < 2 ? draw(0.01, 100) : draw(1e-3, 1e12);
        double quality = draw(1, 4) < 1.3 ? 0.5 : draw(1e-4, 1e6), origin = draw(0.1, 3) - 1, offset = draw(1e-6, 1);
        string Text(params double[] values) => $"{name}({string.Join(", ", values.Select(value => $"{value:R}"))})";
        return name switch
        {
            "Cos" => (Text(amplitude, scale), ExactProcess.Oscillator(amplitude, scale, 0)),
            "SHO" => (Text(amplitude, scale, quality), ExactProcess.Oscillator(amplitude, scale, (Exact)0.5 / quality)),
            "L" => (Text(offset, amplitude, origin), ExactProcess.Line(offset, amplitude, origin)),
            _ => (Text(amplitude, scale), ExactProcess.Matern(name == "E" ? 0 : (name[1] - '1') / 2, amplitude, scale)),
        };
    }
}
