using NestGp.Kernels;
using NestGp.Numerics;
using NestGp.Solvers.Dense;

namespace NestGp.Solvers.Semiseparable;

/// <summary>
/// A monotone kernel on points cut into blocks, each with its edge at its last point. The probes are distances from an
/// edge, in a geometric series, that resolve any such kernel over all the distances that occur.
/// </summary>
internal sealed class Blocks
{
    /// <summary>The points in a block: whole strips of the dense factorisation.</summary>
    public const int Size = 2 * GaussianSum.Strip;

    /// <summary>At 1.2 the error between probes reaches 50 times that at the probes, and at 1.3, 2,000 times.</summary>
    private const double Ratio = 1.14;

    /// <summary>Moving an edge moves the farthest probe outward. This many spans away, that hardly matters.</summary>
    private const double SpansAhead = 64;

    private const int MostProbes = 320;

    /// <summary>Rough seconds for a multiplication and addition in matrices this small.</summary>
    private const double Flop = 1.5 * DenseSolver.FlopCost;

    private readonly int? _states;

    private Blocks(CovarianceFunction kernel, double[] x, double[] probes)
    {
        (Kernel, X, Probes) = (kernel, x, probes);
        ProbesBehind = 1 + Array.FindIndex(probes, probe => probe >= x[^1] - x[0]);
        FirstColumns = [.. Enumerable.Range(0, 1 + ((x.Length - 1) / GaussianSum.Strip)).Select(i => i / 2 * Size)];

        _states = kernel.States?.Sum(block => block.Model.Dimension);
        double rank = RankFor(SemiseparableFactor.FinestTolerance);
        ColumnCost = x.Length * Flop * ((Size / 2) + (2 * rank) + (rank * rank / Size));
        Cost = CostFor(SemiseparableFactor.FinestTolerance);
    }

    public CovarianceFunction Kernel { get; }

    public double[] X { get; }

    /// <summary>Ascending from zero.</summary>
    public double[] Probes { get; }

    /// <summary>How many of the probes reach back over the data.</summary>
    public int ProbesBehind { get; }

    /// <summary>For each strip, the first point of its block.</summary>
    public int[] FirstColumns { get; }

    /// <summary>Rough seconds for a factorisation.</summary>
    public double Cost { get; }

    /// <summary>Rough seconds for each further solve.</summary>
    public double ColumnCost { get; }

    /// <summary>Null unless the kernel is monotone and the points make several blocks.</summary>
    public static Blocks? TryCreate(CovarianceFunction kernel, double[] x)
    {
        if (!kernel.IsMonotone)
        {
            return null;
        }

        double least = double.PositiveInfinity;
        for (int edge = Size - 1; edge < x.Length - 1; edge += Size)
        {
            for (int i = edge - Size + 1; i <= Math.Min(edge + Size, x.Length - 1); i++)
            {
                least = x[i] == x[edge] ? least : Math.Min(least, Math.Abs(x[i] - x[edge]));
            }
        }

        double steps = Math.Ceiling(Math.Log(SpansAhead * (x[^1] - x[0]) / least, Ratio));
        return steps is > 0 and < MostProbes
            ? new Blocks(kernel, x, [0, .. Enumerable.Range(0, (int)steps + 1).Select(i => least * Math.Pow(Ratio, i))])
            : null;
    }

    /// <summary>How many of the probes cover a distance, with one to spare.</summary>
    public int ProbesFor(double distance)
    {
        int within = 0;
        while (within < Probes.Length && Probes[within] < distance)
        {
            within++;
        }

        return Math.Min(within + 2, Probes.Length);
    }

    /// <summary>Rough seconds for a factorisation that leaves out this share of k(0).</summary>
    public double CostFor(double share)
    {
        double rank = RankFor(share), element = Kernel.Cost + 3e-10, shift = rank * rank / Size;
        double products = (Size * Size / 6) + (rank * (Size + (4 * rank) + (3 * shift)));
        return (Probes.Length * ProbesBehind * (element + (4 * rank * Flop)))
            + (X.Length * (5e-8 + (element * ((Size / 2) + (2 * rank) + shift)) + (Flop * products)));
    }

    /// <summary>A Markov kernel takes a feature for each state, and any other some for each digit.</summary>
    private double RankFor(double share)
    {
        int finest = Kernel is Stationary<SquaredExponential> ? 16 : 24;
        return _states is int states
            ? Simd.RoundUp(states, 4)
            : finest * Math.Log(share, SemiseparableFactor.FinestTolerance);
    }
}
