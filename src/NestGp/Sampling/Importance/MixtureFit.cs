using System.Numerics;
using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>Fits Student-t components to weighted samples of a posterior, by expectation-maximisation.</summary>
internal sealed class MixtureFit
{
    private const int Iterations = 6;
    private const int MostSmoothComponents = 16;

    /// <summary>
    /// With so many samples for each of its numbers, a component's errors cost a tenth in the weights' variance.
    /// </summary>
    private const double SamplesPerParameter = 5;

    private readonly double[][] _points;
    private readonly PointBlocks _blocks;
    private readonly double[] _weights;
    private readonly double _effectiveSize;
    private RandomStream _random;

    /// <summary>Thins the samples: the heavy ones all stay, and each light one by lot, with more weight.</summary>
    /// <param name="samples">Positions in probit space, with their weights.</param>
    /// <param name="random">The stream for the lots.</param>
    public MixtureFit(List<(double[] Position, double Weight)> samples, RandomStream random)
    {
        int d = samples[0].Position.Length;
        _random = random;

        // No sample may be so heavy that a component collapses on it.
        double ceiling = 0, total = samples.Sum(sample => sample.Weight);
        for (int pass = 0; pass < 4; pass++)
        {
            ceiling = total / Math.Min(Math.Sqrt(samples.Count) + (4 * d), samples.Count);
            total = samples.Sum(sample => Math.Min(sample.Weight, ceiling));
        }

        double floor = Math.Min(total / (1000 + (40 * d * Math.Min(d, 10))), ceiling), credit = _random.NextUniform();
        List<(double[] Position, double Weight)> kept = [];
        foreach ((double[] position, double weight) in samples)
        {
            credit += Math.Min(weight / floor, 1);
            if (credit >= 1)
            {
                credit--;
                kept.Add((position, Math.Clamp(weight, floor, ceiling) / total));
            }
        }

        _points = [.. kept.Select(sample => sample.Position)];
        _blocks = new PointBlocks(kept.Count, d);
        _weights = _blocks.NewColumn();
        for (int i = 0; i < kept.Count; i++)
        {
            _blocks.Set(i, kept[i].Position);
            _weights[i] = kept[i].Weight;
        }

        _effectiveSize = kept.Count == 0 ? 0 : 1 / _weights.Sum(weight => weight * weight);
    }

    /// <summary>The fitted components, or none if there are too few samples.</summary>
    /// <param name="team">The threads that share the fit, which does not depend on their number.</param>
    /// <param name="samplesPerParameter">
    /// How well each component's shape must be measured for it to be afforded.
    /// </param>
    public StudentComponent[] Components(Team team, double samplesPerParameter = SamplesPerParameter)
    {
        int d = _blocks.Dimensions;
        if (_points.Length < Ellipsoid.LeastMembers(d))
        {
            return [];
        }

        // Start from the clusters of an equal-weight subset: one for each mode, and more to follow a bent shape.
        double share = 1 / Math.Min(_effectiveSize, 300 + (100 * d));
        double[][] subset = [.. _points.Where((_, i) => _random.NextUniform() * share < _weights[i])];
        subset = subset.Length < Ellipsoid.LeastMembers(d) ? [.. _points] : subset;
        int smooth = Affordable(d, _effectiveSize, samplesPerParameter);
        List<double[][]> modes = [];
        foreach (Ellipsoid cluster in Clusters.Cover(subset, double.NegativeInfinity))
        {
            modes.Add(subset.AsSpan(modes.Sum(mode => mode.Length), cluster.Members).ToArray());
        }

        StudentComponent[] components =
            [.. Bends.Cut(modes, smooth).Select(piece => new StudentComponent(Whitening.Fit(piece), piece.Length))];
        for (int iteration = 0; iteration < (components.Length == 1 ? 3 : Iterations); iteration++)
        {
            components = Improve(new StudentMixture(components), team);
        }

        return components;
    }

    /// <summary>About how many numbers a fit to so many samples has.</summary>
    public static int NumbersFitted(int d, double samples) => Affordable(d, samples, SamplesPerParameter) * Numbers(d);

    /// <summary>A component's share, centre and shape.</summary>
    private static int Numbers(int d) => 1 + (d * (d + 3) / 2);

    private static int Affordable(int d, double samples, double samplesPerParameter) =>
        (int)Math.Clamp(samples / (samplesPerParameter * Numbers(d)), 1, Math.Min(MostSmoothComponents, 2 + (2 * d)));

    private StudentComponent[] Improve(StudentMixture mixture, Team team)
    {
        var perTerm = new Quad[_blocks.Blocks];
        _blocks.Share(team, (first, end) =>
        {
            using var scratch = Workspace.Open();
            Span<Quad> y = scratch.Of<Quad>(mixture.Dimensions);
            Span<Quad> weights = PointBlocks.AsQuads(_weights);
            for (int block = first; block < end; block++)
            {
                Quad density = 1e-300;
                for (int k = 0; k < mixture.Components.Length; k++)
                {
                    density += mixture.Term(k, mixture.Components[k].Shape.Whiten(_blocks[block], y));
                }

                perTerm[block] = weights[block] / density;
            }
        });

        var updated = new StudentComponent[mixture.Components.Length];
        team.For(updated.Length, k => updated[k] = Update(mixture, k, perTerm));
        return Array.FindAll(updated, component => component.Share > 1e-6) is [_, ..] kept ? kept : mixture.Components;
    }

    /// <summary>
    /// Refits one component to the samples that it is responsible for. A sample at squared distance δ counts with
    /// (ν + d)/(ν + δ) in the moments. They are taken in the component's own whitened space, where a thin ridge is
    /// well conditioned and the last shape, the identity, steadies a component that has few samples.
    /// </summary>
    private StudentComponent Update(StudentMixture mixture, int k, Quad[] perTerm)
    {
        int d = mixture.Dimensions;
        Whitening shape = mixture.Components[k].Shape;
        using var scratch = Workspace.Open();
        Span<Quad> y = scratch.Of<Quad>(d);
        Vector<double>[] first = new Vector<double>[d], second = new Vector<double>[d * d];
        Vector<double> shares = default, squares = default, pulls = default;
        for (int block = 0; block < _blocks.Blocks; block++)
        {
            Quad square = shape.Whiten(_blocks[block], y), responsibility = perTerm[block] * mixture.Term(k, square);
            Quad pull = responsibility * (mixture.Freedom + d) / (mixture.Freedom + square);
            (shares, pulls) = (responsibility.AddTo(shares), pull.AddTo(pulls));
            squares = (responsibility * responsibility).AddTo(squares);
            for (int i = 0; i < d; i++)
            {
                Quad moment = pull * y[i];
                first[i] = moment.AddTo(first[i]);
                Span<Vector<double>> row = second.AsSpan(i * d, i + 1);
                for (int j = 0; j < row.Length; j++)
                {
                    row[j] = moment.AddProductTo(y[j], row[j]);
                }
            }
        }

        double share = Vector.Sum(shares), total = Vector.Sum(pulls);
        if (!(share > 1e-6 && total > 0))
        {
            return new StudentComponent(shape, 0);
        }

        double members = share * share / Vector.Sum(squares), trust = members / (members + d + 2);
        double[] mean = Array.ConvertAll(first, sum => Vector.Sum(sum) / total), covariance = new double[d * d];
        for (int i = 0; i < d; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double measured = (Vector.Sum(second[(i * d) + j]) / total) - (mean[i] * mean[j]);
                covariance[(i * d) + j] = (trust * measured) + (i == j ? 1 - trust : 0);
            }
        }

        return new StudentComponent(shape.Refined(mean, covariance, out _), share);
    }
}
