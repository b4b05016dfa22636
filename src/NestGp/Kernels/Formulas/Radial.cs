using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using NestGp.Models;

namespace NestGp.Kernels;

/// <summary>
/// A kernel (amplitude, length, …) in several dimensions: its profile of unit length at r² = Σ ((xₐ − x′ₐ)/ℓₐ)².
/// That is positive definite in every dimension just when the profile is a mixture of squared exponentials
/// (Schoenberg's theorem), as the Matérn family and the rational quadratic are.
/// </summary>
/// <param name="profile">The kernel in one dimension.</param>
/// <param name="lengths">One, or the number of dimensions.</param>
internal sealed class Radial(StationaryFunction profile, int lengths) : PointwiseFunction
{
    public override int ArgumentCount => profile.ArgumentCount + lengths - 1;

    public override double Cost => profile.Cost + 1e-9;

    public override bool IsSmooth => profile.IsSmooth;

    public static CovarianceFunction Of(Layout layout, StationaryFunction profile) =>
        layout.Dimensions == 1 ? profile : new Radial(profile, layout.Count(Argument.Length.Name));

    public override void Row(
        ReadOnlySpan<double> arguments, Points left, int index, Points right, int start, Span<double> result)
    {
        result.Clear();
        Span<Vector<double>> whole = MemoryMarshal.Cast<double, Vector<double>>(result);
        for (int axis = 0; axis < left.Dimensions; axis++)
        {
            Vector<double> rate = Elementary.Rate(1, new Vector<double>(arguments[LengthOf(axis)]));
            double x = left.Axes[axis][index];
            ReadOnlySpan<double> others = right.Axes[axis].AsSpan(start, result.Length);
            for (int i = 0; i < whole.Length; i++)
            {
                var u = (new Vector<double>(others[(i * Vector<double>.Count)..]) - new Vector<double>(x)) * rate;
                whole[i] += u * u;
            }

            for (int i = whole.Length * Vector<double>.Count; i < result.Length; i++)
            {
                double u = (others[i] - x) * rate[0];
                result[i] += u * u;
            }
        }

        TensorPrimitives.Sqrt(result, result);
        profile.AtLags(WithUnitLength(arguments, 1, stackalloc double[profile.ArgumentCount]), result, result);
    }

    public override void Row(
        ReadOnlySpan<Vector<double>> arguments,
        Points left,
        int index,
        Points right,
        int start,
        Span<Vector<double>> result)
    {
        result.Clear();
        for (int axis = 0; axis < left.Dimensions; axis++)
        {
            Vector<double> rate = Elementary.Rate(1, arguments[LengthOf(axis)]);
            double x = left.Axes[axis][index];
            ReadOnlySpan<double> others = right.Axes[axis].AsSpan(start, result.Length);
            for (int i = 0; i < others.Length; i++)
            {
                Vector<double> u = (others[i] - x) * rate;
                result[i] += u * u;
            }
        }

        Span<double> squares = MemoryMarshal.Cast<Vector<double>, double>(result);
        TensorPrimitives.Sqrt(squares, squares);
        Span<Vector<double>> unit = stackalloc Vector<double>[profile.ArgumentCount];
        profile.Transform(WithUnitLength(arguments, Vector<double>.One, unit), result);
    }

    private int LengthOf(int axis) => lengths == 1 ? 1 : 1 + axis;

    private Span<T> WithUnitLength<T>(ReadOnlySpan<T> arguments, T one, Span<T> target)
    {
        (target[0], target[1]) = (arguments[0], one);
        arguments[(1 + lengths)..].CopyTo(target[2..]);
        return target;
    }
}
