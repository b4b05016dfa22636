using NestGp.Kernels;
using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Tests.Kernels;

/// <summary>A kernel with some arguments, and its textbook formula k(x, x′).</summary>
internal sealed record KernelCase(CovarianceFunction Function, double[] Arguments, Func<double, double, double> Formula)
{
    public static KernelCase operator +(KernelCase a, KernelCase b) => new(
        new KernelSum([a.Function, b.Function]),
        [.. a.Arguments, .. b.Arguments],
        (x, y) => a.Formula(x, y) + b.Formula(x, y));

    public static KernelCase operator *(KernelCase a, KernelCase b) => new(
        new KernelProduct([a.Function, b.Function]),
        [.. a.Arguments, .. b.Arguments],
        (x, y) => a.Formula(x, y) * b.Formula(x, y));

    public double[] Row(double x, double[] others, int leftOrder = 0, int rightOrder = 0)
    {
        double[] row = new double[others.Length];
        Function.DerivativeRow(Arguments, leftOrder, rightOrder, new Points([[x]]), 0, new Points([others]), 0, row);
        return row;
    }
}

internal static class KernelCases
{
    private const double A = 1.7, Length = 0.8, Period = 1.3, Gamma = 2.1, Alpha = 0.6;

    public static IEnumerable<string> Families => KernelFamilies.All.Select(family => family.Name);

    public static IEnumerable<string> Names =>
        [.. Families, "M32+Cos", "SE*Cos*L", "M52*Cos+L+none", "M72+RQ*ESS"];

    public static CovarianceFunction Create(string name, int dimensions = 1, int copies = 1)
    {
        Family<CovarianceFunction> family = KernelFamilies.All.Single(family => family.Name == name);
        return family.Create(new Layout(
            dimensions,
            family.Arguments.ToDictionary(
                argument => argument.Name,
                argument => Enumerable.Repeat<Distribution>(new Fixed(3), copies).ToArray()),
            []));
    }

    public static KernelCase Get(string name) => name switch
    {
        _ when name.Contains('+') => name.Split('+').Select(Get).Aggregate((a, b) => a + b),
        _ when name.Contains('*') => name.Split('*').Select(Get).Aggregate((a, b) => a * b),
        "E" => Of(name, [Length], d => Math.Exp(-d / Length)),
        "M32" => Of(name, [Length], d => HalfIntegerMatern(1, d / Length)),
        "M52" => Of(name, [Length], d => HalfIntegerMatern(2, d / Length)),
        "M72" => Of(name, [Length], d => HalfIntegerMatern(3, d / Length)),
        "M92" => Of(name, [Length], d => HalfIntegerMatern(4, d / Length)),
        "SE" => Of(name, [Length], Gaussian),
        "RQ" => Of(name, [Length, Alpha], d => Math.Pow(1 + (d * d / (2 * Alpha * Length * Length)), -Alpha)),
        "ESS" => Of(name, [Gamma, Period], Periodic),
        "QP" => Of(name, [Length, Gamma, Period], d => Gaussian(d) * Periodic(d)),
        "Cos" => Of(name, [Period], d => Math.Cos(2 * Math.PI * d / Period)),
        "L" => new(Create(name), [A, 0.4, 0.3], (x, y) => (A * A) + (0.16 * (x - 0.3) * (y - 0.3))),
        "none" => new(Create(name), [], (_, _) => 0),
        _ => throw new ArgumentException($"The kernel {name} needs a formula to be tested against."),
    };

    /// <summary>Rasmussen and Williams (2006), equation 4.16.</summary>
    public static double HalfIntegerMatern(int p, double r)
    {
        static double Factorial(int n) => MathNet.Numerics.SpecialFunctions.Factorial(n);
        double s = Math.Sqrt((2 * p) + 1) * r;
        return Math.Exp(-s) * Factorial(p) / Factorial(2 * p) * Enumerable.Range(0, p + 1)
            .Sum(i => Factorial(p + i) / (Factorial(i) * Factorial(p - i)) * Math.Pow(2 * s, p - i));
    }

    private static double Gaussian(double lag) => Math.Exp(-lag * lag / (2 * Length * Length));

    private static double Periodic(double lag) => Math.Exp(-Gamma * Math.Pow(Math.Sin(Math.PI * lag / Period), 2));

    private static KernelCase Of(string name, double[] shape, Func<double, double> formula) =>
        new(Create(name), [A, .. shape], (x, y) => A * A * formula(Math.Abs(x - y)));
}
