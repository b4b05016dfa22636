using System.Runtime.CompilerServices;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The steps between a data set's points, in runs short enough for the first cache. Equal steps share a transition,
/// so an even cadence needs only the few that the rounding of x gives, and no tolerance comes into it.
/// </summary>
internal sealed class Schedule
{
    public const int MostSteps = 32;
    public const int MostPoints = 128;

    private static readonly ConditionalWeakTable<Dataset, Schedule> Shared = [], Unshared = [];

    private Schedule(double[] x, bool share)
    {
        List<Run> runs = [];
        List<double> lengths = [], ends = [];
        Dictionary<double, byte> slots = [];
        Slots = new byte[x.Length];
        int first = 0, table = 0, computed = 0;
        void Close(int end)
        {
            runs.Add(new Run(first, end - first, computed, computed - table, lengths.Count - computed));
            (first, computed) = (end, lengths.Count);
        }

        for (int i = 0; i < x.Length; i++)
        {
            // The first step is of zero length, from the prior at the first point.
            double step = x[i] - x[Math.Max(i - 1, 0)];
            bool known = slots.TryGetValue(step, out Slots[i]), full = !known && lengths.Count - table == MostSteps;
            if (full || i - first == MostPoints)
            {
                Close(i);
            }

            if (full)
            {
                slots.Clear();
                table = lengths.Count;
            }

            if (!known)
            {
                Slots[i] = (byte)(lengths.Count - table);
                lengths.Add(step);
                ends.Add(x[i]);
                if (share)
                {
                    slots[step] = Slots[i];
                }
            }
        }

        Close(x.Length);
        (Runs, Lengths, Ends) = ([.. runs], [.. lengths], [.. ends]);
    }

    public Run[] Runs { get; }

    /// <summary>For each point, the place in the table of the transition that leads to it.</summary>
    public byte[] Slots { get; }

    /// <summary>The steps whose transitions must be computed, in order.</summary>
    public double[] Lengths { get; }

    public double[] Ends { get; }

    /// <param name="data">The points.</param>
    /// <param name="share">Whether a transition depends on its step's length alone.</param>
    public static Schedule Of(Dataset data, bool share) =>
        (share ? Shared : Unshared).GetValue(data, key => new Schedule(key.Points.X, share));

    /// <summary>Some neighbouring points, and the steps that they add to the table from a slot on.</summary>
    public readonly record struct Run(int FirstPoint, int Points, int FirstStep, int FirstSlot, int Steps);
}
