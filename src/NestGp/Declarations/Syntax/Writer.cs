using NestGp.Priors;

namespace NestGp.Models.Syntax;

/// <summary>Writes the model strings of the typed kernels, means and noise models.</summary>
internal static class Writer
{
    /// <summary>A family with those of its arguments that are not null.</summary>
    public static string Call(string family, params (string Name, Prior? Value)[] arguments)
    {
        string given = string.Join(", ", arguments.Where(a => a.Value is not null).Select(a => $"{a.Name}={a.Value}"));
        return given.Length == 0 ? family : $"{family}({given})";
    }

    public static Prior? Number(double? value) => value is double number ? (Prior)number : null;

    public static Prior? Columns(IEnumerable<string>? names) =>
        names is null ? null : Prior.List(names.Select(name => new Prior(Spelling.Quote(name))));

    public static IEnumerable<(string Name, Prior? Value)> Numbered(string prefix, IEnumerable<Prior?>? values) =>
        (values ?? []).Select((value, number) => ($"{prefix}{number}", value));

    public static string Product(string left, string right) => $"{Factor(left)} * {Factor(right)}";

    public static string Named(string text, string name) => $"({text})(name={Spelling.Quote(name)})";

    public static string Weighted(string text, double weight) => $"({text})(weight={Distribution.Number(weight)})";

    private static string Factor(string text) => text.Contains('+') ? $"({text})" : text;
}
