using NestGp.Kernels;
using NestGp.Means;
using NestGp.Models.Syntax;
using NestGp.Noises;

namespace NestGp.Models;

/// <summary>Every combination of a list of kernels, of means and of noise models, with all priors settled.</summary>
internal sealed class ModelSet
{
    public const int MaxModels = Combinations.MaxModels;

    private readonly OrderedDictionary<ChoiceAxis, Choice[]> _choices;

    private ModelSet(
        DataScales scales, Term[] kernels, Term[] means, Term[] noises, bool paper, NamedParameters named)
    {
        // The means come first: a kernel or a noise must be able to reach the data from the worst of them.
        Dataset data = scales.Data;
        var resolver = new TermResolver(paper, named);
        Array.ForEach(means, mean => resolver.Resolve(mean, scales));
        MeanFunction[] meanFunctions = Array.ConvertAll(means, CreateMean);
        double farthest = means.Zip(meanFunctions, (mean, function) => MeanMisfit.Of(mean, function, data)).Max();

        // The default priors of amplitudes and noises end at 10 or more times this, and so well above that misfit.
        scales = scales with { ResidualSpread = Math.Max(scales.Spread, farthest / 3) };
        Array.ForEach([.. kernels, .. noises], term => resolver.Resolve(term, scales));
        Names.Assign([.. kernels, .. means, .. noises]);
        Term[] leaves = [.. kernels.Concat(means).Concat(noises).SelectMany(term => term.Leaves)];
        named.CheckAgainst(leaves);
        OrderedDictionary<string, Parameter> table = Parameter.Table(leaves);

        Data = data;
        Kernels = [.. kernels.Select(kernel => new Component<CovarianceFunction>(kernel, CreateKernel(kernel), table))];
        Means = [.. means.Zip(meanFunctions, (mean, function) => new Component<MeanFunction>(mean, function, table))];
        Noises = [.. noises.Select(noise => new Component<NoiseModel>(noise, CreateNoise(noise, data), table))];
        _choices = new()
        {
            [ChoiceAxis.Kernel] = ChoicesOf(Kernels),
            [ChoiceAxis.Mean] = ChoicesOf(Means),
            [ChoiceAxis.Noise] = ChoicesOf(Noises),
        };
        double logTotal = _choices.Values.Sum(choices => Math.Log(choices.Sum(choice => choice.Weight)));
        Models =
        [
            .. EveryCombination().Select(chosen => new Model(BlocksOf(chosen))
            {
                Choices = chosen,
                LogWeight = Axes.Sum(axis => Math.Log(_choices[axis][chosen[axis]].Weight)) - logTotal,
            })
        ];
        Parameters = [.. table.Values];
        Warnings =
        [
            .. scales.Warnings(), .. named.Warnings(), .. Parameters.Select(p => p.Cells?.Warning(p)).OfType<string>()
        ];
    }

    public Dataset Data { get; }

    public IReadOnlyList<Component<CovarianceFunction>> Kernels { get; }

    public IReadOnlyList<Component<MeanFunction>> Means { get; }

    public IReadOnlyList<Component<NoiseModel>> Noises { get; }

    /// <summary>What is weighed, in the order of the index columns of samples.</summary>
    public IReadOnlyList<ChoiceAxis> Axes => _choices.Keys;

    /// <summary>One for each combination of choices. The first axis changes slowest.</summary>
    public IReadOnlyList<Model> Models { get; }

    /// <summary>Every free parameter, once: the kernels', then the means', then the noises'.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>Warnings about the priors. The data set's own notes are not among them.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The alternatives on one of its axes.</summary>
    public IReadOnlyList<Choice> Choices(ChoiceAxis axis) => _choices[axis];

    /// <summary>Reads the lists, of which a null one means the defaults.</summary>
    /// <exception cref="InputException">A model string is wrong, or does not suit the data.</exception>
    public static ModelSet Resolve(
        Dataset data,
        IReadOnlyList<Kernel>? kernels,
        IReadOnlyList<Mean>? means,
        IReadOnlyList<Noise>? noises,
        string? priors = null,
        IReadOnlyList<IUserComponent>? components = null,
        IReadOnlyDictionary<string, Prior>? parameters = null)
    {
        bool paper = IsPaper(priors);
        string[] kernelTexts = Texts("kernels", kernels) ?? Catalogue.DefaultKernels(data);
        string[] meanTexts = Texts("means", means) ?? ["constant"];
        string[] noiseTexts = Texts("noises", noises) ?? Catalogue.DefaultNoises(data);
        double count = (double)kernelTexts.Length * meanTexts.Length * noiseTexts.Length;
        if (count > MaxModels)
        {
            throw new InputException(
                $"{kernelTexts.Length} kernels × {meanTexts.Length} means × {noiseTexts.Length} noises "
                + $"are too many models; the limit is {MaxModels}.");
        }

        var scales = DataScales.Of(data);
        var named = new NamedParameters(parameters);
        Term[] Read(string kind, string[] texts, Family[] families) => Array.ConvertAll(texts, text =>
        {
            var source = new Source(kind, text);
            return new TermReader(source, families, scales, named).Read(Parser.Component(source));
        });
        Family[] custom = UserFamilies.Of(components, scales.Span);
        return new ModelSet(
            scales,
            Read("kernel", kernelTexts, [.. Catalogue.Kernels, .. custom.OfType<Family<CovarianceFunction>>()]),
            Read("mean", meanTexts, [.. Catalogue.Means, .. custom.OfType<Family<MeanFunction>>()]),
            Read("noise", noiseTexts, [.. Catalogue.Noises]),
            paper,
            named);
    }

    /// <summary>
    /// One model. Without a noise model it takes the error bars if there are any, or else white noise.
    /// </summary>
    public static Model Single(
        Dataset data,
        Kernel kernel,
        Mean? mean = null,
        Noise? noise = null,
        string? priors = null,
        IReadOnlyList<IUserComponent>? components = null,
        IReadOnlyDictionary<string, Prior>? parameters = null) =>
        Resolve(
            data,
            [kernel],
            [mean ?? "constant"],
            [noise ?? Catalogue.DefaultNoises(data)[0]],
            priors,
            components,
            parameters).Models[0];

    private static bool IsPaper(string? priors) => priors?.ToLowerInvariant() switch
    {
        null or "default" => false,
        PaperPriors.Name => true,
        _ => throw new InputException(
            $"priors has no preset '{priors.ReplaceLineEndings(" ")}'; "
            + Spelling.Suggest(priors, ["default", PaperPriors.Name])),
    };

    private static string[]? Texts<T>(string name, IReadOnlyList<T>? list) => list switch
    {
        null => null,
        [] => throw new InputException($"{name} is empty: give at least one, or leave it out for the defaults."),
        _ => [.. list.Select((item, i) =>
            item?.ToString() ?? throw new InputException($"{name} has nothing at index {i}."))],
    };

    private static T Create<T>(Term term, Func<IReadOnlyList<T>, T> sum, Func<IReadOnlyList<T>, T> product) =>
        term.Family is Family<T> family
            ? PriorReader.At(term.Source, term.Node, family.Name, () => family.Create(term.Layout))
            : (term.IsSum ? sum : product)([.. term.Parts.Select(part => Create(part, sum, product))]);

    private static CovarianceFunction CreateKernel(Term term) =>
        Create<CovarianceFunction>(term, KernelFamilies.Sum, KernelFamilies.Product);

    private static MeanFunction CreateMean(Term term) =>
        Create<MeanFunction>(term, MeanFamilies.Sum, MeanFamilies.Product);

    private static NoiseModel CreateNoise(Term term, Dataset data)
    {
        NoiseModel Refuse(IReadOnlyList<NoiseModel> parts) =>
            throw term.Error("noise models cannot be added or multiplied; 'jitter' adds white noise to the error bars");
        NoiseModel noise = Create<NoiseModel>(term, Refuse, Refuse);
        return noise.UsesErrors && data.Errors is null
            ? throw term.Error($"'{term.Family!.Name}' needs error bars, and there is no yerr; give it, or use 'white'")
            : noise;
    }

    private static Choice[] ChoicesOf(IEnumerable<Component> components) =>
        [.. components.Select((item, i) => new Choice(i, item.Name, item.Weight, item.ModelString))];

    private IEnumerable<Dictionary<ChoiceAxis, int>> EveryCombination() => Axes.Aggregate(
        (IEnumerable<Dictionary<ChoiceAxis, int>>)[[]],
        (combinations, axis) =>
            from earlier in combinations
            from choice in _choices[axis]
            select new Dictionary<ChoiceAxis, int>(earlier) { [axis] = choice.Index });

    private Block[] BlocksOf(Dictionary<ChoiceAxis, int> chosen) =>
    [
        new(Data, Kernels[chosen[ChoiceAxis.Kernel]], Means[chosen[ChoiceAxis.Mean]], Noises[chosen[ChoiceAxis.Noise]])
    ];
}
