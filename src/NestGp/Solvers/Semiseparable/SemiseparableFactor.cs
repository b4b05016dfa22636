using System.Numerics;
using System.Numerics.Tensors;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers.Structured;

namespace NestGp.Solvers.Semiseparable;

/// <summary>
/// The Cholesky factor of a monotone kernel's matrix plus noise, a block at a time. All earlier points reach a block
/// through its <see cref="Features"/> Φ alone, so two sums over them are enough: P = Ψᵀ K⁻¹ Ψ and q = Ψᵀ K⁻¹ y.
/// A block has L Lᵀ = K − Φ P Φᵀ and z = L⁻¹ (y − Φ q). With A moving the edge past it and Wᵀ = L⁻¹ (Ψ − Φ P Aᵀ),
/// the next block has P = A P Aᵀ + W Wᵀ and q = A q + W z.
/// </summary>
internal ref struct SemiseparableFactor : IFactor
{
    private const int Size = Blocks.Size;

    /// <summary>Below this share of k(0), elimination would follow the kernel's own rounding errors.</summary>
    public const double FinestTolerance = 1e-14;

    /// <summary>Above this share, errors between the probes and from moving the edge are no longer small.</summary>
    public const double CoarsestTolerance = 1e-6;

    private readonly Blocks _blocks;
    private readonly ReadOnlySpan<double> _arguments, _noise;
    private readonly Features _features;

    // For all blocks: L along the diagonal, Φ and A one below another, and W side by side.
    private readonly PanelMatrix _diagonal;
    private readonly Panels _ahead, _gains, _shifts;

    /// <summary>Finds the features and makes room, unless the result would not be accepted.</summary>
    /// <param name="scratch">Where the factor lives.</param>
    /// <param name="blocks">The kernel, which may be some of the model's terms.</param>
    /// <param name="block">The block.</param>
    /// <param name="row">Its arguments.</param>
    /// <param name="exact">Whether to keep all features, or only those that the likelihood needs.</param>
    /// <param name="allowed">The error that the likelihood may have.</param>
    public SemiseparableFactor(
        scoped in Workspace.Scope scratch,
        Blocks blocks,
        Block block,
        scoped ReadOnlySpan<double> row,
        bool exact,
        Tolerance allowed)
    {
        int count = blocks.X.Length;
        Span<double> arguments = scratch.Doubles(block.Kernel.Function.ArgumentCount), noise = scratch.Doubles(count);
        block.KernelArguments(row).CopyTo(arguments);
        _blocks = blocks;
        _arguments = arguments;
        _noise = noise;
        double least = Observations.Of(block).Variances(row, noise), signal = 0;
        blocks.Kernel.AtLags(arguments, [0], new Span<double>(ref signal));

        // Where rounding allows, small enough even if the errors of all N elements of a row add up.
        Accuracy = new Accuracy(count, signal, least, Rate: 0, Growth: 1);
        double tolerance =
            exact ? FinestTolerance : Math.Clamp(Accuracy.Omissible(allowed), FinestTolerance, CoarsestTolerance);
        Accuracy = Accuracy with { Growth = Growth(tolerance) };

        // Solving flushes values below 1e-150, and ψ has the unit of k.
        if (signal is > 1e-100 and < 1e100 && Accuracy.IsWorthTrying(allowed))
        {
            _diagonal = new PanelMatrix(scratch, count, blocks.FirstColumns);
            _features = new Features(scratch, blocks, arguments, signal, tolerance);
        }

        if (Rank > 0)
        {
            _ahead = new Panels(scratch, count, Rank);
            _gains = new Panels(scratch, Rank, count);
            _shifts = new Panels(scratch, count / Size * Rank, Rank);
        }
    }

    public Accuracy Accuracy { get; private set; }

    private readonly int Rank => _features.Count;

    /// <summary>False to step aside.</summary>
    /// <param name="residuals">y, padded with zeros to whole vectors, which becomes z.</param>
    /// <param name="others">Further right-hand sides, if any, which are solved for likewise.</param>
    /// <param name="sums">Receives the pivots and each z, and says when to stop.</param>
    public bool TryFactor(scoped Span<double> residuals, Panels others, scoped ref RunningSums sums)
    {
        double[] x = _blocks.X;
        if (Rank == 0)
        {
            return false;
        }

        using var scratch = Workspace.Open();
        Panels p = new(scratch, Rank, Rank), moved = new(scratch, Rank, Rank);
        Panels known = new(scratch, Size, Rank), behind = new(scratch, Size, Rank);
        Span<double> q = scratch.Doubles(Rank), witness = scratch.Doubles(Rank);
        Panels carried = new(scratch, others.Count * Simd.Width, Rank);
        carried.Elements.Clear();
        p.Elements.Clear();
        q.Clear();
        witness.Clear();
        Vector<double> logNoise = Vector.Log(new Vector<double>(Accuracy.Noise));
        double coherent = 0;
        for (int start = 0; ; start += Size)
        {
            int count = Math.Min(Size, x.Length - start), end = start + count;
            double edge = x[Math.Max(start - 1, 0)];
            Panels ahead = _ahead.Rows(start, count);
            _features.Ahead(x.AsSpan(start, count), edge, ahead);
            known.Rows(0, count).SetProduct(ahead, p);
            FillBlock(start, end, known, ahead);
            ahead.Apply(-1, q, residuals[start..]);
            for (int strip = start / GaussianSum.Strip; strip * GaussianSum.Strip < end; strip++)
            {
                PanelCholesky.FactorStrip(_diagonal, strip, residuals, ref sums.First);
            }

            if (others.Count > 0)
            {
                SolveBlock(others, start, carried);
                sums.Add(residuals, others, start, end);
            }

            if (start > 0)
            {
                Compare(start, end, ahead, witness);
            }

            double total = 0;
            foreach (double whitened in residuals[start..end])
            {
                total += whitened;
            }

            coherent += total * total;
            if (end == x.Length || sums.IsSettled(end, logNoise))
            {
                // The errors are smooth, so they add up where z is too: in a bad fit, or where it keeps its sign.
                double chiSquare = sums.First.ChiSquare[0];
                double smooth = (2 * coherent) + (12 * Math.Max(chiSquare - x.Length, 0));
                Accuracy = Accuracy with { Growth = Accuracy.Growth * (1 + (smooth / (chiSquare + x.Length))) };
                return true;
            }

            Panels shift = Shift(start), gain = _gains.Slice(start, Size);
            _features.Shift(x[end - 1] - edge, shift);
            _features.Behind(x.AsSpan(start, Size), x[end - 1], behind);
            Move(shift, witness);
            for (int j = 0; start == 0 && j < Rank; j++)
            {
                witness[j] = behind[0][j][0];
            }

            behind.AddProduct(-1, known, shift);
            gain.SetTranspose(behind);
            PanelCholesky.Solve(_diagonal, gain, start);
            moved.SetProduct(shift, p);
            p.SetProduct(moved, shift);
            p.AddProduct(1, gain, gain);
            Move(shift, q);
            gain.Apply(1, residuals[start..], q);
            Carry(others, start, carried);
        }
    }

    public readonly void Solve(scoped Span<Vector<double>> panels, int firstColumn)
    {
        using var scratch = Workspace.Open();
        var all = new Panels(panels, _diagonal.PaddedOrder);
        Panels q = new(scratch, all.Count * Simd.Width, Rank);
        q.Elements.Clear();
        for (int start = firstColumn / Size * Size; start < all.Columns; start += Size)
        {
            SolveBlock(all, start, q);
            if (start + Size < all.Columns)
            {
                Carry(all, start, q);
            }
        }
    }

    private static double Growth(double error) => 1 + (error / (8 * Simd.Epsilon));

    private static void Move(Panels shift, Span<double> state)
    {
        Span<double> old = stackalloc double[state.Length];
        state.CopyTo(old);
        state.Clear();
        shift.Apply(1, old, state);
    }

    private readonly Panels Shift(int start) => _shifts.Rows(start / Size * Rank, Rank);

    /// <summary>z = L⁻¹ (y − Φ q) within one block, for each row y of some panels.</summary>
    private readonly void SolveBlock(Panels rows, int start, Panels q)
    {
        Panels block = rows.Slice(start, Math.Min(Size, rows.Columns - start));
        block.AddProduct(-1, q, _ahead.Rows(start, block.Columns));
        PanelCholesky.Solve(_diagonal, block, start);
    }

    /// <summary>q ← A q + W z, likewise.</summary>
    private readonly void Carry(Panels rows, int start, Panels q)
    {
        if (rows.Count > 0)
        {
            using var scratch = Workspace.Open();
            var next = new Panels(scratch, rows.Count * Simd.Width, Rank);
            next.SetProduct(q, Shift(start));
            next.AddProduct(1, rows.Slice(start, Size), _gains.Slice(start, Size));
            next.Elements.CopyTo(q.Elements);
        }
    }

    /// <summary>Writes a block's K − Φ P Φᵀ, given Φ P.</summary>
    private readonly void FillBlock(int start, int end, Panels known, Panels ahead)
    {
        using var scratch = Workspace.Open();
        ReadOnlySpan<double> x = _blocks.X;
        int height = PanelCholesky.Height * Simd.Width;
        for (int top = start; top < end; top += height)
        {
            int rows = Math.Min(height, end - top), columns = Simd.RoundUp(top + rows - start, Simd.Width);
            var part = new Panels(scratch, rows, columns);
            for (int panel = 0; panel < part.Count; panel++)
            {
                Vector<double> own = Simd.Load(x[(top + (panel * Simd.Width))..]);
                Span<Vector<double>> lags = part[panel];
                for (int j = 0; j < lags.Length; j++)
                {
                    lags[j] = Vector.Abs(own - new Vector<double>(x[Math.Min(start + j, end - 1)]));
                }
            }

            _blocks.Kernel.AtLags(_arguments, part.Elements, part.Elements);
            part.AddProduct(-1, known.Rows(top - start, rows), ahead);
            for (int panel = 0; panel < part.Count; panel++)
            {
                Span<Vector<double>> target = _diagonal[(top / Simd.Width) + panel];
                part[panel][..target.Length].CopyTo(target);
            }
        }

        for (int i = start; i < end; i++)
        {
            _diagonal[i, i] += _noise[i];
        }

        if (end == x.Length)
        {
            _diagonal.Pad();
        }
    }

    /// <summary>
    /// The witness is the first point's ψ, which has passed through every shift. The error of its covariances with the
    /// block shows what the shifts have added to the features' own.
    /// </summary>
    private void Compare(int start, int end, Panels ahead, scoped ReadOnlySpan<double> witness)
    {
        Span<double> errors = stackalloc double[Size];
        TensorPrimitives.Subtract(_blocks.X.AsSpan(start..end), _blocks.X[0], errors);
        _blocks.Kernel.AtLags(_arguments, errors[..(end - start)], errors[..(end - start)]);
        ahead.Apply(-1, witness, errors);
        double error = Math.Abs(TensorPrimitives.MaxMagnitude<double>(errors[..(end - start)])) / Accuracy.Signal;
        Accuracy = Accuracy with { Growth = Math.Max(Accuracy.Growth, Growth(error)) };
    }
}
