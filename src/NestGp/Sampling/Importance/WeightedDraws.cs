using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Independent draws from one fixed proposal q, with weights w = L π/q whose mean is the region's evidence. The
/// first ones are kept as posterior samples; of the rest only the sums are, so memory does not grow with precision.
/// </summary>
/// <param name="evaluator">The model.</param>
/// <param name="region">The coordinates that the probit map applies to.</param>
/// <param name="proposal">The distribution q.</param>
/// <param name="tolerance">How exact the likelihoods must be.</param>
/// <param name="random">The stream that the tasks' own are forked from.</param>
/// <param name="keptPerTask">The draws come in multiples of this.</param>
internal sealed class WeightedDraws(
    Evaluator evaluator,
    Region region,
    IProposal proposal,
    Tolerance tolerance,
    RandomStream random,
    int keptPerTask = 128)
{
    /// <summary>The draws that are kept unless more are asked for.</summary>
    public const int UsuallyKept = 16384;

    private const int MostKeptPerBatch = 2048;
    private const int SummedPerPiece = 256;
    private const int SummedPerTask = 4 * SummedPerPiece;

    private readonly List<Piece> _kept = [];
    private readonly ulong _key = proposal.Key;
    private WeightSums _keptSums = WeightSums.None;
    private long _tasks;

    public IProposal Proposal => proposal;

    public WeightSums Sums { get; private set; } = WeightSums.None;

    public int KeptCount => _kept.Count * keptPerTask;

    /// <summary>The number of draws to keep. It may be changed before the first is made.</summary>
    public int MostKept { get; set; } = UsuallyKept;

    /// <summary>The effective size of the draws that are kept.</summary>
    public double EffectiveSize => _keptSums.EffectiveSize;

    /// <summary>The logarithm of the sum of their weights.</summary>
    public double LogKeptSum => _keptSums.LogGreatest + Math.Log(_keptSums.Sum);

    public IEnumerable<double> LogWeights => _kept.SelectMany(piece => piece.LogWeights);

    public double LogWeight(int index) => _kept[index / keptPerTask].LogWeights[index % keptPerTask];

    /// <summary>ln(π/q): the share of the prior that a draw stands for, up to a common factor.</summary>
    public double LogVolume(int index) => _kept[index / keptPerTask].LogVolumes[index % keptPerTask];

    public double LogLikelihood(int index) => _kept[index / keptPerTask].Values.LogLikelihoods[index % keptPerTask];

    public double[] Probit(int index)
    {
        double[] position = new double[region.Dimensions];
        _kept[index / keptPerTask].Probit.Get(index % keptPerTask, position);
        return position;
    }

    public ReadOnlySpan<double> Cube(int index) =>
        _kept[index / keptPerTask].Cube.AsSpan(index % keptPerTask * region.Dimensions, region.Dimensions);

    public ReadOnlySpan<double> Completion(int index) => _kept[index / keptPerTask].Values.Completions.AsSpan(
        index % keptPerTask * evaluator.Model.CompletionLength, evaluator.Model.CompletionLength);

    public Visit Visit(int index) => new([.. Cube(index)], LogLikelihood(index), [.. Completion(index)]);

    /// <summary>The draws that are kept.</summary>
    public WeightedPoints Samples() =>
        new([.. Enumerable.Range(0, KeptCount).Select(Visit)], LogSum.Shares(LogWeights), Sums.LogMean)
        {
            Proposal = ((proposal as Blend)?.Joint ?? proposal) is StudentMixture mixture ? (mixture, region) : null,
        };

    /// <summary>Draws until there are so many in all. Before each batch it yields the batch's size.</summary>
    public IEnumerable<int> DrawUpTo(double total)
    {
        while (Sums.Count < total)
        {
            bool keeping = KeptCount < MostKept;
            int size = keeping ? keptPerTask : SummedPerTask;
            double most = keeping
                ? Math.Max(Math.Min(MostKeptPerBatch, MostKept - KeptCount) / size, 1)
                : Math.Min(Sums.Count / (4 * size), 256);
            int tasks = (int)Math.Min(Math.Ceiling((total - Sums.Count) / size), most);
            yield return tasks * size;
            foreach (WeightSums sums in keeping ? Keep(tasks) : Sum(tasks))
            {
                Sums = Sums.Plus(sums);
            }

            _tasks += tasks;
            _keptSums = keeping ? Sums : _keptSums;
        }
    }

    private WeightSums[] Keep(int tasks)
    {
        Piece[] pieces = new Piece[tasks];
        WeightSums[] sums = new WeightSums[tasks];
        evaluator.Team.For(tasks, task =>
        {
            RandomStream stream = random.Fork(_tasks + task);
            (PointBlocks probit, double[] cube, double[] logVolumes) = Draw(keptPerTask, ref stream);
            Evaluations values = evaluator.LogLikelihoods(cube, keptPerTask, stream.NextBits(), tolerance);
            pieces[task] = new Piece(probit, cube, values, logVolumes, Weigh(logVolumes, values.LogLikelihoods));
            sums[task] = WeightSums.Of(pieces[task].LogWeights);
        });
        _kept.AddRange(pieces);
        return sums;
    }

    private IEnumerable<WeightSums> Sum(int tasks) => evaluator.Run(
        tasks,
        task => Journal.Key(random.Fork(_tasks + task).NextBits() ^ _key),
        task =>
        {
            RandomStream stream = random.Fork(_tasks + task);
            (WeightSums sums, int rejected) = (WeightSums.None, 0);
            double[] logLikelihoods = new double[SummedPerPiece];
            double[] completions = new double[SummedPerPiece * evaluator.Model.CompletionLength];
            while (sums.Count < SummedPerTask)
            {
                (_, double[] cube, double[] logVolumes) = Draw(SummedPerPiece, ref stream);
                rejected += evaluator.Evaluate(cube, logLikelihoods, completions, tolerance, stream.Fork(0));
                sums = sums.Plus(WeightSums.Of(Weigh(logVolumes, logLikelihoods)));
            }

            return new TaskOutcome(SummedPerTask, rejected, [sums.LogGreatest, sums.Sum, sums.SumOfSquares]);
        }).Select(values => new WeightSums(SummedPerTask, values[0], values[1], values[2]));

    private (PointBlocks Probit, double[] Cube, double[] LogVolumes) Draw(int count, ref RandomStream stream)
    {
        PointBlocks probit = proposal.Draw(count, ref stream);
        double[] cube = GC.AllocateUninitializedArray<double>(count * region.Dimensions);
        double[] logVolumes = Sampling.Probit.ToCube(probit, region, cube);
        proposal.SubtractLogDensity(probit, logVolumes, 0, probit.Blocks);
        return (probit, cube, logVolumes);
    }

    private static double[] Weigh(double[] logVolumes, double[] logLikelihoods)
    {
        double[] logWeights = GC.AllocateUninitializedArray<double>(logLikelihoods.Length);
        for (int i = 0; i < logWeights.Length; i++)
        {
            logWeights[i] = logLikelihoods[i] > Evaluator.RejectedValue
                ? logVolumes[i] + logLikelihoods[i]
                : double.NegativeInfinity;
        }

        return logWeights;
    }

    private sealed record Piece(
        PointBlocks Probit, double[] Cube, Evaluations Values, double[] LogVolumes, double[] LogWeights);
}
