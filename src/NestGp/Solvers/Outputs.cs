using System.Numerics;
using NestGp.Kernels;
using NestGp.Models;
using NestGp.Numerics;

namespace NestGp.Solvers;

/// <summary>The prior covariances of a prediction's outputs: some derivatives of one kernel at some places.</summary>
internal readonly ref struct Outputs
{
    private readonly CovarianceFunction _kernel;
    private readonly ReadOnlySpan<double> _arguments;
    private readonly Points _at;
    private readonly int[] _orders;

    public Outputs(Block block, ReadOnlySpan<double> row, Points at, Target target)
    {
        (_kernel, _at, _orders) = (block.Kernel.Function, at, target.Derivatives);
        _arguments = block.KernelArguments(row);
        if (target.Term is int index)
        {
            Operand term = _kernel.Terms[index];
            _kernel = term.Function;
            _arguments = term.Arguments(_arguments);
        }
    }

    /// <summary>The values of a kernel.</summary>
    public Outputs(CovarianceFunction kernel, ReadOnlySpan<double> arguments, Points at)
    {
        (_kernel, _at, _orders) = (kernel, at, Target.Latent.Derivatives);
        _arguments = arguments;
    }

    public int Count => _orders.Length * _at.Count;

    /// <summary>The variances of the outputs from <paramref name="start"/> on.</summary>
    public void Variances(int start, Span<double> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            (int block, int place) = Math.DivRem(start + i, _at.Count);
            int order = _orders[block];
            _kernel.DerivativeRow(_arguments, order, order, _at, place, _at, place, result.Slice(i, 1));
            if (_kernel.IsStationary)
            {
                int same = Math.Min(_at.Count - place, result.Length - i);
                result.Slice(i, same).Fill(result[i]);
                i += same - 1;
            }
        }
    }

    /// <summary>The covariances of one output with the first outputs.</summary>
    public void Among(int output, Span<double> result)
    {
        (int block, int place) = Math.DivRem(output, _at.Count);
        for (int other = 0; other * _at.Count < result.Length; other++)
        {
            Span<double> part = result[(other * _at.Count)..Math.Min((other + 1) * _at.Count, result.Length)];
            _kernel.DerivativeRow(_arguments, _orders[block], _orders[other], _at, place, _at, 0, part);
        }
    }

    /// <summary>
    /// panel[k][lane] = cov(output start + lane, f(points[firstColumn + k])). Lanes past the last output are finite.
    /// </summary>
    public void FillPanel(int start, Points points, int firstColumn, Span<Vector<double>> panel)
    {
        int rows = Math.Min(Simd.Width, Count - start);
        if (_kernel.IsStationary && _orders is [0] && rows > 1)
        {
            Vector<double> x = Simd.Load(_at.X.AsSpan(start, rows));
            for (int done = 0; done < panel.Length; done += 256)
            {
                // In pieces that stay in the first cache.
                Span<Vector<double>> piece = panel.Slice(done, Math.Min(256, panel.Length - done));
                ReadOnlySpan<double> others = points.X.AsSpan(firstColumn + done, piece.Length);
                for (int k = 0; k < piece.Length; k++)
                {
                    piece[k] = Vector.Abs(x - new Vector<double>(others[k]));
                }

                _kernel.AtLags(_arguments, piece.AsDoubles(), piece.AsDoubles());
            }

            return;
        }

        using var scratch = Workspace.Open();
        Span<double> row = scratch.Doubles(panel.Length);
        panel.Clear();
        for (int lane = 0; lane < rows; lane++)
        {
            (int block, int place) = Math.DivRem(start + lane, _at.Count);
            _kernel.DerivativeRow(_arguments, _orders[block], 0, _at, place, points, firstColumn, row);
            Simd.Scatter(row, panel.AsDoubles(), lane);
        }
    }
}
