using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>A distribution in probit space that can be drawn from, and whose density is known.</summary>
internal interface IProposal
{
    int Dimensions { get; }

    /// <summary>A digest of the whole distribution.</summary>
    ulong Key { get; }

    PointBlocks Draw(int count, ref RandomStream random);

    /// <summary>Subtracts ln q from a column, at each point of the blocks from first up to end.</summary>
    void SubtractLogDensity(PointBlocks points, Span<double> column, int first, int end);
}

/// <summary>
/// Independent mixtures over separate sets of coordinates. One mixture would need the product of their numbers of
/// components.
/// </summary>
internal sealed class ProductProposal(IReadOnlyList<(int[] Coordinates, IProposal Mixture)> factors) : IProposal
{
    public int Dimensions { get; } = factors.Sum(factor => factor.Coordinates.Length);

    public ulong Key => factors.Aggregate(0UL, (key, factor) => Journal.Key(key ^ factor.Mixture.Key, 1));

    public PointBlocks Draw(int count, ref RandomStream random)
    {
        var points = new PointBlocks(count, Dimensions);
        foreach ((int[] coordinates, IProposal mixture) in factors)
        {
            PointBlocks part = mixture.Draw(count, ref random);
            for (int block = 0; block < points.Blocks; block++)
            {
                for (int i = 0; i < coordinates.Length; i++)
                {
                    points[block][coordinates[i]] = part[block][i];
                }
            }
        }

        return points;
    }

    public void SubtractLogDensity(PointBlocks points, Span<double> column, int first, int end)
    {
        foreach ((int[] coordinates, IProposal mixture) in factors)
        {
            var part = new PointBlocks((end - first) * Quad.Lanes, coordinates.Length);
            for (int block = first; block < end; block++)
            {
                for (int i = 0; i < coordinates.Length; i++)
                {
                    part[block - first][i] = points[block][coordinates[i]];
                }
            }

            mixture.SubtractLogDensity(part, column[(first * Quad.Lanes)..], 0, end - first);
        }
    }
}
