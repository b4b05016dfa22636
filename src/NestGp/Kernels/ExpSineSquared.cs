using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct ExpSineSquared(Vector<double> gamma, Vector<double> frequency) : IShape<ExpSineSquared>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "ESS",
        "Exponential sine squared: periodic, of any smooth shape",
        [Argument.Amplitude, Argument.Gamma, Argument.PeriodWithHarmonics],
        _ => new Stationary<ExpSineSquared>(argumentCount: 3, smoothness: 3, cost: 7e-10))
    {
        Formula = "A² exp(−Γ sin²(πδ/P))",
        Order = 7,
        IsDefault = true,
    };

    public static bool IsSmooth => true;

    public static bool GivesExponent => true;

    public static FourierSeries Series { get; } = new BesselSeries();

    public static ExpSineSquared Create(ReadOnlySpan<Vector<double>> shape) =>
        new(shape[0], Elementary.Rate(1, shape[1]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T> => gamma * T.SinSquared(lag, frequency);
}
