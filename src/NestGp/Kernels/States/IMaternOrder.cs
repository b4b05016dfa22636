namespace NestGp.Kernels;

/// <summary>The order p of a Matérn process, as a type, so that its code is compiled for that size alone.</summary>
internal interface IMaternOrder
{
    static abstract int P { get; }

    /// <summary>
    /// Below this, γ(2p + 1, x) is summed as a series; above, its closed form loses under two digits.
    /// </summary>
    static abstract double SeriesLimit { get; }
}

internal readonly struct Order0 : IMaternOrder
{
    public static int P => 0;

    public static double SeriesLimit => 0.06;
}

internal readonly struct Order1 : IMaternOrder
{
    public static int P => 1;

    public static double SeriesLimit => 0.5;
}

internal readonly struct Order2 : IMaternOrder
{
    public static int P => 2;

    public static double SeriesLimit => 1.5;
}

internal readonly struct Order3 : IMaternOrder
{
    public static int P => 3;

    public static double SeriesLimit => 3;
}

internal readonly struct Order4 : IMaternOrder
{
    public static int P => 4;

    public static double SeriesLimit => 5;
}
