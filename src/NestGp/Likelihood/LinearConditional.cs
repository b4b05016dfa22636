using System.Numerics;
using NestGp.Kernels;
using NestGp.Numerics;
using NestGp.Priors;
using NestGp.Solvers;

namespace NestGp.Likelihood;

/// <summary>
/// The Gaussian conditional of the linear parameters of a <see cref="LinearBasis"/>, given a solver's sums. With the
/// sides [r, C] the residual is r − C γ, so χ² = rᵀK⁻¹r − 2 γᵀg + γᵀH γ, where g = CᵀK⁻¹r and H = CᵀK⁻¹C. The Gaussian
/// stand-ins for the priors add |d + U γ|², where d = (reference − centre)/width and U = T/width. With
/// L Lᵀ = H + UᵀU and w = L⁻¹ (g − Uᵀd), the conditional is γ = L⁻ᵀ (w + z) for standard normal z.
/// </summary>
internal sealed class LinearConditional
{
    /// <summary>A pivot below this share of its diagonal element has too few digits to bound anything.</summary>
    private const double LeastPivot = 1e-12;

    /// <summary>The rounding error of χ², as a share of the terms that cancel in it.</summary>
    private const double Rounding = 64 * Simd.Epsilon;

    /// <summary>UᵀU, as a lower triangle by rows.</summary>
    private readonly double[] _priorPrecision;
    private readonly double[] _standardPull, _logPeaks;
    private readonly double _standardSquares, _logVolume;

    public LinearConditional(LinearBasis basis)
    {
        Basis = basis;
        _priorPrecision = new double[RightSides.Triangle(Count)];
        _logPeaks = new double[Count];
        _standardPull = new double[Count];
        _standardSquares = PriorPull(basis.Reference, _standardPull);
        for (int a = 0, at = 0; a < Count; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                _priorPrecision[at++] = Enumerable.Range(0, b + 1).Sum(j => U(j, a) * U(j, b));
            }

            // ln π = peak − t²/2 for a normal prior, with t = (β − centre)/width.
            double median = basis.Priors[a].Quantile(0.5), t = (median - basis.Centres[a]) / basis.Widths[a];
            bool normal = basis.Priors[a] is Normal;
            _logPeaks[a] = basis.Priors[a].LogDensity(median) + (normal ? t * t / 2 : 0);
            _logVolume += Math.Log(basis.Mixing[a, a]) - Math.Log(basis.Widths[a]);
            LogLargestRatio +=
                _logPeaks[a] + Math.Log(basis.Widths[a]) + (GaussianSum.LogTwoPi / 2) + (normal ? 0 : 1.0 / 8);
        }
    }

    public LinearBasis Basis { get; }

    /// <summary>
    /// The most by which a draw's log weight can exceed <see cref="LogMarginalBound"/>: max ln(π/stand-in).
    /// </summary>
    public double LogLargestRatio { get; }

    private int Count => Basis.Count;

    /// <summary>
    /// The log marginal likelihood under the stand-ins, raised by its rounding error, for sums about the basis's own
    /// reference. It is a product of one predictive density for each point, so the first points bound it.
    /// </summary>
    public Vector<double> LogMarginalBound(ReadOnlySpan<Vector<double>> sums, int points)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> lower = scratch.Vectors(_priorPrecision.Length + Count), w = lower[^Count..];
        Vector<long> sound = Factor(sums, _standardPull, lower, w);
        Vector<double> squares = (sums[1] + new Vector<double>(_standardSquares)) * (1 - Rounding);
        var roots = new LogProduct();
        for (int j = 0; j < Count; j++)
        {
            squares -= w[j] * w[j];
            roots.Multiply(lower[RightSides.Triangle(j) + j]);
        }

        Vector<double> constant = new(_logVolume - (points * GaussianSum.LogTwoPi / 2));
        Vector<double> bound = constant - roots.Log - (0.5 * (squares + sums[0]));
        return Vector.ConditionalSelect(sound, bound, new Vector<double>(double.PositiveInfinity));
    }

    /// <summary>
    /// Draws β from the last to the first, each from its conditional cut to its prior's support. The weight is
    /// L(β) π(β)/q(β), with q the density of that draw, so its mean is the marginal likelihood whatever q is.
    /// </summary>
    /// <param name="sums">One row's sums.</param>
    /// <param name="points">The number of points in them.</param>
    /// <param name="reference">The β at which their residual was taken.</param>
    /// <param name="variates">A uniform variate for each β.</param>
    /// <param name="cube">Receives the coordinate of each β in the cube.</param>
    /// <param name="drawn">Receives each β.</param>
    /// <returns>The draw's ln L and log weight, and their error from cancellation in χ².</returns>
    public (double LogLikelihood, double LogWeight, double Error) Draw(
        ReadOnlySpan<double> sums,
        int points,
        ReadOnlySpan<double> reference,
        ReadOnlySpan<double> variates,
        Span<double> cube,
        Span<double> drawn)
    {
        using var scratch = Workspace.Open();
        Span<Vector<double>> all = scratch.Vectors(_priorPrecision.Length + Count + sums.Length);
        Span<Vector<double>> lower = all[.._priorPrecision.Length], w = all.Slice(lower.Length, Count);

        // Rounding β to a point of the cube moves γ a little. ln L belongs to that point, and the weight to the draw.
        Span<double> both = scratch.Doubles(2 * Count), gamma = both[..Count], rounded = both[Count..];
        PriorPull(reference, gamma);
        Factor(Broadcast.Each(sums, all[^sums.Length..]), gamma, lower, w);
        double[,] mixing = Basis.Mixing;
        double logRatio = 0;
        for (int j = Count - 1; j >= 0; j--)
        {
            double centre = w[j][0], shift = 0, roundedShift = 0, spread = 1 / lower[RightSides.Triangle(j) + j][0];
            for (int i = j + 1; i < Count; i++)
            {
                centre -= lower[RightSides.Triangle(i) + j][0] * gamma[i];
                shift += mixing[j, i] * gamma[i];
                roundedShift += mixing[j, i] * rounded[i];
            }

            Distribution prior = Basis.Priors[j];
            double sd = mixing[j, j] * spread, mean = shift + (sd * centre);
            (double z, double logMass) = TruncatedNormal.Quantile(
                (prior.Lower - reference[j] - mean) / sd, (prior.Upper - reference[j] - mean) / sd, variates[j]);
            double beta = reference[j] + (mean + (sd * z)), t = (beta - Basis.Centres[j]) / Basis.Widths[j];
            logRatio += _logPeaks[j] - (prior is Normal ? t * t / 2 : 0)
                + ((GaussianSum.LogTwoPi + (z * z)) / 2) + Math.Log(sd) + logMass;
            cube[j] = Math.Min(prior.Cdf(beta), Math.BitDecrement(1.0));
            drawn[j] = prior.Quantile(cube[j]);
            gamma[j] = (centre + z) * spread;
            rounded[j] = (drawn[j] - reference[j] - roundedShift) / mixing[j, j];
        }

        double rest = sums[0] + (points * GaussianSum.LogTwoPi);
        return (
            -0.5 * (ChiSquare(sums, rounded) + rest),
            logRatio - (0.5 * (ChiSquare(sums, gamma) + rest)),
            Rounding * sums[1]);
    }

    /// <summary>
    /// Integrates β out of a Gram matrix of [r, C, further columns], about the basis's own reference. What is left is
    /// that of [r, further columns] under the covariance K + B diag(width²) Bᵀ, with r taken at the centres.
    /// </summary>
    /// <param name="gram">The lower triangle by rows, which is used up.</param>
    /// <param name="order">Its number of rows.</param>
    /// <param name="result">Receives the smaller triangle.</param>
    public void Integrate(Span<double> gram, int order, Span<double> result)
    {
        static int At(int a, int b) => RightSides.Triangle(Math.Max(a, b)) + Math.Min(a, b);
        gram[0] += _standardSquares;
        for (int a = 0, at = 0; a < Count; a++)
        {
            gram[At(a + 1, 0)] -= _standardPull[a];
            for (int b = 0; b <= a; b++)
            {
                gram[At(a + 1, b + 1)] += _priorPrecision[at++];
            }
        }

        // Symmetric elimination of one γ after another. The rows that remain are 0 and those after the pivot.
        for (int j = 1; j <= Count; j++)
        {
            for (int a = 0; a < order && gram[At(j, j)] > 0; a = a == 0 ? j + 1 : a + 1)
            {
                double factor = gram[At(a, j)] / gram[At(j, j)];
                for (int b = 0; b <= a; b = b == 0 ? j + 1 : b + 1)
                {
                    gram[At(a, b)] -= factor * gram[At(b, j)];
                }
            }
        }

        for (int a = 0, at = 0; a < order; a = a == 0 ? Count + 1 : a + 1)
        {
            for (int b = 0; b <= a; b = b == 0 ? Count + 1 : b + 1)
            {
                result[at++] = gram[At(a, b)];
            }
        }
    }

    private static double ChiSquare(ReadOnlySpan<double> sums, ReadOnlySpan<double> gamma)
    {
        double total = sums[1];
        for (int a = 0, at = 2; a < gamma.Length; a++)
        {
            double row = -sums[at++];
            for (int b = 0; b < a; b++)
            {
                row += sums[at++] * gamma[b];
            }

            total += gamma[a] * ((2 * row) + (sums[at++] * gamma[a]));
        }

        return total;
    }

    private double U(int row, int column) => Basis.Mixing[row, column] / Basis.Widths[row];

    /// <summary>Writes Uᵀd, and returns |d|².</summary>
    private double PriorPull(ReadOnlySpan<double> reference, Span<double> pull)
    {
        double squares = 0;
        pull.Clear();
        for (int j = 0; j < Count; j++)
        {
            double d = (reference[j] - Basis.Centres[j]) / Basis.Widths[j];
            squares += d * d;
            for (int i = j; i < Count; i++)
            {
                pull[i] += U(j, i) * d;
            }
        }

        return squares;
    }

    /// <summary>
    /// Writes L by rows and w in each lane, and returns the lanes in which no pivot had to be raised.
    /// </summary>
    private Vector<long> Factor(
        ReadOnlySpan<Vector<double>> sums,
        ReadOnlySpan<double> pull,
        Span<Vector<double>> lower,
        Span<Vector<double>> w)
    {
        Vector<long> sound = Vector<long>.AllBitsSet;
        for (int a = 0; a < Count; a++)
        {
            int start = RightSides.Triangle(a);
            ReadOnlySpan<Vector<double>> gram = sums.Slice(1 + RightSides.Triangle(a + 1), a + 2);
            Span<Vector<double>> row = lower.Slice(start, a + 1);
            Vector<double> diagonal = gram[a + 1] + new Vector<double>(_priorPrecision[start + a]);
            Vector<double> pivot = diagonal, right = gram[0] - new Vector<double>(pull[a]);
            for (int b = 0; b < a; b++)
            {
                ReadOnlySpan<Vector<double>> earlier = lower.Slice(RightSides.Triangle(b), b + 1);
                Vector<double> value = gram[b + 1] + new Vector<double>(_priorPrecision[start + b]);
                for (int k = 0; k < b; k++)
                {
                    value -= row[k] * earlier[k];
                }

                row[b] = value / earlier[b];
                pivot -= row[b] * row[b];
                right -= row[b] * w[b];
            }

            Vector<double> least = (Vector.Abs(diagonal) * LeastPivot) + new Vector<double>(GaussianSum.SmallestPivot);
            sound = Vector.AndNot(sound, Vector.LessThan(pivot, least));
            row[a] = Vector.SquareRoot(Vector.Max(pivot, least));
            w[a] = right / row[a];
        }

        return sound;
    }
}
