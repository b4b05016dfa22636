using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;
using static System.Numerics.Vector;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// <see cref="BlockFilter"/> for the commonest sum, two processes of two states such as a pair of oscillators, with
/// the moments in registers during a run: P = [[U, C], [Cᵀ, W]].
/// </summary>
internal readonly ref struct TwoPairFilter(BlockFilter blocks) : IFilter
{
    private readonly BlockFilter _blocks = blocks;

    public int EntrySize => 16;

    public void Tabulate(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table) =>
        _blocks.Tabulate(arguments, steps, table);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Advance<TLayout>(in Stretch stretch, ref GaussianSum total)
        where TLayout : struct, ITableLayout
    {
        Span<Vector<double>> p = _blocks.Moments[..20];
        Square u = new(p[0], p[1], p[1], p[6]), c = new(p[2], p[3], p[7], p[8]), w = new(p[12], p[13], p[13], p[18]);
        Vector<double> m0 = p[4], m1 = p[9], m2 = p[14], m3 = p[19];
        for (int i = 0; i < stretch.Slots.Length; i++)
        {
            ref double entry = ref TLayout.Entry(stretch.Table, stretch.Slots[i], 16);
            var a = Square.Read<TLayout>(ref entry, 0);
            (m0, m1) = a.Apply(m0, m1);
            u = (a * u).TimesTransposed(a).Plus(Square.Read<TLayout>(ref entry, 4));
            c = a * c;
            a = Square.Read<TLayout>(ref entry, 8);
            (m2, m3) = a.Apply(m2, m3);
            c = c.TimesTransposed(a);
            w = (a * w).TimesTransposed(a).Plus(Square.Read<TLayout>(ref entry, 12));

            Vector<double> c0 = u.A + c.A, c1 = u.B + c.C, c2 = c.A + w.A, c3 = c.B + w.B;
            Vector<double> pivot = c0 + c2 + stretch.Variances[i], inverse = Vector<double>.One / pivot;
            Vector<double> innovation = stretch.Residuals[i] - m0 - m2, pull = innovation * inverse;
            _blocks.LeastPivot = MinNative(_blocks.LeastPivot, pivot);
            total.AddPivot(pivot, stretch.Diagonal);
            total.AddChiSquare(innovation * pull);
            m0 = MultiplyAddEstimate(c0, pull, m0);
            m1 = MultiplyAddEstimate(c1, pull, m1);
            m2 = MultiplyAddEstimate(c2, pull, m2);
            m3 = MultiplyAddEstimate(c3, pull, m3);
            u = u.PlusOuter(-c0 * inverse, -c1 * inverse, c0, c1).Mirrored();
            c = c.PlusOuter(-c0 * inverse, -c1 * inverse, c2, c3);
            w = w.PlusOuter(-c2 * inverse, -c3 * inverse, c2, c3).Mirrored();
        }

        (p[0], p[1], p[6], p[12], p[13], p[18]) = (u.A, u.B, u.D, w.A, w.B, w.D);
        (p[2], p[3], p[7], p[8]) = (c.A, c.B, c.C, c.D);
        (p[4], p[9], p[14], p[19]) = (m0, m1, m2, m3);
    }
}
