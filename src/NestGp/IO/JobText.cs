using System.Text;
using NestGp.Models;
using NestGp.Results;
using static System.FormattableString;

namespace NestGp.IO;

/// <summary>The job file that repeats a fit of several series, but for the names of their tables.</summary>
internal static class JobText
{
    public static string Write(RunSetup setup)
    {
        var whole = Selection.Whole(setup.Set);
        var text = new StringBuilder();
        void Line(string line) => text.Append(line).Append('\n');
        void Lists(string? series)
        {
            foreach (ChoiceAxis axis in whole.Axes.Where(axis => axis.Series == series))
            {
                IEnumerable<string> models = whole[axis].Select(whole.ModelString).Select(Quote);
                Line($"{axis.Kind.Plural} = [{string.Join(", ", models)}]");
            }
        }

        Line(Invariant($"seed = {setup.Seed}\nmethod = \"{setup.MethodName}\"\nprecision = {setup.Options.Precision}"));
        text.Append(setup.Options.LivePoints is { } live ? Invariant($"live_points = {live}\n") : "");
        Lists(null);
        Line("\n[parameters]");
        foreach ((string name, Prior prior) in FitResult.NamedPriors(setup.Set.Parameters))
        {
            Line($"{Quote(name)} = {Quote(prior.ToString())}");
        }

        foreach (SeriesModels series in setup.Set.Series)
        {
            Line($"\n[series.{Quote(series.Name!)}]\ntable = \"FILE\"");
            Lists(series.Name);
        }

        return text.ToString();
    }

    private static string Quote(string text) => $"\"{text.Replace(@"\", @"\\").Replace("\"", "\\\"")}\"";
}
