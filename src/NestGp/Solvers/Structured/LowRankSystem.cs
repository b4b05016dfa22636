using System.Numerics;
using System.Numerics.Tensors;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Semiseparable;

namespace NestGp.Solvers.Structured;

/// <summary>
/// The r × r system of a <see cref="LowRankSolver"/> for one row.
/// G's rows are the data's, padded to whole vectors, then the places'.
/// </summary>
internal ref struct LowRankSystem
{
    private readonly int _count;

    /// <summary>The right-hand sides, each as long as the noise. The first holds the residuals.</summary>
    private readonly Span<double> _sides;
    private readonly Span<double> _noise;
    private Columns _kernel;
    private PivotedCholesky _features;
    private PanelMatrix _factor;
    private double _squares;
    private double _leftOver;
    private double _logDeterminant;

    public LowRankSystem(
        scoped in Workspace.Scope scratch,
        Block block,
        CovarianceFunction kernel,
        ReadOnlySpan<double> row,
        Points? at,
        int maxRank,
        RightSides? sides)
    {
        ReadOnlySpan<double> arguments = block.KernelArguments(row);
        _count = block.Data.Count;
        int padded = Simd.RoundUp(_count, Simd.Width);
        _kernel = new Columns(kernel, arguments, block.Data.Points, at, padded);
        _features = new PivotedCholesky(scratch, padded + (at?.Count ?? 0), maxRank);
        new Outputs(kernel, arguments, block.Data.Points).Variances(0, _features.Diagonal[.._count]);
        if (at is not null)
        {
            new Outputs(kernel, arguments, at).Variances(0, _features.Diagonal.Slice(padded, at.Count));
        }

        _features.Diagonal.CopyTo(_features.Scales);
        _sides = scratch.Doubles((long)(sides?.Count ?? 1) * padded);
        _noise = scratch.Doubles(padded);
        _noise.Fill(1);
        var observations = Observations.Of(block);
        if (sides is null)
        {
            observations.Residuals(row, _sides);
        }
        else
        {
            sides.Fill(row, _sides);
        }

        double noise = observations.Variances(row, _noise);
        Accuracy accuracy = kernel.IsStationary
            ? Accuracy.OfStationary(kernel, arguments, block.Data.Points.X, noise)
            : new Accuracy(_count, TensorPrimitives.Max(_features.Scales), noise, Rate: 0, Growth: 2);

        // The dense solver sees the harmonics of a periodic kernel's own rounding errors, and the columns do not.
        Accuracy = accuracy with { Growth = 6 * accuracy.Growth };
    }

    public Accuracy Accuracy { get; private set; }

    /// <summary>z.</summary>
    public Span<double> Whitened { get; private set; }

    private readonly int Sides => _sides.Length / _noise.Length;

    public bool TryFindColumns(double tolerance)
    {
        if (!_features.Factor(ref _kernel, tolerance) || _features.Rank == 0)
        {
            return false;
        }

        Span<Vector<double>> noise = _noise.AsVectors();
        Vector<double> leftOver = default;
        for (int i = 0; i < noise.Length; i++)
        {
            leftOver += _features.Diagonal.AsVectors()[i] / noise[i];
        }

        _leftOver = Vector.Sum(leftOver);
        return true;
    }

    /// <summary>Divides G and y by √D, where D is the noise alone. That cannot fail.</summary>
    public bool Whiten()
    {
        Span<Vector<double>> weights = _noise.AsVectors();
        var determinant = new LogProduct();
        for (int i = 0; i < weights.Length; i++)
        {
            determinant.Multiply(weights[i]);
            weights[i] = Vector<double>.One / Vector.SquareRoot(weights[i]);
        }

        _logDeterminant = Vector.Sum(determinant.Log);
        for (int k = 0; k < Sides + _features.Rank; k++)
        {
            TensorPrimitives.Multiply(Column(k), _noise, Column(k));
        }

        return true;
    }

    /// <summary>The same where D also holds monotone terms. False to step aside.</summary>
    public bool Whiten(Blocks monotone, Block block, scoped ReadOnlySpan<double> row, Tolerance tolerance)
    {
        using var scratch = Workspace.Open();
        var factor = new SemiseparableFactor(scratch, monotone, block, row, exact: false, tolerance);
        var sums = new RunningSums(_count);
        if (!factor.TryFactor(Column(0), default, ref sums) || !sums.First.IsOpen)
        {
            return false;
        }

        (_logDeterminant, Accuracy) = (sums.First.LogDeterminant[0], Accuracy.Plus(factor.Accuracy));
        int length = _noise.Length, chunk = PanelCholesky.Height * Simd.Width, columns = Sides + _features.Rank;
        Span<Vector<double>> room = scratch.Vectors(PanelCholesky.Height * length);
        for (int first = 1; first < columns; first += chunk)
        {
            int count = Math.Min(chunk, columns - first);
            Span<Vector<double>> panels = room[..(Simd.VectorsFor(count) * length)];
            panels[^length..].Clear();
            for (int k = 0; k < count; k++)
            {
                Span<double> panel = panels[(k / Simd.Width * length)..].AsDoubles();
                Simd.Scatter(Column(first + k), panel, k % Simd.Width);
            }

            factor.Solve(panels, 0);
            for (int k = 0; k < count; k++)
            {
                Span<double> panel = panels[(k / Simd.Width * length)..].AsDoubles();
                Simd.Gather(panel, k % Simd.Width, Column(first + k));
            }
        }

        return true;
    }

    public bool TrySolve(Workspace.Scope scratch)
    {
        _squares = Simd.Dot(Column(0), Column(0));
        _factor = new PanelMatrix(scratch, _features.Rank);
        Whitened = scratch.Doubles(_factor.PaddedOrder);
        Whitened.Clear();
        for (int k = 0; k < _features.Rank; k++)
        {
            Whitened[k] = Simd.Dot(Column(0), _features[k]);
        }

        Gram.PlusIdentity(_features, _noise.Length, _factor);
        bool definite = PanelCholesky.Factor(_factor, Whitened, out GaussianSum small);
        _logDeterminant += small.LogDeterminant[0];
        return definite && double.IsFinite(_logDeterminant + _squares - small.ChiSquare[0]);
    }

    /// <summary>ln det K, and y·y′ − z·z′ for each pair of sides.</summary>
    public readonly void CopySums(Span<double> sums)
    {
        using var scratch = Workspace.Open();
        int length = Whitened.Length;
        Span<double> projected = scratch.Doubles(Sides * length);
        projected.Clear();
        Whitened.CopyTo(projected);
        for (int side = 1; side < Sides; side++)
        {
            for (int k = 0; k < _features.Rank; k++)
            {
                projected[(side * length) + k] = Simd.Dot(Column(side), _features[k]);
            }
        }

        PanelCholesky.SolveEach(_factor, projected[length..]);
        sums[0] = _logDeterminant;
        for (int a = 0, at = 1; a < Sides; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                sums[at++] = Simd.Dot(Column(a), Column(b));
            }
        }

        Gram.Subtract(projected, length, sums[1..]);
    }

    /// <summary>
    /// The error of ln L from the cancellation in χ² and from the remainder E = K − G Gᵀ − D, whose share of χ² is
    /// at most tr(E/D). The last columns give a closer estimate: each took zₖ² from χ², in proportion to its level.
    /// </summary>
    public readonly double Error(double tolerance, double logDensity)
    {
        double next = 0;
        for (int k = Math.Max(0, _features.Rank - Math.Max(4, _features.Rank / 4)); k < _features.Rank; k++)
        {
            next += Whitened[k] * Whitened[k] * Math.Min(1, 30 * tolerance / _features.Level(k));
        }

        double truncation = _leftOver + Math.Min(next, _leftOver * Accuracy.ChiSquare(logDensity));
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

    /// <summary>K⁻¹ = D⁻¹ − V Vᵀ with V = D⁻¹G L⁻ᵀ, where D is the noise alone.</summary>
    public readonly Inverses.DenseInverse Invert(Workspace.Scope scratch)
    {
        int length = _factor.PaddedOrder;
        Span<Vector<double>> weights = _noise.AsVectors(), panels = scratch.Vectors((long)weights.Length * length);
        panels.Clear();
        for (int k = 0; k < _features.Rank; k++)
        {
            Span<Vector<double>> column = Column(Sides + k).AsVectors();
            for (int panel = 0; panel < weights.Length; panel++)
            {
                panels[(panel * length) + k] = column[panel] * weights[panel];
            }
        }

        PanelCholesky.Solve(_factor, panels);
        double chiSquare = _squares - Simd.Dot(Whitened, Whitened);
        return new(scratch, _count, panels, Whitened, _noise, Column(0))
        {
            LogDensity = -0.5 * (chiSquare + _logDeterminant + (_count * GaussianSum.LogTwoPi)),
        };
    }

    /// <summary>A right-hand side, or after those a column of G over the data.</summary>
    private readonly Span<double> Column(int index) =>
        index < Sides ? _sides.Slice(index * _noise.Length, _noise.Length) : _features[index - Sides][.._noise.Length];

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
