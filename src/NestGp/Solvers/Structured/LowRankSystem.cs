using System.Numerics;
using System.Numerics.Tensors;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers.Structured;

/// <summary>
/// The r × r system of a <see cref="LowRankSolver"/> for one row.
/// G's rows are the data's, padded to whole vectors, then the places'.
/// </summary>
internal ref struct LowRankSystem
{
    private readonly int _count;
    private readonly Span<double> _residuals;
    private readonly Span<double> _noise;
    private Columns _kernel;
    private PivotedCholesky _features;
    private PanelMatrix _factor;
    private double _squares;
    private double _leftOver;

    public LowRankSystem(
        scoped in Workspace.Scope scratch, Model model, ReadOnlySpan<double> row, Points? at, int maxRank)
    {
        _count = model.Data.Count;
        int padded = Simd.RoundUp(_count, Simd.Width);
        _kernel = new Columns(model.Kernel.Function, model.KernelArguments(row), model.Data.Points, at, padded);
        _features = new PivotedCholesky(scratch, padded + (at?.Count ?? 0), maxRank);
        new Outputs(model, row, model.Data.Points, Target.Latent).Variances(0, _features.Diagonal[.._count]);
        if (at is not null)
        {
            new Outputs(model, row, at, Target.Latent).Variances(0, _features.Diagonal.Slice(padded, at.Count));
        }

        _features.Diagonal.CopyTo(_features.Scales);
        _residuals = scratch.Doubles(padded);
        _noise = scratch.Doubles(padded);
        _noise.Fill(1);
        var observations = Observations.Of(model);
        observations.Residuals(row, _residuals);
        double noise = observations.Variances(row, _noise);
        Accuracy accuracy = model.Kernel.Function.IsStationary
            ? Accuracy.OfStationary(model, row, noise)
            : new Accuracy(_count, TensorPrimitives.Max(_features.Scales), noise, Rate: 0, Growth: 2);

        // The dense solver sees the harmonics of a periodic kernel's own rounding errors, and the columns do not.
        Accuracy = accuracy with { Growth = 6 * accuracy.Growth };
    }

    public Accuracy Accuracy { get; }

    public double LogLikelihood { get; private set; }

    /// <summary>z.</summary>
    public Span<double> Whitened { get; private set; }

    public bool TrySolve(Workspace.Scope scratch, double tolerance)
    {
        if (!_features.Factor(ref _kernel, tolerance) || _features.Rank == 0)
        {
            return false;
        }

        Span<Vector<double>> weights = _noise.AsVectors(), y = _residuals.AsVectors();
        var determinant = new LogProduct();
        Vector<double> squares = default, leftOver = default;
        for (int i = 0; i < weights.Length; i++)
        {
            determinant.Multiply(weights[i]);
            leftOver += _features.Diagonal.AsVectors()[i] / weights[i];
            weights[i] = Vector<double>.One / Vector.SquareRoot(weights[i]);
            y[i] *= weights[i];
            squares = Simd.MulAdd(y[i], y[i], squares);
        }

        (_squares, _leftOver) = (Vector.Sum(squares), Vector.Sum(leftOver));
        _factor = new PanelMatrix(scratch, _features.Rank);
        Whitened = scratch.Doubles(_factor.PaddedOrder);
        Whitened.Clear();
        for (int k = 0; k < _features.Rank; k++)
        {
            Span<Vector<double>> column = _features[k].AsVectors();
            Vector<double> product = default;
            for (int i = 0; i < weights.Length; i++)
            {
                product = Simd.MulAdd(column[i] *= weights[i], y[i], product);
            }

            Whitened[k] = Vector.Sum(product);
        }

        Gram.PlusIdentity(_features, _noise.Length, _factor);
        bool definite = PanelCholesky.Factor(_factor, Whitened, out GaussianSum small);
        double logDeterminant = Vector.Sum(determinant.Log) + small.LogDeterminant[0];
        LogLikelihood = -0.5 * (_squares - small.ChiSquare[0] + logDeterminant + (_count * GaussianSum.LogTwoPi));
        return definite && double.IsFinite(LogLikelihood);
    }

    /// <summary>
    /// The error of ln L from the cancellation in χ² and from the remainder E = K − G Gᵀ − D, whose share of χ² is
    /// at most tr(E/D). The last columns give a closer estimate: each took zₖ² from χ², in proportion to its level.
    /// </summary>
    public readonly double Error(double tolerance)
    {
        double next = 0;
        for (int k = Math.Max(0, _features.Rank - Math.Max(4, _features.Rank / 4)); k < _features.Rank; k++)
        {
            next += Whitened[k] * Whitened[k] * Math.Min(1, 30 * tolerance / _features.Level(k));
        }

        double truncation = _leftOver + Math.Min(next, _leftOver * Accuracy.ChiSquare(LogLikelihood));
        return truncation + (16 * Simd.Epsilon * _squares);
    }

    /// <summary>V = G* L⁻ᵀ for the places, in panels.</summary>
    public readonly Span<Vector<double>> Project(Workspace.Scope scratch)
    {
        int panels = Simd.VectorsFor(_kernel.Places), length = _factor.PaddedOrder;
        Span<Vector<double>> projections = scratch.Vectors((long)panels * length);
        projections.Clear();
        for (int k = 0; k < _features.Rank; k++)
        {
            Span<Vector<double>> column = _features[k][_noise.Length..].AsVectors();
            for (int panel = 0; panel < panels; panel++)
            {
                projections[(panel * length) + k] = column[panel];
            }
        }

        PanelCholesky.Solve(_factor, projections);
        return projections;
    }

    private readonly ref struct Columns(
        CovarianceFunction kernel, ReadOnlySpan<double> arguments, Points data, Points? at, int firstPlace)
        : ISemidefinite
    {
        private readonly ReadOnlySpan<double> _arguments = arguments;

        public int Places => at?.Count ?? 0;

        public void Column(int index, Span<double> result)
        {
            (Points owner, int place) = index < firstPlace ? (data, index) : (at!, index - firstPlace);
            kernel.Row(_arguments, owner, place, data, 0, result[..data.Count]);
            result[data.Count..firstPlace].Clear();
            if (at is not null)
            {
                kernel.Row(_arguments, owner, place, at, 0, result[firstPlace..]);
            }
        }
    }
}
