namespace NestGp.Kernels;

/// <summary>A term of a sum or a factor of a product.</summary>
/// <param name="Function">Its kernel.</param>
/// <param name="Offset">Where its arguments start among those of the whole.</param>
internal readonly record struct Operand(CovarianceFunction Function, int Offset)
{
    /// <summary>Its state-space form, if it has one, reading the arguments of the whole.</summary>
    public StateBlock[]? States()
    {
        int offset = Offset;
        return Function.States?.Select(block => block with { Offset = block.Offset + offset }).ToArray();
    }

    public ReadOnlySpan<T> Arguments<T>(ReadOnlySpan<T> all) => all.Slice(Offset, Function.ArgumentCount);

    public void Derivative(ReadOnlySpan<double> all, (int Left, int Right) order, Pairs pairs, Span<double> result) =>
        Function.DerivativeRow(
            Arguments(all), order.Left, order.Right, pairs.Left, pairs.Index, pairs.Right, pairs.Start, result);
}
