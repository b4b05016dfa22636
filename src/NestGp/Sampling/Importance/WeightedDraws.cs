using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// Independent draws from one fixed proposal q, with weights w = L π/q whose mean is the region's evidence. The
/// first ones are kept as posterior samples; of the rest only the sums are, so memory does not grow with precision.
/// </summary>
/// <param name="evaluator">The model.</param>
/// <param name="region">The coordinates that the probit map applies to.</param>
/// <param name="proposal">The distribution q.</param>
/// <param name="roughLogEvidence">
/// A draw whose likelihood is far below this has no weight, and need not be exact.
/// </param>
/// <param name="random">The stream that the tasks' own are forked from.</param>
internal sealed class WeightedDraws(
    Evaluator evaluator, Region region, StudentMixture proposal, double roughLogEvidence, RandomStream random)
{
    private const int MostKept = 16384;
    private const int KeptPerTask = 128;
    private const int SummedPerPiece = 256;
    private const int SummedPerTask = 4 * SummedPerPiece;

    private readonly List<Piece> _kept = [];
    private readonly ulong _key = proposal.Key;
    private readonly double _contour = roughLogEvidence - 50;
    private WeightSums _keptSums = WeightSums.None;
    private long _tasks;

    public WeightSums Sums { get; private set; } = WeightSums.None;

    public int KeptCount => _kept.Count * KeptPerTask;

    /// <summary>The effective size of the draws that are kept.</summary>
    public double EffectiveSize => _keptSums.EffectiveSize;

    /// <summary>The logarithm of the sum of their weights.</summary>
    public double LogKeptSum => _keptSums.LogGreatest + Math.Log(_keptSums.Sum);

    public IEnumerable<double> LogWeights => _kept.SelectMany(piece => piece.LogWeights);

    public double LogWeight(int index) => _kept[index / KeptPerTask].LogWeights[index % KeptPerTask];

    public double LogLikelihood(int index) => _kept[index / KeptPerTask].LogLikelihoods[index % KeptPerTask];

    public double[] Probit(int index)
    {
        double[] position = new double[region.Dimensions];
        _kept[index / KeptPerTask].Probit.Get(index % KeptPerTask, position);
        return position;
    }

    public ReadOnlySpan<double> Cube(int index) =>
        _kept[index / KeptPerTask].Cube.AsSpan(index % KeptPerTask * region.Dimensions, region.Dimensions);

    /// <summary>Draws until there are so many in all. Before each batch it yields the batch's size.</summary>
    public IEnumerable<int> DrawUpTo(double total)
    {
        while (Sums.Count < total)
        {
            bool keeping = KeptCount < MostKept;
            int size = keeping ? KeptPerTask : SummedPerTask;
            double most =
                keeping ? Math.Min(16, (MostKept - KeptCount) / size) : Math.Min(Sums.Count / (4 * size), 256);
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
            Piece piece = pieces[task] = Draw(KeptPerTask, ref stream);
            evaluator.LogLikelihoods(piece.Cube, KeptPerTask, _key, _contour).CopyTo(piece.LogLikelihoods, 0);
            sums[task] = piece.Weigh();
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
            while (sums.Count < SummedPerTask)
            {
                Piece piece = Draw(SummedPerPiece, ref stream);
                rejected += evaluator.Evaluate(piece.Cube, piece.LogLikelihoods, _contour);
                sums = sums.Plus(piece.Weigh());
            }

            return new TaskOutcome(SummedPerTask, rejected, [sums.LogGreatest, sums.Sum, sums.SumOfSquares]);
        }).Select(values => new WeightSums(SummedPerTask, values[0], values[1], values[2]));

    private Piece Draw(int count, ref RandomStream stream)
    {
        PointBlocks probit = proposal.Draw(count, ref stream);
        double[] cube = GC.AllocateUninitializedArray<double>(count * region.Dimensions);
        double[] logRatios = Sampling.Probit.ToCube(probit, region, cube);
        proposal.SubtractLogDensity(probit, logRatios, 0, probit.Blocks);
        return new Piece(probit, cube, new double[count], logRatios);
    }

    /// <summary>Some draws. Until they are weighed, the log weights hold ln(π/q).</summary>
    private sealed record Piece(PointBlocks Probit, double[] Cube, double[] LogLikelihoods, double[] LogWeights)
    {
        public WeightSums Weigh()
        {
            for (int i = 0; i < LogWeights.Length; i++)
            {
                LogWeights[i] += LogLikelihoods[i] > Evaluator.RejectedValue
                    ? LogLikelihoods[i]
                    : double.NegativeInfinity;
            }

            return WeightSums.Of(LogWeights);
        }
    }
}
