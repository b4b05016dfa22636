using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>The pairs of points (Left[Index], Right[Start + i]) that make a row of a covariance matrix.</summary>
internal readonly record struct Pairs(Points Left, int Index, Points Right, int Start)
{
    public double X => Left.X[Index];

    public ReadOnlySpan<double> Others => Right.X.AsSpan(Start);

    public Pairs Skip(int count) => this with { Start = Start + count };
}
