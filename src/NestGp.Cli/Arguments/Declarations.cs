using System.CommandLine;
using System.Globalization;
using System.Numerics;
using NestGp.IO.Tables;

namespace NestGp.Cli.Arguments;

/// <summary>Declares options as text and converts them afterwards, so that every refusal reads alike.</summary>
internal static class Declarations
{
    public static Option<string> Text(this Command command, string name, string value, string description) =>
        command.With(new Option<string>(name) { HelpName = value, Description = description });

    public static Option<string[]> Repeated(this Command command, string name, string value, string description) =>
        command.With(new Option<string[]>(name) { HelpName = value, Description = $"{description} May be repeated." });

    public static Option<bool> Switch(this Command command, string name, string description) =>
        command.With(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    public static Argument<string> Positional(this Command command, string name, string description)
    {
        var argument = new Argument<string>(name) { Description = description };
        command.Arguments.Add(argument);
        return argument;
    }

    /// <summary>The values of a repeated option, or null if it was not given.</summary>
    public static string[]? All(this ParseResult parsed, Option<string[]> option) =>
        parsed.GetValue(option) is { Length: > 0 } values ? values : null;

    public static T? Whole<T>(this ParseResult parsed, Option<string> option, T least)
        where T : struct, IBinaryInteger<T> =>
        parsed.GetValue(option) is { } text ? Whole(option, text, least) : null;

    /// <summary>A whole number, which may be written as 1e6.</summary>
    public static T Whole<T>(Option option, string text, T least)
        where T : struct, IBinaryInteger<T> =>
        T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value) && value >= least
            ? value
            : throw Refusal(option, $"a whole number from {least}", text);

    public static double? Positive(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is not { } text ? null
        : Number(option, text) is > 0 and var value ? value
        : throw Refusal(option, "a positive number", text);

    public static double Number(Option option, string text) =>
        Cell.TryParsePlain(text.Replace('−', '-'), out double value) && double.IsFinite(value)
            ? value
            : throw Refusal(option, "a finite number", text);

    /// <summary>The value that goes with the word given, or the first if none was.</summary>
    public static T OneOf<T>(this ParseResult parsed, Option<string> option, params (string Word, T Value)[] choices)
    {
        string word = parsed.GetValue(option) ?? choices[0].Word;
        int index = Array.FindIndex(choices, choice => choice.Word.Equals(word, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? choices[index].Value
            : throw Refusal(option, string.Join(" or ", choices.Select(choice => choice.Word)), word);
    }

    /// <summary>The NAME=VALUE pairs of a repeated option, or null if it was not given.</summary>
    public static Dictionary<string,
        T>? Pairs<T>(this ParseResult parsed, Option<string[]> option, Func<string, T> convert)
    {
        var pairs = new Dictionary<string, T>();
        foreach (string text in parsed.All(option) ?? [])
        {
            if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, var value]
                || !pairs.TryAdd(name, convert(value)))
            {
                throw Refusal(option, $"{option.HelpName}, once for each name", text);
            }
        }

        return pairs.Count > 0 ? pairs : null;
    }

    public static InputException Refusal(Option option, string wanted, string text) =>
        new($"{option.Name} takes {wanted}, not {Wording.Quote(text)}");

    /// <summary>Refuses options that mean nothing, or would be ignored, in some situation.</summary>
    public static void Forbid(this ParseResult parsed, string situation, params Option[] options)
    {
        if (Array.Find(options, option => parsed.GetResult(option) is { Implicit: false }) is { } given)
        {
            throw new InputException($"{given.Name} cannot be used {situation}");
        }
    }

    private static T With<T>(this Command command, T option)
        where T : Option
    {
        command.Options.Add(option);
        return option;
    }
}
