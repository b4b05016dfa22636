using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;
using NestGp.Solvers.Inverses;

namespace NestGp.Likelihood.Outliers;

/// <summary>
/// Draws subsets about the most probable one, each with a weight whose mean is the sum over all subsets (sequential
/// imputation; Kong, Liu and Wong 1994). A cluster takes a pattern from its table. Every other point in turn is flipped
/// with probability w/(1 + w), given the flips so far, and multiplies the weight by 1 + w. If flips did not affect each
/// other the weight would be exact. The most doubtful points go first, so that a flip affects only less likely ones.
/// </summary>
internal static class SubsetDraws
{
    /// <summary>A point is doubtful if ln w is above this.</summary>
    public const double DoubtfulGain = -2.5;

    /// <summary>exp of more than this is not formed, and such a point is flipped for certain.</summary>
    private const double LargestExponent = 50;

    /// <summary>The log of the sum if flips were independent, and Σ p(1 − p) over their probabilities p.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double LogSum, double Doubt) Independent<T>(scoped in FlipMatrix<T> matrix)
        where T : IInverse, allows ref struct
    {
        ReadOnlySpan<Vector<double>> a = matrix.Pulls.AsVectors(), b = matrix.Diagonal.AsVectors();
        ReadOnlySpan<Vector<double>> odds = matrix.Odds.AsVectors();
        var product = new LogProduct();
        Vector<double> doubt = default, beyond = default;
        for (int i = 0; i < a.Length; i++)
        {
            Vector<double> w = Weights(a[i], b[i], odds[i], out Vector<double> excess), factor = w + Vector<double>.One;
            product.Multiply(factor);
            doubt += w / (factor * factor);
            beyond += excess;
        }

        return (matrix.LogWeight + Vector.Sum(product.Log + beyond), Vector.Sum(doubt));
    }

    /// <summary>
    /// One draw's log weight. Along a chain, the errors of distant stretches add up. Each stretch is then tried several
    /// times, multiplies the weight by the mean of its tries, and keeps one of them in proportion to its weight.
    /// </summary>
    /// <param name="mode">The most probable subset.</param>
    /// <param name="plan">What to draw first, and in how many stretches.</param>
    /// <param name="quantile">A uniform variate for the first cluster, which the caller may stratify.</param>
    /// <param name="random">Gives the others.</param>
    /// <param name="wide">Receives the subset.</param>
    public static double Draw<T>(
        scoped in FlipMatrix<T> mode,
        scoped in Plan plan,
        double quantile,
        scoped ref RandomStream random,
        scoped Span<bool> wide)
        where T : IInverse, allows ref struct
    {
        using var scratch = Workspace.Open();
        FlipMatrix<T> matrix = mode.ForDraw(wide);
        if (plan.Stretches == 1)
        {
            return mode.LogWeight + Decide(ref matrix, plan, matrix.All, quantile, ref random);
        }

        Span<bool> unwanted = scratch.Of<bool>(wide.Length);
        double logWeight = mode.LogWeight;
        int length = Simd.RoundUp((wide.Length / plan.Stretches) + 1, Simd.Width);
        for (int start = 0; start < wide.Length; start += length)
        {
            Interval stretch = matrix.All.Within(new(start, start + length));
            (double logSum, RandomStream kept) = (double.NegativeInfinity, random.Fork(0));
            for (int attempt = 0; attempt < plan.Tries; attempt++)
            {
                using var inner = Workspace.Open();
                FlipMatrix<T> trial = matrix.ForDraw(unwanted);
                RandomStream own = new(random.NextBits()), used = own;
                double tried = Decide(ref trial, plan, stretch, used.NextUniform(), ref used);
                logSum = tried + LogOnePlusExp(logSum - tried);
                kept = random.NextUniform() < Math.Exp(tried - logSum) ? own : kept;
            }

            Decide(ref matrix, plan, stretch, kept.NextUniform(), ref kept);
            logWeight += logSum - Math.Log(plan.Tries);
        }

        return logWeight;
    }

    /// <summary>
    /// Flips each point by itself, and returns the log probability of that. The matrix does not change.
    /// </summary>
    public static double DrawIndependently<T>(scoped in FlipMatrix<T> mode, ref RandomStream random, Span<bool> wide)
        where T : IInverse, allows ref struct
    {
        double logProbability = 0;
        for (int i = 0; i < mode.Count; i++)
        {
            double gain = mode.Gain(i), logFactor = LogOnePlusExp(gain);
            bool flips = random.NextUniform() < Math.Exp(gain - logFactor);
            (wide[i], logProbability) = (mode.Wide[i] ^ flips, logProbability + (flips ? gain : 0) - logFactor);
        }

        return logProbability;
    }

    public static double LogOnePlusExp(double x) => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)));

    /// <summary>
    /// Decides the points of a stretch and the clusters that start in it, and returns their log weight.
    /// </summary>
    private static double Decide<T>(
        scoped ref FlipMatrix<T> matrix,
        scoped in Plan plan,
        Interval stretch,
        double quantile,
        scoped ref RandomStream random)
        where T : IInverse, allows ref struct
    {
        double before = matrix.LogWeight, logProbability = 0;
        foreach (ref readonly Cluster cluster in plan.Clusters)
        {
            if (stretch.Contains(cluster.Members[0]))
            {
                (int pattern, double probability) = cluster.Pick(quantile);
                SubsetSearch.Apply(ref matrix, cluster, pattern);
                foreach (int member in cluster.Members)
                {
                    matrix.Odds[member] = 0;
                }

                (logProbability, quantile) = (logProbability + Math.Log(probability), random.NextUniform());
            }
        }

        foreach (int point in plan.Doubtful)
        {
            if (stretch.Contains(point) && matrix.Odds[point] > 0)
            {
                double gain = matrix.Gain(point), logFactor = LogOnePlusExp(gain);
                logProbability -= logFactor;
                if (random.NextUniform() < Math.Exp(gain - logFactor))
                {
                    logProbability += gain;
                    matrix.Flip(point, matrix.All);
                }

                matrix.Odds[point] = 0;
            }
        }

        logProbability += DrawTheRest(ref matrix, stretch, ref random);
        return matrix.LogWeight - before - logProbability;
    }

    /// <summary>
    /// Goes through the undecided points in order, and returns the log probability of its decisions. No flip comes with
    /// probability 1/Π(1 + w), so the next one is where that product first exceeds the inverse of a uniform variate.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double DrawTheRest<T>(
        scoped ref FlipMatrix<T> matrix, Interval stretch, scoped ref RandomStream random)
        where T : IInverse, allows ref struct
    {
        ReadOnlySpan<Vector<double>> a = matrix.Pulls.AsVectors(), b = matrix.Diagonal.AsVectors();
        ReadOnlySpan<Vector<double>> odds = matrix.Odds.AsVectors();
        double logProbability = 0, product = 1, limit = 1 / random.NextUniform();
        for (int i = stretch.From / Simd.Width, end = Simd.VectorsFor(stretch.To); i < end; i++)
        {
            Vector<double> factors = Weights(a[i], b[i], odds[i], out _) + Vector<double>.One;
            double all = factors[0] * factors[1];
            for (int lane = 2; lane < Vector<double>.Count; lane += 2)
            {
                all *= factors[lane] * factors[lane + 1];
            }

            if (product * all < limit)
            {
                product *= all;
                continue;
            }

            for (int point = i * Simd.Width; point < (i + 1) * Simd.Width; point++)
            {
                double gain = matrix.Odds[point] > 0 ? matrix.Gain(point) : double.NegativeInfinity;
                double factor = 1 + Math.Exp(gain);
                if (!(product * factor >= limit))
                {
                    product *= factor;
                    continue;
                }

                logProbability += gain - LogOnePlusExp(gain) - Math.Log(product);
                matrix.Flip(point, new Interval(point, matrix.Count));
                (product, limit) = (1, 1 / random.NextUniform());
            }
        }

        return logProbability - Math.Log(product);
    }

    /// <summary>w for some points, with its exponent cut to <see cref="LargestExponent"/>, and what was cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Weights(
        Vector<double> a, Vector<double> b, Vector<double> odds, out Vector<double> excess)
    {
        Vector<double> inverse = Vector<double>.One / b;
        Vector<double> open = Vector.AsVectorDouble(Vector.GreaterThan(odds, default));
        Vector<double> below = Simd.MulAdd(a * a * -0.5, inverse, new(LargestExponent));
        excess = Vector.MaxNative(-below, default) & open;
        Vector<double> growth = Elementary.Decay(Vector.MaxNative(below, default)) * Math.Exp(LargestExponent);
        return (odds * Vector.SquareRoot(Vector.Abs(inverse)) * growth) & open;
    }

    /// <summary>How a subset is drawn.</summary>
    internal readonly ref struct Plan
    {
        public ReadOnlySpan<Cluster> Clusters { get; init; }

        /// <summary>The doubtful points, the most doubtful first.</summary>
        public ReadOnlySpan<int> Doubtful { get; init; }

        public int Stretches { get; init; }

        /// <summary>How often each stretch is tried, if there are several.</summary>
        public int Tries { get; init; }
    }
}
