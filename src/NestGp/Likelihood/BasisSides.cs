using System.Numerics;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Solvers;

namespace NestGp.Likelihood;

/// <summary>One block's residual, and then its columns B T of a <see cref="LinearBasis"/>.</summary>
internal sealed class BasisSides : RightSides
{
    private readonly Block _block;
    private readonly LinearConditional _conditional;
    private readonly bool[] _linear;

    /// <summary>For each of the mean's basis columns, the index of its β.</summary>
    private readonly int[] _owners;

    public BasisSides(Block block, int index, LinearConditional conditional)
        : base(Observations.Of(block), 1 + conditional.Basis.Count)
    {
        (_block, _conditional) = (block, conditional);
        int[] owners = conditional.Basis.Owners(index);
        _linear = Array.ConvertAll(owners, owner => owner >= 0);
        _owners = Array.FindAll(owners, owner => owner >= 0);
        if (Observations.FixedPart is not null)
        {
            double[] sides = new double[Count * block.Data.Count];
            Evaluate(block.FixedRow, sides);
            Constant = [.. sides.Chunk(block.Data.Count).Skip(1)];
        }
    }

    public override void Fill(ReadOnlySpan<double> row, Span<double> sides)
    {
        if (Observations.FixedPart is null)
        {
            Evaluate(row, sides);
            return;
        }

        int length = sides.Length / Count;
        Observations.Residuals(row, sides[..length]);
        foreach (double[] column in Constant)
        {
            sides = sides[length..];
            column.CopyTo(sides);
            sides[column.Length..length].Clear();
        }
    }

    public override Vector<double> LogDensity(ReadOnlySpan<Vector<double>> sums) =>
        _conditional.LogMarginalBound(sums, Observations.Count);

    private void Evaluate(ReadOnlySpan<double> row, Span<double> sides)
    {
        using var scratch = Workspace.Open();
        int count = Observations.Count, length = sides.Length / Count;
        Span<double> basis = scratch.Doubles((long)_owners.Length * count), residuals = sides[..count];
        sides[count..].Clear();
        _block.Mean.Function.Evaluate(_block.MeanArguments(row), _linear, _block.Data.Points, residuals, basis);
        Simd.MulAdd(residuals, -1, _block.Data.Y, residuals);
        double[,] mixing = _conditional.Basis.Mixing;
        for (int k = 0; k < _owners.Length; k++)
        {
            for (int j = _owners[k]; j < Count - 1; j++)
            {
                if (mixing[_owners[k], j] != 0)
                {
                    Span<double> side = sides.Slice((1 + j) * length, count);
                    Simd.MulAdd(basis[(k * count)..], mixing[_owners[k], j], side, side);
                }
            }
        }
    }
}
