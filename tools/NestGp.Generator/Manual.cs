using NestGp.Kernels;
using NestGp.Models;
using NestGp.Priors;
using static NestGp.Generator.Words;

namespace NestGp.Generator;

/// <summary>Writes the manual's tables of families.</summary>
internal static class Manual
{
    public static string Kernels(Declared<Family>[] kernels) => Table(
        ["Kernel", "k", "Derivatives", "States"],
        kernels.Select(declared => KernelRow((Family<CovarianceFunction>)declared.Family)));

    public static string Components(string kind, string symbol, Declared<Family>[] families) =>
        Table([kind, symbol], families.Select(d => new[] { Signature(d.Family), d.Family.Formula }));

    public static string Priors(Declared<PriorFamily>[] priors) => Table(
        ["Prior", "Density"],
        priors.Select(declared => declared.Family).Select(prior => new[]
        {
            Commas(prior.Forms.Select(form => $"`{prior.Name}({Commas(form.Select(a => a.Name))})`")), prior.Formula,
        }));

    /// <summary>
    /// The kernel is asked for its states with every argument free, and for its smoothness at two extremes.
    /// </summary>
    private static string[] KernelRow(Family<CovarianceFunction> family)
    {
        CovarianceFunction kernel = family.Create(new Layout(
            1, family.Arguments.ToDictionary(a => a.Name, _ => new Distribution[] { new Uniform(1, 2) }), []));
        int Smoothness(double value) => kernel.Smoothness([.. Enumerable.Repeat(value, kernel.ArgumentCount)]);
        string derivatives = string.Join(" to ", new[] { Smoothness(0.01), Smoothness(100) }.Distinct());
        int? states = kernel.States?.Sum(block => block.Model.Dimension);
        return [Signature(family), family.Formula, derivatives, $"{states}"];
    }

    private static string Signature(Family family)
    {
        string[] rest = family.Numbered is { Prefix: var prefix } ? [prefix + "0", prefix + "1", "…"] : [];
        string arguments = Commas([.. family.Arguments.Select(argument => argument.Name), .. rest]);
        return arguments == "" ? $"`{family.Name}`" : $"`{family.Name}({arguments})`";
    }

    private static string Table(string[] headings, IEnumerable<string[]> rows)
    {
        static string Row(string[] cells) => $"| {string.Join(" | ", cells)} |".Replace("|  |", "| |");
        return Lines([Row(headings), "|" + string.Concat(headings.Select(_ => "---|")), .. rows.Select(Row)]);
    }
}
