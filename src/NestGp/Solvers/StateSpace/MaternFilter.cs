using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Kernels;
using NestGp.Numerics;

namespace NestGp.Solvers.StateSpace;

/// <summary>The filter for one Matérn kernel, with its whole state in registers.</summary>
internal readonly ref struct MaternFilter<TOrder> : IFilter
    where TOrder : struct, IMaternOrder
{
    private readonly MaternStates<TOrder> _model;
    private readonly Span<MaternMoments<TOrder>> _state;

    public MaternFilter(
        MaternStates<TOrder> model, scoped ReadOnlySpan<Vector<double>> arguments, scoped in Workspace.Scope scratch)
    {
        _model = model;
        _state = scratch.Of<MaternMoments<TOrder>>(1);

        // The prior is the process noise of an infinite step, added to nothing.
        Span<Vector<double>> entry = scratch.Vectors(EntrySize);
        model.Stationary(arguments, entry);
        MaternMoments<TOrder> prior = default;
        prior.Finish<RowInEachLane>(ref RowInEachLane.Entry(entry, 0, 0));
        prior.CopyTo(ref _state[0]);
    }

    public int EntrySize => MaternStates<TOrder>.CompactSize;

    public void Tabulate(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table) =>
        _model.Compact(arguments, steps.Lengths, table);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Advance<TLayout>(in Stretch stretch, ref GaussianSum total)
        where TLayout : struct, ITableLayout
    {
        MaternMoments<TOrder> state = default;
        _state[0].CopyTo(ref state);
        GaussianSum sum = total;
        Vector<double> diagonal = stretch.Diagonal;
        ReadOnlySpan<byte> slots = stretch.Slots;
        ReadOnlySpan<Vector<double>> y = stretch.Residuals[..slots.Length], noise = stretch.Variances[..slots.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            // Pascal's triangle is a product of shears zₖ += x zₖ₊₁, each cheap to apply to both sides of P.
            ref double entry = ref TLayout.Entry(stretch.Table, slots[i], 3 + (2 * TOrder.P));
            Vector<double> x = TLayout.Read(ref entry, 0);
            if (TOrder.P > 3)
            {
                state.Shear0(x);
                state.Shear1(x);
                state.Shear2(x);
                state.Shear3(x);
            }

            if (TOrder.P > 2)
            {
                state.Shear0(x);
                state.Shear1(x);
                state.Shear2(x);
            }

            if (TOrder.P > 1)
            {
                state.Shear0(x);
                state.Shear1(x);
            }

            if (TOrder.P > 0)
            {
                state.Shear0(x);
            }

            state.Finish<TLayout>(ref entry);
            state.Observe(y[i], noise[i], diagonal, ref sum);
        }

        state.CopyTo(ref _state[0]);
        total = sum;
    }
}
