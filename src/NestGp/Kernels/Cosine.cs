using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>k = A² cos(2πδ/P), as 1 − 2 sin²(πδ/P).</summary>
internal readonly struct Cosine(Vector<double> frequency) : IShape<Cosine>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "Cos",
        "Cosine: a sinusoid of random amplitude and phase",
        [Argument.Amplitude, Argument.Period],
        _ => new Stationary<Cosine>(argumentCount: 2, smoothness: 3) { Forms = [new PhaseStates()] })
    {
        Formula = "A² cos(2πδ/P)",
        Order = 8,
        IsDefault = true,
    };

    public static bool IsSmooth => true;

    public static Cosine Create(ReadOnlySpan<Vector<double>> shape) => new(Elementary.Rate(1, shape[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T> => T.MultiplyAdd(T.Constant(-2), T.SinSquared(lag, frequency), 1);
}
