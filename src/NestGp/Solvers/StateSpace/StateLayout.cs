using System.Numerics;
using NestGp.Kernels;

namespace NestGp.Solvers.StateSpace;

/// <summary>
/// The joint state of a sum of independent processes: theirs, one after another. The kernel's process is the sum of
/// the first state of each.
/// </summary>
internal sealed class StateLayout
{
    private StateLayout(Part[] parts)
    {
        Parts = parts;
        Dimension = parts.Sum(part => part.Size);
        EntrySize = parts.Sum(part => part.Block.Model.TransitionSize);
    }

    public Part[] Parts { get; }

    public int Dimension { get; }

    /// <summary>The vectors that the transitions of all parts take for one step.</summary>
    public int EntrySize { get; }

    /// <summary>Null if some term of the kernel has no state-space form.</summary>
    public static StateLayout? Of(CovarianceFunction kernel)
    {
        List<Part> parts = [];
        int state = 0, field = 0;
        foreach ((int index, Operand term) in kernel.Terms.Index())
        {
            if (term.States() is not { } blocks)
            {
                return null;
            }

            foreach (StateBlock block in blocks)
            {
                parts.Add(new Part(block, index, state, block.Model.Dimension, field));
                (state, field) = (state + block.Model.Dimension, field + block.Model.TransitionSize);
            }
        }

        return new StateLayout([.. parts]);
    }

    public void Tabulate(ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table)
    {
        foreach (Part part in Parts)
        {
            part.Block.Model.Transitions(arguments[part.Block.Offset..], steps, table[part.Field..], EntrySize);
        }
    }

    /// <param name="Block">The process.</param>
    /// <param name="Term">The term of the kernel that it belongs to.</param>
    /// <param name="First">Its first state in the joint state.</param>
    /// <param name="Size">Its number of states.</param>
    /// <param name="Field">Where its A and Q start in an entry of the table.</param>
    public readonly record struct Part(StateBlock Block, int Term, int First, int Size, int Field)
    {
        public int NoiseField => Field + (Size * Size);
    }
}
