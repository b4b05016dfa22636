namespace NestGp.Tests.Results;

/// <summary>The H(z) tables under the priors of Kroupa et al. (2024), Section 6, with fits that tests share.</summary>
internal static class Hubble
{
    private const string Scales = "(amplitude=uniform(0, 500), length=uniform(0, 20))";
    private const string Linear = "L(offset=uniform(0, 500), slope=uniform(0, 500), origin=0)";

    private static readonly Lazy<FitResult> SixFit = new(() => Inference.Fit(Data("bao"), SixModels));
    private static readonly Dictionary<string, Lazy<FitResult>> WideFits = new[] { "cc", "bao", "both" }
        .ToDictionary(table => table, table => new Lazy<FitResult>(() => Inference.Fit(Data(table), SixtyThreeModels)));

    public static FitOptions SixModels => new()
    {
        Kernels = ["E" + Scales, "M32" + Scales, "M52" + Scales, "M72" + Scales, "SE" + Scales, Linear],
        Means = ["zero"],
        Noises = ["errors"],
        Seed = 1,
    };

    public static FitOptions SixtyThreeModels => SixModels with
    {
        Kernels = [.. SixModels.Kernels!, "Cos(amplitude=uniform(0, 500), period=uniform(0.5, 5))"],
        Means =
        [
            "zero", "constant(level=uniform(-600, 700), name=narrow)", "constant(level=uniform(-900, 1000), name=wide)",
        ],
        Noises = ["errors", "scaled(factor=uniform(0, 5))", "white(sigma=uniform(0, 500))"],
    };

    public static FitResult Six => SixFit.Value;

    public static FitResult SixtyThree(string table) => WideFits[table].Value;

    /// <param name="table">"cc", "bao" or "both".</param>
    public static Dataset Data(string table)
    {
        (double[] z, double[] h, double[] sigma) = Columns(table);
        return new Dataset(z, h, sigma);
    }

    public static (double[] Z, double[] H, double[] Sigma) Columns(string table)
    {
        string[] names = table == "both" ? ["cc", "bao"] : [table];
        Table[] tables = [.. names.Select(name => Table.Read(Repository.File($"examples/hubble/{name}.csv")))];
        double[] Stack(Func<Table, ReadOnlyMemory<double>> column) => [.. tables.SelectMany(t => column(t).ToArray())];
        return (Stack(t => t.X), Stack(t => t.Y), Stack(t => t.Error));
    }
}
