namespace NestGp.Generator;

/// <summary>Rewrites the generated files of the checkout whose root is the one argument.</summary>
internal static class Program
{
    private static void Main(string[] args)
    {
        foreach ((string path, string text) in GeneratedFiles.Stale(args[0]))
        {
            File.WriteAllText(Path.Combine(args[0], path), text);
            Console.WriteLine($"Wrote {path}");
        }
    }
}
