using MathNet.Numerics;
using NestGp.Results;

namespace NestGp;

/// <summary>Whether two data sets agree under one set of models (Handley and Lemos 2019).</summary>
public sealed class Tension
{
    internal Tension(FitResult a, FitResult b, FitResult joint)
    {
        foreach ((string name, FitResult other) in new[] { ("b", b), ("joint", joint) })
        {
            string? change = Differences.OfModels(a.Selection, a.FreeParameters, other.Selection, other.FreeParameters);
            if (change is not null)
            {
                throw new InputException($"Tension needs the same models and priors in all three fits, but from a to "
                    + $"{name} {change}. Default priors follow the data: fit the joint data first, and give its "
                    + "resolved models to the other two fits.");
            }
        }

        if (joint.PointCount < Math.Max(a.PointCount, b.PointCount))
        {
            throw new InputException($"joint must be the fit of both data sets, but it has {joint.PointCount} points, "
                + $"where a has {a.PointCount} and b has {b.PointCount}.");
        }

        Estimate JointLessParts(Func<FitResult, Estimate> of, int sign) => new(
            sign * (of(joint).Value - of(a).Value - of(b).Value),
            double.Hypot(of(joint).Error, double.Hypot(of(a).Error, of(b).Error)));
        LogRatio = JointLessParts(result => result.LogEvidence, 1);
        Information = JointLessParts(result => result.KlDivergence, -1);
        LogSuspiciousness = JointLessParts(result => result.MeanLogLikelihood, 1);
        Dimensionality = JointLessParts(result => result.Dimensionality, -1);
    }

    /// <summary>ln R = ln Z_ab − ln Z_a − ln Z_b. Positive values mean agreement. Wider priors raise it.</summary>
    public Estimate LogRatio { get; }

    /// <summary>ln I = D_a + D_b − D_ab: the part of ln R that the width of the priors explains.</summary>
    public Estimate Information { get; }

    /// <summary>ln S = ln R − ln I. Values far below zero mean tension.</summary>
    public Estimate LogSuspiciousness { get; }

    /// <summary>d = d_a + d_b − d_ab: about how many parameters both data sets constrain.</summary>
    public Estimate Dimensionality { get; }

    /// <summary>
    /// The chance of a lower ln S if d − 2 ln S were χ² with d degrees of freedom; NaN unless d is positive. It is
    /// only indicative: that law needs a joint likelihood that is the product of the two, and a GP's is not.
    /// </summary>
    public double IndicativePValue => Dimensionality.Value is > 0 and double d
        ? SpecialFunctions.GammaUpperRegularized(d / 2, Math.Max(0, (d / 2) - LogSuspiciousness.Value))
        : double.NaN;

    /// <summary>The statistics on one line.</summary>
    public override string ToString() =>
        $"ln R = {LogRatio}, ln I = {Information}, ln S = {LogSuspiciousness}, d = {Dimensionality}"
        + (double.IsNaN(IndicativePValue)
            ? ""
            : FormattableString.Invariant($", p = {IndicativePValue:G2} (indicative)"));
}
