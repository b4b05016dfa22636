using NestGp.Models;
using NestGp.Priors;
using static NestGp.Generator.Words;

namespace NestGp.Generator;

/// <summary>Writes the typed classes of the Python package, as plain source that editors and mypy can read.</summary>
internal static class Python
{
    private const int Width = 100;

    /// <summary>A class is spelt with capitals, and is also known by its family's own name.</summary>
    public static string Classes(string kind, Declared<Family>[] families)
    {
        string Name(Family family) => family.Name == "none" ? $"No{kind}" : Pascal(family.Name);
        Family[] all = [.. families.Select(declared => declared.Family)];
        return string.Concat(all.Select(family => Class(Name(family), kind, family) + "\n\n"))
            + Lines(all.Where(family => Name(family) != family.Name).Select(f => $"{f.Name} = {Name(f)}"));
    }

    public static string Classes(Declared<PriorFamily>[] priors) =>
        string.Concat(priors.Select(prior => Class(prior.Class, prior.Family) + "\n\n")) + AddToAll(priors);

    /// <summary>The priors are also names of the package itself.</summary>
    public static string Exports(Declared<PriorFamily>[] priors) => Lines(
    [
        "if TYPE_CHECKING:",
        Bracketed(4, Width, "from .priors import (", [.. priors.Select(prior => prior.Class)], ")", closeBelow: true),
    ]) + AddToAll(priors);

    private static string AddToAll(Declared<PriorFamily>[] priors) =>
        Bracketed(0, Width, "__all__ += [", [.. priors.Select(p => $"\"{p.Class}\"")], "]", closeBelow: true) + "\n";

    private static string Class(string name, string kind, Family family)
    {
        static string Hint(Argument argument) => argument.Kind switch
        {
            ArgumentKind.Setting => "int | None",
            ArgumentKind.Columns => "str | Sequence[str] | None",
            _ => "Value",
        };
        static string Passed(Argument a) => a.Kind == ArgumentKind.Columns ? $"quote_all({a.Name})" : a.Name;

        NumberedArguments[] rest = family.Numbered is null ? [] : [family.Numbered];
        Argument[] counts = Declared.Counts(family), all = [.. family.Arguments, .. counts];
        string[] inputs =
        [
            .. family.Arguments.Select(argument => $"{argument.Name}: {Hint(argument)} = None"),
            "*", .. counts.Select(argument => $"{argument.Name}: {Hint(argument)} = None"),
            "name: str | None = None", "weight: float | None = None",
            .. rest.Select(numbered => $"**{numbered.Name}: Value"),
        ];
        string[] passed =
        [
            $"\"{family.Name}\"", "name", "weight",
            .. all.Select(argument => $"{argument.Name}={Passed(argument)}"),
            .. rest.Select(numbered => $"**{numbered.Name}"),
        ];
        return Opening(
            $"{name}({kind})",
            family.Description,
            [.. all.Select(a => (a.Name, a.Meaning)), .. rest.Select(n => (n.Name, n.Meaning))],
            inputs) + Lines([Bracketed(8, Width, "self._call(", passed, ")")]);
    }

    private static string Class(string name, PriorFamily family)
    {
        static string Literal(double? value) => Distribution.Number(value!.Value).Replace("inf", "math.inf");
        static string Input(PriorArgument a) =>
            $"{a.Name}: float{(a.LeftOut is null ? "" : " = " + Literal(a.LeftOut))}";

        PriorArgument[] optional = [.. family.Arguments.Where(argument => argument.LeftOut is not null)];
        string[] passed = [$"\"{family.Name}\"", .. family.Forms.First().Select(argument => argument.Name)];
        List<string> body = [];
        if (optional.Length > 0)
        {
            body.Add($"        rest = [{Commas(optional.Select(a => a.Name))}]");
            body.Add($"        rest = [] if rest == [{Commas(optional.Select(a => Literal(a.LeftOut)))}] else rest");
            passed = [.. passed, "*rest"];
        }

        body.Add(Bracketed(8, Width, "super().__init__(_call(", passed, "))"));
        return Opening(
            $"{name}(Prior)",
            family.Description,
            [.. family.Arguments.Select(argument => (argument.Name, argument.Meaning))],
            [.. family.Arguments.Select(Input)]) + Lines(body);
    }

    /// <summary>A class as far as the body of its constructor.</summary>
    private static string Opening(
        string head, string description, (string Name, string Meaning)[] arguments, string[] inputs)
    {
        string summary = "\"\"\"" + Sentence(description) + (arguments.Length == 0 ? "\"\"\"" : "");
        string[] details = arguments.Length == 0 ? [] :
        [
            "", "    Args:",
            .. arguments.Select(a => Fill($"{a.Name}: {a.Meaning}".Split(' '), Width, new(' ', 8), new(' ', 12))),
            "    \"\"\"",
        ];
        return Lines(
        [
            $"class {head}:", Fill(summary.Split(' '), Width, "    ", "    "), .. details, "",
            Bracketed(4, Width, "def __init__(", ["self", .. inputs], ") -> None:", closeBelow: true),
        ]);
    }
}
