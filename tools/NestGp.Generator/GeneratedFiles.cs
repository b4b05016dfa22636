namespace NestGp.Generator;

/// <summary>Every file that follows, in whole or in part, from the declarations of the families.</summary>
internal static class GeneratedFiles
{
    private const string End = "The end of what generate.sh wrote.";

    /// <summary>The files of a checkout that differ from what they should hold, each with its right text.</summary>
    public static IEnumerable<(string Path, string Text)> Stale(string root)
    {
        string? Read(string path) => File.Exists(Path.Combine(root, path))
            ? File.ReadAllText(Path.Combine(root, path)).ReplaceLineEndings("\n")
            : null;

        var spliced = Parts().GroupBy(part => part.Path).Select(file => (Path: file.Key, Text: file.Aggregate(
            Read(file.Key) ?? "", (text, part) => Splice(text, part.Path, part.Start, part.Text))));
        return [.. WholeFiles().Concat(spliced).Where(file => Read(file.Path) != file.Text)];
    }

    private static (string Path, string Text)[] WholeFiles() =>
    [
        List("Kernel", "Models.Family<CovarianceFunction>", Declared.Kernels),
        List("Mean", "Models.Family<MeanFunction>", Declared.Means),
        List("Noise", "Models.Family<NoiseModel>", Declared.Noises),
        List("Prior", "PriorFamily", Declared.Priors),
        Typed("Kernel", CSharp.Factories("Kernel", Declared.Kernels)),
        Typed("Mean", CSharp.Factories("Mean", Declared.Means)),
        Typed("Noise", CSharp.Factories("Noise", Declared.Noises)),
        Typed("Prior", CSharp.Factories(Declared.Priors)),
    ];

    private static (string Path, string Start, string Text)[] Parts() =>
    [
        Module("kernels", Python.Classes("Kernel", Declared.Kernels)),
        Module("means", Python.Classes("Mean", Declared.Means)),
        Module("noises", Python.Classes("Noise", Declared.Noises)),
        Module("priors", Python.Classes(Declared.Priors)),
        Module("__init__", Python.Exports(Declared.Priors)),
        Table("kernels", "kernels", Manual.Kernels(Declared.Kernels)),
        Table("models", "means", Manual.Components("Mean", "m(x)", Declared.Means)),
        Table("models", "noises", Manual.Components("Noise", "Σ", Declared.Noises)),
        Table("priors", "priors", Manual.Priors(Declared.Priors)),
    ];

    private static (string, string) List<T>(string kind, string type, Declared<T>[] families) =>
        ($"src/NestGp/{kind}s/{kind}Families.Generated.cs", CSharp.List(kind, type, families));

    private static (string, string) Typed(string kind, string text) =>
        ($"src/NestGp/Declarations/{kind}.Generated.cs", text);

    private static (string, string, string) Module(string name, string text) =>
        ($"python/nestgp/{name}.py", "# Written by generate.sh", text);

    private static (string, string, string) Table(string page, string subject, string text) =>
        ($"docs/{page}.md", $"<!-- The {subject}, written by generate.sh", $"\n{text}\n");

    /// <summary>
    /// Replaces the lines between the one that holds a start mark and the next that holds the end mark.
    /// </summary>
    private static string Splice(string file, string path, string start, string text)
    {
        int first = file.IndexOf(start, StringComparison.Ordinal);
        int last = first < 0 ? -1 : file.IndexOf(End, first, StringComparison.Ordinal);
        return last < 0
            ? throw new InvalidOperationException($"{path} has lost the line '{start}' or the line '{End}'")
            : file[..(file.IndexOf('\n', first) + 1)] + text + file[(file.LastIndexOf('\n', last) + 1)..];
    }
}
