using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace NestGp.Numerics;

/// <summary>Four vectors in step, so that a chain of dependent multiplications keeps the processor busy.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Quad(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d)
{
    public const int Vectors = 4;

    public readonly Vector<double> A = a, B = b, C = c, D = d;

    public static int Lanes => Vectors * Vector<double>.Count;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Quad(double value)
    {
        Vector<double> lanes = new(value);
        return new(lanes, lanes, lanes, lanes);
    }

    [MethodImpl(AggressiveInlining)]
    public static Quad operator +(Quad x, Quad y) => new(x.A + y.A, x.B + y.B, x.C + y.C, x.D + y.D);

    [MethodImpl(AggressiveInlining)]
    public static Quad operator -(Quad x, Quad y) => new(x.A - y.A, x.B - y.B, x.C - y.C, x.D - y.D);

    [MethodImpl(AggressiveInlining)]
    public static Quad operator *(Quad x, Quad y) => new(x.A * y.A, x.B * y.B, x.C * y.C, x.D * y.D);

    [MethodImpl(AggressiveInlining)]
    public static Quad operator /(Quad x, Quad y) => new(x.A / y.A, x.B / y.B, x.C / y.C, x.D / y.D);

    [MethodImpl(AggressiveInlining)]
    public static Quad MulAdd(Quad x, Quad y, Quad z) => new(
        Vector.MultiplyAddEstimate(x.A, y.A, z.A),
        Vector.MultiplyAddEstimate(x.B, y.B, z.B),
        Vector.MultiplyAddEstimate(x.C, y.C, z.C),
        Vector.MultiplyAddEstimate(x.D, y.D, z.D));

    [MethodImpl(AggressiveInlining)]
    public Quad SquareRoot() =>
        new(Vector.SquareRoot(A), Vector.SquareRoot(B), Vector.SquareRoot(C), Vector.SquareRoot(D));

    public Quad Log() => new(Vector.Log(A), Vector.Log(B), Vector.Log(C), Vector.Log(D));

    /// <summary>sum + A + B + C + D.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vector<double> AddTo(Vector<double> sum) => sum + A + B + C + D;

    /// <summary>The same for the products with another.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vector<double> AddProductTo(Quad other, Vector<double> sum) => Vector.MultiplyAddEstimate(
        D,
        other.D,
        Vector.MultiplyAddEstimate(
            C, other.C, Vector.MultiplyAddEstimate(B, other.B, Vector.MultiplyAddEstimate(A, other.A, sum))));
}
