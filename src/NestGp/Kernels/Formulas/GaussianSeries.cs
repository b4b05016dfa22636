using System.Numerics;
using NestGp.Numerics;

namespace NestGp.Kernels;

/// <summary>
/// The series of the squared exponential, with arguments (amplitude, ℓ). By Poisson's summation formula its copies a
/// period apart have the weights √(2π) ℓ/P exp(−(2πhℓ/P)²/2), for harmonics h of either sign.
/// </summary>
internal sealed class GaussianSeries : FourierSeries
{
    /// <summary>There is a copy on each side.</summary>
    public override double Period(ReadOnlySpan<double> arguments, double span, double fraction) =>
        span + (arguments[1] * Math.Sqrt(-2 * Math.Log(fraction / 2)));

    public override double Harmonics(ReadOnlySpan<double> arguments, double period, double fraction) =>
        (Math.Sqrt(-2 * Math.Log(fraction)) * period / (Math.Tau * arguments[1])) + 1;

    public override double Weights(ReadOnlySpan<double> arguments, double period, Span<double> weights)
    {
        double step = Math.Tau * arguments[1] / period, peak = 2 * step / Math.Sqrt(Math.Tau);
        for (int h = 0; h < weights.Length; h += Simd.Width)
        {
            Vector<double> u = (Vector<double>.Indices + new Vector<double>(h)) * step;
            Simd.CopyLanes(peak * Elementary.Decay(u * u * 0.5), weights[h..]);
        }

        // Each later weight falls by more than the one before it did, so a geometric series bounds them.
        double rest = weights[^1] / (Math.Exp(step * step * (weights.Length - 0.5)) - 1);
        weights[0] /= 2;
        return rest;
    }
}
