using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Numerics;
using NestGp.Solvers.Inverses;

namespace NestGp.Likelihood.Outliers;

/// <summary>
/// Finds the most probable subset of wide points, and the clusters in which single flips would not lead to its rivals:
/// two points that disagree and of which either may be bad, or two bad points that hide each other.
/// </summary>
internal static class SubsetSearch
{
    /// <summary>A narrow point is looked at if its leave-one-out residual is beyond 2.5 standard deviations.</summary>
    private const double NotableSquare = 6.25;

    /// <summary>Another's flip must take it beyond 2 of them to make it a rival.</summary>
    private const double RivalSquare = 4;

    /// <summary>Along a chain, a point's rivals are sought among so many points on each side.</summary>
    private const int Neighbours = 6;

    /// <summary>A rival that may come within this of the best subset's log weight is kept.</summary>
    private const double RivalGain = -10;

    /// <summary>A cluster of this size has 1,024 patterns.</summary>
    private const int LargestCluster = 10;

    /// <summary>
    /// Moves that gain less than this are left to the draws. That also ends the search despite rounding.
    /// </summary>
    private const double LeastGain = 0.05;

    /// <summary>
    /// A round of flips nearly always ends the search, and a round of clusters adds a few. These are guards.
    /// </summary>
    private const int MostRounds = 32, MostMoves = 6;

    /// <summary>Lists the points that may be flipped and are wide or have a large residual.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Span<int> Notable<T>(scoped in FlipMatrix<T> matrix, Span<int> room)
        where T : IInverse, allows ref struct
    {
        ReadOnlySpan<double> a = matrix.Pulls[..matrix.Count], b = matrix.Diagonal[..a.Length];
        ReadOnlySpan<double> odds = matrix.Odds[..a.Length];
        int count = 0;
        ReadOnlySpan<Vector<double>> pulls = matrix.Pulls.AsVectors(), diagonal = matrix.Diagonal.AsVectors();
        for (int v = 0; v < pulls.Length; v++)
        {
            // A wide point has b < 0. Most vectors hold no notable point.
            int end =
                Vector.GreaterThanAny(pulls[v] * pulls[v], NotableSquare * diagonal[v]) ? (v + 1) * Simd.Width : 0;
            for (int i = v * Simd.Width; i < Math.Min(end, a.Length); i++)
            {
                room[count] = i;
                count += (a[i] * a[i] > NotableSquare * b[i]) & (odds[i] > 0) ? 1 : 0;
            }
        }

        return room[..count];
    }

    /// <summary>
    /// Keeps those of some points whose flips gain more than a bound, the best first, and their losses.
    /// </summary>
    public static int Rank<T>(
        scoped in FlipMatrix<T> matrix, ReadOnlySpan<int> points, double bound, Span<int> ranked, Span<double> losses)
        where T : IInverse, allows ref struct
    {
        int count = 0;
        foreach (int point in points)
        {
            if (matrix.Gain(point) is var gain && gain > bound)
            {
                (ranked[count], losses[count++]) = (point, -gain);
            }
        }

        losses[..count].Sort(ranked[..count]);
        return count;
    }

    /// <summary>
    /// Flips points, the best first, until none gains or the flips have reached so many points in all.
    /// </summary>
    /// <returns>The notable points of the subset found.</returns>
    public static Span<int> Climb<T>(
        scoped ref FlipMatrix<T> matrix, scoped in Lists lists, Span<int> room, long mostReached)
        where T : IInverse, allows ref struct
    {
        for (int round = 0; ; round++)
        {
            Span<int> notable = Notable(matrix, room);
            int count = Rank(matrix, notable, LeastGain, lists.Points, lists.Losses);
            if (count == 0 || round == MostRounds || matrix.Work > mostReached)
            {
                return notable;
            }

            // A point whose gain an earlier flip has cut was its neighbour, and waits for the next ranking.
            for (int i = 0; i < count && matrix.Work <= mostReached; i++)
            {
                if (matrix.Gain(lists.Points[i]) > -lists.Losses[i] / 2)
                {
                    matrix.Flip(lists.Points[i], matrix.All);
                }
            }
        }
    }

    /// <summary>
    /// Finds the clusters. Where one has a better pattern, it moves there, climbs on and looks again.
    /// </summary>
    /// <param name="scratch">The innermost scope.</param>
    /// <param name="matrix">A subset that no flip improves.</param>
    /// <param name="lists">Working space.</param>
    /// <param name="notable">Its notable points, which are kept up to date in the room that they start in.</param>
    /// <param name="room">That room.</param>
    /// <param name="mostReached">As for <see cref="Climb"/>.</param>
    public static Span<Cluster> Clusters<T>(
        scoped in Workspace.Scope scratch,
        scoped ref FlipMatrix<T> matrix,
        scoped in Lists lists,
        scoped ref Span<int> notable,
        Span<int> room,
        long mostReached)
        where T : IInverse, allows ref struct
    {
        for (int move = 0; ; move++)
        {
            var groups = new Groups(lists.Next);
            foreach (int point in notable)
            {
                LinkRivals(matrix, point, ref groups);
            }

            for (int i = 0; i < matrix.Count && !matrix.IsChain; i++)
            {
                if (matrix.MayHide(i) && matrix.Odds[i] > 0 && notable.BinarySearch(i) < 0)
                {
                    LinkRivals(matrix, i, ref groups);
                }
            }

            Span<Cluster> clusters = scratch.Of<Cluster>(groups.Count);
            bool moved = false;
            for (int i = 0, point = 0; i < clusters.Length; i++)
            {
                Cluster cluster = clusters[i] = Cluster.Of(scratch, matrix, groups.TakeNext(scratch, ref point));
                if (cluster.BestGain > LeastGain && move < MostMoves && matrix.Work <= mostReached)
                {
                    Apply(ref matrix, cluster, cluster.Best);
                    moved = true;
                }
            }

            if (!moved)
            {
                return clusters;
            }

            notable = Climb(ref matrix, lists, room, mostReached);
        }
    }

    /// <summary>
    /// Flips the members in a pattern, the narrow ones first, so that no outlier is trusted in between.
    /// </summary>
    public static void Apply<T>(scoped ref FlipMatrix<T> matrix, in Cluster cluster, int pattern)
        where T : IInverse, allows ref struct
    {
        for (int pass = 0; pass < 2; pass++)
        {
            for (int t = 0; pattern >> t != 0; t++)
            {
                if ((pattern >> t & 1) != 0 && (pass == 1 || !matrix.Wide[cluster.Members[t]]))
                {
                    matrix.Flip(cluster.Members[t], matrix.All);
                    pattern ^= 1 << t;
                }
            }
        }
    }

    /// <summary>
    /// Joins a point to the neighbours whose flips would pay once it was flipped, if together they might make up for
    /// it. Their gains count double, since two points that agree each hide half of what flipping both would gain.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void LinkRivals<T>(scoped in FlipMatrix<T> matrix, int point, ref Groups groups)
        where T : IInverse, allows ref struct
    {
        Interval bounds = matrix.IsChain
            ? matrix.All.Within(new(point - Neighbours, point + Neighbours + 1))
            : matrix.All;
        ReadOnlySpan<double> column = matrix.Column(point, bounds, out Interval reach);
        double inverse = 1 / matrix.Diagonal[point], shift = matrix.Pulls[point] * inverse, hope = matrix.Gain(point);
        Span<int> rivals = stackalloc int[LargestCluster];
        Span<double> losses = stackalloc double[LargestCluster];
        int count = 0;
        for (int j = reach.From; j < reach.To; j++)
        {
            double a = matrix.Pulls[j] - (column[j] * shift);
            double b = matrix.Diagonal[j] - (column[j] * column[j] * inverse);
            if (a * a <= RivalSquare * b || j == point || matrix.Odds[j] == 0)
            {
                continue;
            }

            // A flip that becomes doubtful, and at least e times as likely as it was.
            double gain = FlipMatrix<T>.Gain(a, b, matrix.Odds[j]);
            if (gain > SubsetDraws.DoubtfulGain && gain > matrix.Gain(j) + 1)
            {
                hope += 2 * Math.Max(gain, 0);
                (rivals[count], losses[count]) = (j, -gain);
                losses[..(count + 1)].Sort(rivals[..(count + 1)]);
                count = Math.Min(count + 1, LargestCluster - 1);
            }
        }

        for (int i = 0; i < count && hope > RivalGain; i++)
        {
            groups.Join(point, rivals[i]);
        }
    }

    /// <summary>Working space with a place for every point.</summary>
    internal readonly ref struct Lists(scoped in Workspace.Scope scratch, int count)
    {
        public Span<int> Points { get; } = scratch.Of<int>(count);

        public Span<double> Losses { get; } = scratch.Doubles(count);

        public Span<int> Next { get; } = scratch.Of<int>(count);
    }

    /// <summary>
    /// Disjoint sets of points. Each is a ring in which a point names the next; one in no set names −1.
    /// </summary>
    private ref struct Groups
    {
        private readonly Span<int> _next;

        public Groups(Span<int> next)
        {
            _next = next;
            next.Fill(-1);
        }

        public int Count { get; private set; }

        /// <summary>Joins the sets of two points, unless they would be too large.</summary>
        public void Join(int first, int second)
        {
            (int size, bool same) = Walk(first, second);
            int other = Walk(second, first).Size;
            if (!same && size + other <= LargestCluster)
            {
                Count += 1 - (size > 1 ? 1 : 0) - (other > 1 ? 1 : 0);
                (_next[first], _next[second]) = (other > 1 ? _next[second] : second, size > 1 ? _next[first] : first);
            }
        }

        /// <summary>Removes the first set from a point on, and gives its members in order.</summary>
        public readonly Span<int> TakeNext(scoped in Workspace.Scope scratch, scoped ref int point)
        {
            point += _next[point..].IndexOfAnyExcept(-1);
            Span<int> members = scratch.Of<int>(Walk(point, point).Size);
            for (int i = 0, at = point; i < members.Length; i++)
            {
                members[i] = at;
                at = _next[at];
                _next[members[i]] = -1;
            }

            members.Sort();
            return members;
        }

        private readonly (int Size, bool Found) Walk(int start, int sought)
        {
            (int size, bool found) = (1, false);
            for (int at = _next[start]; at >= 0 && at != start; at = _next[at])
            {
                (size, found) = (size + 1, found || at == sought);
            }

            return (size, found);
        }
    }
}
