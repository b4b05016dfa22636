using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;
using static System.Numerics.Vector;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The filter for one process of two states, such as an oscillator, a sinusoid or a line. It carries D = det P, so
/// that P₁₁ − P₀₁²/S = (r P₁₁ + D)/S needs no subtraction. That matters where no process noise hides the rounding.
/// </summary>
internal struct PairFilter : IFilter
{
    private readonly StateBlock _block;
    private Vector<double> _m0, _m1, _p00, _p01, _p11, _determinant;

    public PairFilter(StateBlock block, ReadOnlySpan<Vector<double>> arguments, double firstX)
    {
        Span<Vector<double>> p = stackalloc Vector<double>[4];
        block.Model.Covariance(arguments[block.Offset..], new Vector<double>(firstX), p);
        (_block, _p00, _p01, _p11) = (block, p[0], p[1], p[3]);
        _determinant = block.Model.Determinant(arguments[block.Offset..], p);
    }

    public readonly int EntrySize => 8;

    public readonly void Tabulate(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table) =>
        _block.Model.Transitions(arguments[_block.Offset..], steps, table, EntrySize);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Advance<TLayout>(in Stretch stretch, ref GaussianSum total)
        where TLayout : struct, ITableLayout
    {
        Vector<double> m0 = _m0, m1 = _m1, p00 = _p00, p01 = _p01, p11 = _p11, determinant = _determinant;
        GaussianSum sum = total;
        ReadOnlySpan<byte> slots = stretch.Slots;
        ReadOnlySpan<Vector<double>> y = stretch.Residuals[..slots.Length], noise = stretch.Variances[..slots.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            ref double entry = ref TLayout.Entry(stretch.Table, slots[i], 8);
            var a = Square.Read<TLayout>(ref entry, 0);
            var q = Square.Read<TLayout>(ref entry, 4);
            Square moved = (a * new Square(p00, p01, p01, p11)).TimesTransposed(a);
            (m0, m1) = a.Apply(m0, m1);
            (p00, p01, p11) = (moved.A + q.A, moved.B + q.B, moved.D + q.D);

            // det(M + Q) = det M + Q₀₀ (M₁₁ + Q₁₁) + Q₁₁ M₀₀ − Q₀₁ (2 M₀₁ + Q₀₁), with M = A P Aᵀ.
            Vector<double> volume = MultiplyAddEstimate(a.A, a.D, -(a.B * a.C));
            Vector<double> gained = MultiplyAddEstimate(q.A, p11, (q.D * moved.A) - (q.B * (moved.B + p01)));
            determinant = MultiplyAddEstimate(volume * volume, determinant, gained);

            Vector<double> pivot = p00 + noise[i], inverse = Vector<double>.One / pivot;
            Vector<double> innovation = y[i] - m0, pull = innovation * inverse;
            sum.AddPivot(pivot, stretch.Diagonal);
            sum.AddChiSquare(innovation * pull);
            m0 = MultiplyAddEstimate(p00, pull, m0);
            m1 = MultiplyAddEstimate(p01, pull, m1);
            p11 = MultiplyAddEstimate(noise[i], p11, determinant) * inverse;
            p00 = p00 * noise[i] * inverse;
            p01 = p01 * noise[i] * inverse;
            determinant *= noise[i] * inverse;
        }

        (_m0, _m1, _p00, _p01, _p11, _determinant) = (m0, m1, p00, p01, p11, determinant);
        total = sum;
    }
}
