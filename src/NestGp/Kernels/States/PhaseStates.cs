using System.Numerics;

namespace NestGp.Kernels;

/// <summary>A sinusoid, with arguments (amplitude, period): a random vector that turns without noise.</summary>
internal sealed class PhaseStates : StateModel
{
    public override int Dimension => 2;

    public override void Covariance(ReadOnlySpan<Vector<double>> arguments, Vector<double> x, Span<Vector<double>> p)
    {
        p[0] = p[3] = arguments[0] * arguments[0];
        p[1] = p[2] = default;
    }

    public override void Drift(ReadOnlySpan<Vector<double>> arguments, Span<Vector<double>> f)
    {
        f[0] = f[3] = default;
        f[1] = Elementary.Rate(Math.Tau, arguments[1]);
        f[2] = -f[1];
    }

    public override void Transitions(
        ReadOnlySpan<Vector<double>> arguments, Steps steps, Span<Vector<double>> table, int stride)
    {
        Vector<double> frequency = Elementary.Rate(1, arguments[1]);
        for (int step = 0; step < steps.Count; step++)
        {
            Span<Vector<double>> a = table.Slice(step * stride, 8);
            (Vector<double> sin, Vector<double> cos) = Elementary.SinCos(steps.Lengths[step], frequency);
            (a[0], a[1], a[2], a[3]) = (cos, sin, -sin, cos);
            a[4] = a[5] = a[6] = a[7] = default;
        }
    }
}
