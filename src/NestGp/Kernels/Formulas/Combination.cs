using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>A sum or a product of kernels. Its arguments are those of its operands, one after another.</summary>
[SkipLocalsInit]
internal abstract class Combination : CovarianceFunction
{
    /// <summary>The values that are combined at a time, in buffers on the stack.</summary>
    protected const int Chunk = 256;

    protected Combination(IEnumerable<CovarianceFunction> functions)
        : this(InOrder(functions))
    {
    }

    protected Combination(Operand[] operands)
    {
        Operands = operands;
        ArgumentCount = operands.Max(operand => operand.Offset + operand.Function.ArgumentCount);
        IsStationary = Array.TrueForAll(operands, operand => operand.Function.IsStationary);
        Cost = operands.Sum(operand => operand.Function.Cost);
    }

    public sealed override int ArgumentCount { get; }

    public sealed override bool IsStationary { get; }

    public sealed override double Cost { get; }

    public sealed override bool IsSmooth => Array.TrueForAll(Operands, operand => operand.Function.IsSmooth);

    public sealed override bool IsMonotone => Array.TrueForAll(Operands, operand => operand.Function.IsMonotone);

    public sealed override IReadOnlyList<StateBlock>? States =>
        Operands.Select(operand => operand.States()).Aggregate((a, b) => a is null || b is null ? null : Combine(a, b));

    protected Operand[] Operands { get; }

    protected abstract double Identity { get; }

    public sealed override int Smoothness(ReadOnlySpan<double> arguments)
    {
        int least = HighestDerivative;
        foreach (Operand operand in Operands)
        {
            least = Math.Min(least, operand.Function.Smoothness(operand.Arguments(arguments)));
        }

        return least;
    }

    public sealed override void AtLags(ReadOnlySpan<double> arguments, ReadOnlySpan<double> lags, Span<double> result)
    {
        Span<double> buffer = stackalloc double[2 * Chunk];
        for (int done = 0; done < lags.Length; done += Chunk)
        {
            int count = Math.Min(Chunk, lags.Length - done);
            Span<double> kept = buffer[..count], part = buffer.Slice(Chunk, count), total = result.Slice(done, count);
            lags.Slice(done, count).CopyTo(kept);
            total.Fill(Identity);
            foreach (Operand operand in Operands)
            {
                operand.Function.AtLags(operand.Arguments(arguments), kept, part);
                Combine(part, total);
            }
        }
    }

    public sealed override void AtLags(
        ReadOnlySpan<Vector<double>> arguments, ReadOnlySpan<double> lags, Span<Vector<double>> result)
    {
        const int Vectors = Chunk / 4;
        Span<Vector<double>> buffer = stackalloc Vector<double>[Vectors];
        result[..lags.Length].Fill(new Vector<double>(Identity));
        for (int done = 0; done < lags.Length; done += Vectors)
        {
            Span<Vector<double>> part = buffer[..Math.Min(Vectors, lags.Length - done)];
            foreach (Operand operand in Operands)
            {
                operand.Function.AtLags(operand.Arguments(arguments), lags.Slice(done, part.Length), part);
                Combine(Flat(part), Flat(result.Slice(done, part.Length)));
            }
        }
    }

    public sealed override void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result)
    {
        Span<double> buffer = stackalloc double[Chunk];
        result.Fill(Identity);
        for (int done = 0; done < result.Length; done += Chunk)
        {
            Span<double> part = buffer[..Math.Min(Chunk, result.Length - done)];
            foreach (Operand operand in Operands)
            {
                operand.Function.Row(operand.Arguments(arguments), left, index, right, start + done, part);
                Combine(part, result.Slice(done, part.Length));
            }
        }
    }

    public sealed override void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result)
    {
        const int Vectors = Chunk / 4;
        Span<Vector<double>> buffer = stackalloc Vector<double>[Vectors];
        result.Fill(new Vector<double>(Identity));
        for (int done = 0; done < result.Length; done += Vectors)
        {
            Span<Vector<double>> part = buffer[..Math.Min(Vectors, result.Length - done)];
            foreach (Operand operand in Operands)
            {
                operand.Function.Row(operand.Arguments(arguments), left, index, right, start + done, part);
                Combine(Flat(part), Flat(result.Slice(done, part.Length)));
            }
        }
    }

    protected abstract void Combine(ReadOnlySpan<double> part, Span<double> total);

    protected abstract StateBlock[]? Combine(StateBlock[] left, StateBlock[] right);

    private static Operand[] InOrder(IEnumerable<CovarianceFunction> functions)
    {
        List<Operand> operands = [];
        int offset = 0;
        foreach (CovarianceFunction function in functions)
        {
            operands.Add(new Operand(function, offset));
            offset += function.ArgumentCount;
        }

        return [.. operands];
    }

    private static Span<double> Flat(Span<Vector<double>> vectors) =>
        MemoryMarshal.Cast<Vector<double>, double>(vectors);
}
