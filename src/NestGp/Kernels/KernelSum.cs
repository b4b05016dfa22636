using System.Numerics.Tensors;

namespace NestGp.Kernels;

/// <summary>k = k₁ + k₂ + …, the covariance of a sum of independent processes.</summary>
internal sealed class KernelSum : Combination
{
    public KernelSum(IEnumerable<CovarianceFunction> terms)
        : base(terms)
    {
    }

    /// <summary>Some terms of another sum. It reads their arguments from among those of that sum.</summary>
    public KernelSum(Operand[] terms)
        : base(terms)
    {
    }

    public override IReadOnlyList<Operand> Terms => Operands;

    public override bool IsZero => Array.TrueForAll(Operands, term => term.Function.IsZero);

    protected override double Identity => 0;

    public override double Reach(ReadOnlySpan<double> arguments, double fraction)
    {
        double reach = 0;
        foreach (Operand operand in Operands)
        {
            reach = Math.Max(reach, operand.Function.Reach(operand.Arguments(arguments), fraction));
        }

        return reach;
    }

    protected override void Combine(ReadOnlySpan<double> part, Span<double> total) =>
        TensorPrimitives.Add(total, part, total);

    protected override StateBlock[] Combine(StateBlock[] left, StateBlock[] right) => [.. left, .. right];

    protected override void Differentiate(
        ReadOnlySpan<double> arguments, (int Left, int Right) order, Pairs pairs, Span<double> result)
    {
        Span<double> buffer = stackalloc double[Chunk];
        result.Clear();
        for (int done = 0; done < result.Length; done += Chunk)
        {
            Span<double> part = buffer[..Math.Min(Chunk, result.Length - done)];
            foreach (Operand term in Operands)
            {
                term.Derivative(arguments, order, pairs.Skip(done), part);
                Combine(part, result.Slice(done, part.Length));
            }
        }
    }
}
