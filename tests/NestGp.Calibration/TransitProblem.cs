using MathNet.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;
using NestGp.Sampling;

namespace NestGp.Calibration;

/// <summary>
/// A transit in red noise under all nine kernels, of which two are explored globally and the others from those. The
/// truth is quadrature over the epoch, the radius and each kernel's parameters, with the baseline in closed form.
/// </summary>
internal static class TransitProblem
{
    private const int Points = 100;
    private const double Error = 1e-3, BaselineWidth = 0.01;
    private const string Amplitude =
        "loguniform(1e-4, 1e-2)", Length = "loguniform(0.01, 1)", Period = "uniform(0.15, 0.6)";

    private const string Transit = "transit(period=3, t0=uniform(-0.04, 0.04), duration=0.12, impact=0.3, "
        + "radius_ratio=uniform(0.02, 0.12), q1=0.3, q2=0.3, exposure=0.004, baseline=";

    public static Problem NineKernels()
    {
        double[] x = Generate.LinearSpaced(Points, -0.2, 0.2);
        double[] y = [.. Inference.Simulate(
            x, "M32(5e-4, 0.05)", "transit(3, 0, 0.12, 0.3, 0.07, 0.3, 0.3, 1)", Noise.White(Error),
                options: new() { Seed = 1 }).Y];
        var data = new Dataset(x, y, [Error]);
        var curve = new GaussianProcess(data, "none", Transit + "1)", "errors");
        (double[] Flux, double LogMass)[] transits =
        [
            .. from t0 in Midpoints(-0.04, 0.04, 160)
               from radius in Midpoints(0.02, 0.12, 64)
               select (curve.MeanFunction([t0.Value, radius.Value], x), t0.LogMass + radius.LogMass),
        ];

        static double Matern(double r, params double[] terms) => Polynomial.Evaluate(r, terms) * Math.Exp(-r);
        static IEnumerable<(Func<double, double, double>, double)> Over(
            IEnumerable<(double Value, double LogMass)> nodes, Func<double, double> shape) =>
            nodes.Select(
                node => ((Func<double, double, double>)((a, b) => shape(Math.Abs(a - b) / node.Value)), node.LogMass));
        (double Value, double LogMass)[] lengths = LogNodes(0.01, 1, 2), periods = Nodes(0.15, 0.6, 4);
        (string Kernel, IEnumerable<(Func<double, double, double> Shape, double LogMass)> Shapes)[] kernels =
        [
            ($"E({Amplitude}, {Length})", Over(lengths, r => Matern(r, 1))),
            ($"M32({Amplitude}, {Length})", Over(lengths, r => Matern(Math.Sqrt(3) * r, 1, 1))),
            ($"M52({Amplitude}, {Length})", Over(lengths, r => Matern(Math.Sqrt(5) * r, 1, 1, 1 / 3.0))),
            ($"M72({Amplitude}, {Length})", Over(lengths, r => Matern(Math.Sqrt(7) * r, 1, 1, 0.4, 1 / 15.0))),
            ($"SE({Amplitude}, {Length})", Over(lengths, r => Math.Exp(-r * r / 2))),
            ($"RQ({Amplitude}, {Length}, alpha=1)", Over(lengths, r => 1 / (1 + (r * r / 2)))),
            ($"ESS({Amplitude}, gamma=2, period={Period})",
                Over(periods, r => Math.Exp(-2 * Math.Pow(Math.Sin(Math.PI * r), 2)))),
            ($"Cos({Amplitude}, {Period})", Over(periods, r => Math.Cos(Math.Tau * r))),
            ($"L(offset=0, slope={Amplitude}, origin=0)", [((a, b) => a * b, 0)]),
        ];
        Matrix<double> fluxes = CreateMatrix.DenseOfColumnArrays(transits.Select(transit => transit.Flux));
        return Problem.OfProcesses(
            data,
            new FitOptions
            {
                Kernels = [.. kernels.Select(kernel => (Kernel)kernel.Kernel)],
                Means = [FormattableString.Invariant($"{Transit}normal(1, {BaselineWidth}))")],
                Noises = ["errors"],
            },
            Array.ConvertAll(kernels, kernel => LogSum.Of(kernel.Shapes.Select(each => each.LogMass + LogEvidence(
                CreateMatrix.Dense(Points, Points, (i, j) => each.Shape(x[i], x[j])),
                y,
                fluxes,
                Array.ConvertAll(transits, transit => transit.LogMass))))));
    }

    /// <summary>
    /// For one shape of kernel, in whose eigenvectors the covariance C is diagonal at every amplitude. A normal
    /// baseline of width w about 1 adds w² m mᵀ to it, for the transit's curve m.
    /// </summary>
    private static double LogEvidence(Matrix<double> shape, double[] y, Matrix<double> fluxes, double[] logMasses)
    {
        var eigen = shape.Evd(Symmetricity.Symmetric);
        double[][] curves = eigen.EigenVectors.TransposeThisAndMultiply(fluxes).ToColumnArrays();
        double[] along = [.. eigen.EigenVectors.TransposeThisAndMultiply(CreateVector.Dense(y))];
        return LogSum.Of(LogNodes(1e-4, 1e-2, 3).SelectMany(amplitude =>
        {
            double[] weights = [.. eigen.D.Diagonal().Select(
                value => 1 / ((amplitude.Value * amplitude.Value * Math.Max(value, 0)) + (Error * Error)))];
            double constant = amplitude.LogMass + (weights.Sum(weight => Math.Log(weight / Math.Tau)) / 2);
            return curves.Select((m, node) =>
            {
                double rr = 0, rm = 0, mm = Math.Pow(BaselineWidth, -2);
                for (int i = 0; i < Points; i++)
                {
                    double r = along[i] - m[i];
                    (rr, rm, mm) =
                        (rr + (weights[i] * r * r), rm + (weights[i] * r * m[i]), mm + (weights[i] * m[i] * m[i]));
                }

                return constant
                    + logMasses[node] - ((rr - (rm * rm / mm) + Math.Log(mm * BaselineWidth * BaselineWidth)) / 2);
            });
        }));
    }

    /// <summary>A uniform prior by the midpoint rule, which is the best one for a peak far from the ends.</summary>
    private static IEnumerable<(double Value, double LogMass)> Midpoints(double low, double high, int count) =>
        Enumerable.Range(0, count).Select(i => (low + ((high - low) * (i + 0.5) / count), -Math.Log(count)));

    /// <summary>A uniform prior, by panels of eight Gauss-Legendre nodes.</summary>
    private static (double Value, double LogMass)[] Nodes(double low, double high, int panels) =>
    [
        .. Enumerable.Range(0, panels)
            .Select(i => new GaussLegendreRule(
                low + ((high - low) * i / panels), low + ((high - low) * (i + 1) / panels), 8))
            .SelectMany(
                rule => rule.Abscissas.Zip(rule.Weights, (value, weight) => (value, Math.Log(weight / (high - low))))),
    ];

    private static (double Value, double LogMass)[] LogNodes(double low, double high, int panels) =>
        Array.ConvertAll(Nodes(Math.Log(low), Math.Log(high), panels), node => (Math.Exp(node.Value), node.LogMass));
}
