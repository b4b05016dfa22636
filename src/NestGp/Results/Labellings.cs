using System.Numerics;
using MathNet.Numerics;
using NestGp.Numerics;

namespace NestGp.Results;

/// <summary>
/// The ways to give the labels of interchangeable terms to one sample's values. A sample stands for all of them, and
/// new priors that tell the terms apart weigh each differently.
/// </summary>
internal sealed class Labellings
{
    /// <summary>The sum runs over all subsets of the terms.</summary>
    public const int MostTerms = 12;

    private readonly double[][] _ratios;

    // For each subset of k terms, the total weight of the ways to give them the first k labels.
    private readonly double[] _sums;

    /// <param name="ratios">For each label, its new priors over the old ones at each term's values.</param>
    public Labellings(double[][] ratios)
    {
        (_ratios, _sums) = (ratios, new double[1 << ratios.Length]);
        _sums[0] = 1;
        for (int subset = 1; subset < _sums.Length; subset++)
        {
            for (int term = 0; term < ratios.Length; term++)
            {
                _sums[subset] += Weight(subset, term);
            }
        }
    }

    public double MeanRatio => _sums[^1] / SpecialFunctions.Factorial(_ratios.Length);

    /// <summary>The term of each label, in a labelling that is drawn by its weight.</summary>
    public int[] Draw(ref RandomStream random)
    {
        int[] terms = [.. Enumerable.Range(0, _ratios.Length)];
        for (int subset = _sums.Length - 1, label = terms.Length - 1; label >= 0 && _sums[^1] > 0; label--)
        {
            double left = random.NextUniform() * _sums[subset];
            for (int term = 0; term < terms.Length && left >= 0; term++)
            {
                double weight = Weight(subset, term);
                (terms[label], left) = (weight > 0 ? term : terms[label], left - weight);
            }

            subset ^= 1 << terms[label];
        }

        return terms;
    }

    /// <summary>The weight of the ways in which a term of the subset has the last of its labels.</summary>
    private double Weight(int subset, int term) => ((subset >> term) & 1) == 0
        ? 0
        : _ratios[BitOperations.PopCount((uint)subset) - 1][term] * _sums[subset ^ (1 << term)];
}
