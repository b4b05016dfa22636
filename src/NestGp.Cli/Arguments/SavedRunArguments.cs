using System.CommandLine;
using NestGp.IO.Tables;

namespace NestGp.Cli.Arguments;

/// <summary>A saved run, and the options that condition or reweight it.</summary>
internal sealed class SavedRunArguments(Command command)
{
    private readonly Argument<string> _root = command.Positional("ROOT", "What fit was given as --output.");
    private readonly Option<string[]> _kernel = command.Repeated("--kernel", "NAME", "Keep only these kernels.");
    private readonly Option<string[]> _mean = command.Repeated("--mean", "NAME", "Keep only these means.");
    private readonly Option<string[]> _noise = command.Repeated("--noise", "NAME", "Keep only these noise models.");

    private readonly Option<string[]> _count = command.Repeated("--count", "N", "Keep only these numbers of orbits.");
    private readonly Option<string[]> _countWeight = command.Repeated(
        "--count-weight", "N=W", "Give a number of orbits another prior weight.");
    private readonly Option<string[]> _prior = command.Repeated(
        "--prior", "NAME=PRIOR", "Narrow a parameter's prior, without a new run.");

    private readonly Option<string[]> _weight = command.Repeated(
        "--weight", "NAME=W", "Give a kernel, mean or noise model another prior weight.");

    private readonly PluginArguments _plugins = new(command);

    public FitResult Load(ParseResult parsed, Func<ParseResult, FitResult, FitResult> view)
    {
        FitResult result = view(parsed, Inference.Load(parsed.GetRequiredValue(_root), _plugins.Load(parsed)));
        if ((parsed.All(_kernel) ?? parsed.All(_mean) ?? parsed.All(_noise)) is not null)
        {
            result = result.Given(parsed.All(_kernel), parsed.All(_mean), parsed.All(_noise));
        }

        if (parsed.All(_count) is { } counts)
        {
            result = result.GivenCounts([.. counts.Select(text => Declarations.Whole(_count, text, 0))]);
        }

        if (parsed.Pairs(_countWeight, text => Declarations.Number(_countWeight, text)) is { } byCount)
        {
            result = result.ReweightCounts(byCount
                .Select(pair => (Count: Declarations.Whole(_countWeight, pair.Key, 0), pair.Value))
                .DistinctBy(pair => pair.Count).ToDictionary());
        }

        Dictionary<string, Prior>? priors = parsed.Pairs(_prior, text => new Prior(text));
        Dictionary<string, double> weights = parsed.Pairs(_weight, text => Declarations.Number(_weight, text)) ?? [];
        IReadOnlyDictionary<string, Estimate>[] parts =
            [result.KernelProbabilities, result.MeanProbabilities, result.NoiseProbabilities];
        if (weights.Keys.FirstOrDefault(name => parts.Count(part => part.ContainsKey(name)) != 1) is { } unknown)
        {
            throw Declarations.Refusal(_weight, $"one of {Wording.List(parts.SelectMany(part => part.Keys))}", unknown);
        }

        Dictionary<string, double> Of(int part) =>
            weights.Where(pair => parts[part].ContainsKey(pair.Key)).ToDictionary();
        return priors is null && weights.Count == 0 ? result : result.Reweight(priors, Of(0), Of(1), Of(2));
    }
}
