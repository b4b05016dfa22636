using NestGp.Numerics;
using NestGp.Sampling;

namespace NestGp.Results.Predictions;

/// <summary>
/// Independent draws from a predictive mixture. Those that fall on one component share its factorisation.
/// </summary>
internal static class FunctionDraws
{
    private const long MostValues = 1 << 28;
    private const int MostRounds = 20;

    public static double[] Draw(
        MixtureComponent[] components,
        Predictand what,
        int count,
        RandomStream random,
        int? threads,
        CancellationToken token)
    {
        int outputs = what.Outputs;
        if (count < 0 || (long)count * Math.Max(outputs, 1) > MostValues)
        {
            throw new InputException($"count must be from 0 to {MostValues / Math.Max(outputs, 1)} here, not {count}.");
        }

        double[] cumulative = Discrete.Cumulative(components.Select(component => component.Weight));
        double[] draws = new double[count * outputs];
        int[] pending = [.. Enumerable.Range(0, outputs == 0 ? 0 : count)];
        using var team = new Team(threads);

        // A row whose component turns out to have no finite prediction is drawn again, from another.
        for (int round = 0; pending.Length > 0; round++)
        {
            if (round == MostRounds)
            {
                throw new InputException("The models give no finite draws at these x.");
            }

            int Choose(int row) => Discrete.Pick(cumulative, random.NextUniform());
            (int Component, int[] Rows)[] tasks =
                [.. pending.GroupBy(Choose).Select(rows => (rows.Key, rows.ToArray()))];
            bool[] done = new bool[tasks.Length];
            team.For(tasks.Length, task =>
            {
                token.ThrowIfCancellationRequested();
                (int component, int[] rows) = tasks[task];
                double[] own = new double[rows.Length * outputs];
                done[task] = what.Draw(components[component], random.Fork(component), own);
                for (int k = 0; k < rows.Length; k++)
                {
                    Array.Copy(own, k * outputs, draws, rows[k] * outputs, outputs);
                }
            });
            pending = [.. tasks.Where((_, task) => !done[task]).SelectMany(task => task.Rows)];
        }

        return draws;
    }
}
