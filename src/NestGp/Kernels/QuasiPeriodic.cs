using System.Numerics;
using System.Runtime.CompilerServices;
using NestGp.Models;

namespace NestGp.Kernels;

internal readonly struct QuasiPeriodic(Vector<double> rate, Vector<double> gamma, Vector<double> frequency)
    : IShape<QuasiPeriodic>
{
    public static Family<CovarianceFunction> Declaration { get; } = new(
        "QP",
        "Quasi-periodic: a periodic shape that changes over a length",
        [Argument.Amplitude, Argument.Length, Argument.Gamma, Argument.PeriodWithHarmonics],
        _ => new Stationary<QuasiPeriodic>(argumentCount: 4, smoothness: 3, cost: 7e-10))
    {
        Formula = "A² exp(−δ²/2ℓ² − Γ sin²(πδ/P))",
        Order = 14,
    };

    public static bool IsSmooth => true;

    public static bool GivesExponent => true;

    public static double Reach(ReadOnlySpan<double> shape, double folds) => shape[0] * Math.Sqrt(2 * folds);

    public static QuasiPeriodic Create(ReadOnlySpan<Vector<double>> shape) =>
        new(Elementary.Rate(Math.Sqrt(0.5), shape[0]), shape[1], Elementary.Rate(1, shape[2]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T At<T>(T lag)
        where T : struct, IReal<T>
    {
        T u = rate * lag;
        return (u * u) + (gamma * T.SinSquared(lag, frequency));
    }
}
