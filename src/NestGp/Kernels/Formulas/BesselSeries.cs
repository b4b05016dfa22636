namespace NestGp.Kernels;

/// <summary>
/// The series of the exponential sine squared, with arguments (amplitude, Γ, P). With z = Γ/2,
/// exp(−Γ sin²(θ/2)) = e⁻ᶻ (I₀(z) + 2 Σ Iₕ(z) cos hθ), by the generating function of the modified Bessel functions.
/// </summary>
internal sealed class BesselSeries : FourierSeries
{
    public override double Period(ReadOnlySpan<double> arguments, double span, double fraction) => arguments[2];

    /// <summary>The weights fall as exp(−h²/Γ) for a large Γ, and as (Γ/4)ʰ/h! for a small one.</summary>
    public override double Harmonics(ReadOnlySpan<double> arguments, double period, double fraction) =>
        Math.Sqrt(arguments[1] * -Math.Log(fraction)) - (Math.Log(fraction) / 6) + 1;

    /// <summary>
    /// The ratios Iₕ/Iₕ₋₁ = z/(2h + z Iₕ₊₁/Iₕ) are stable downwards (Miller's method), and the weights sum to 1.
    /// </summary>
    public override double Weights(ReadOnlySpan<double> arguments, double period, Span<double> weights)
    {
        // The recurrence starts where the weights are lost in rounding. The rest is in units of the last one kept.
        double z = arguments[1] / 2, ratio = 0, rest = 0;
        for (int h = Math.Max((int)Harmonics(arguments, period, 1e-19), weights.Length); h > 0; h--)
        {
            ratio = z / ((2 * h) + (z * ratio));
            if (h >= weights.Length)
            {
                rest = ratio * (1 + rest);
            }
            else
            {
                weights[h] = ratio;
            }
        }

        double weight = 2, total = weights[0] = 1;
        for (int h = 1; h < weights.Length; h++)
        {
            total += weights[h] = weight *= weights[h];
        }

        double scale = 1 / (total + (rest * weight));
        foreach (ref double value in weights)
        {
            value *= scale;
        }

        return rest * weight * scale;
    }

    public override double PhaseReach(ReadOnlySpan<double> arguments, double fraction) =>
        -Math.Log(fraction) / arguments[1] is < 1 and var sinSquared
            ? Math.Asin(Math.Sqrt(sinSquared)) / Math.PI
            : double.PositiveInfinity;
}
