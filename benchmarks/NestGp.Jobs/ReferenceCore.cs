using System.Diagnostics;
using System.Runtime.InteropServices;

namespace NestGp.Jobs;

/// <summary>
/// Targets are in the seconds of a core on which OpenBLAS factorises a matrix of order 750 in 4.0 ms.
/// </summary>
internal static class ReferenceCore
{
    public const double Milliseconds = 4.0;

    private const int Order = 750;

    private delegate void SetThreads(int count);

    private delegate void Factorise(
        ref byte triangle, ref int order, ref double matrix, ref int stride, out int info, nint length);

    /// <summary>The least of several times of dpotrf here, or null if OpenBLAS is not installed.</summary>
    public static double? Measure()
    {
        if (!NativeLibrary.TryLoad("libopenblas.so.0", out nint library))
        {
            return null;
        }

        T Function<T>(string name) => Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(library, name));
        Function<SetThreads>("openblas_set_num_threads")(1);
        Factorise factorise = Function<Factorise>("dpotrf_");
        double[] matrix =
            [.. Enumerable.Range(0, Order * Order).Select(i => Math.Exp(-Math.Abs((i / Order) - (i % Order)) / 50.0))];
        return Enumerable.Range(0, 20).Min(_ =>
        {
            (double[] copy, byte lower, int order) = ([.. matrix], (byte)'L', Order);
            long start = Stopwatch.GetTimestamp();
            factorise(ref lower, ref order, ref copy[0], ref order, out int _, 1);
            return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
        });
    }
}
