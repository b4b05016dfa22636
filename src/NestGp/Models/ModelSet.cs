using NestGp.Kernels;
using NestGp.Means;
using NestGp.Models.Syntax;
using NestGp.Noises;

namespace NestGp.Models;

/// <summary>Every combination of a list of kernels, of means and of noise models, with all priors settled.</summary>
internal sealed class ModelSet
{
    public const int MaxModels = 10_000;

    private readonly OrderedDictionary<string, Parameter> _parameters = [];

    private ModelSet(DataScales scales, Term[] kernels, Term[] means, Term[] noises, bool paper)
    {
        // The means come first: a kernel or a noise must be able to reach the data from the worst of them.
        Dataset data = scales.Data;
        var resolver = new TermResolver(paper);
        Array.ForEach(means, mean => resolver.Resolve(mean, scales));
        MeanFunction[] meanFunctions = Array.ConvertAll(means, CreateMean);
        double farthest = means.Zip(meanFunctions, (mean, function) => MeanMisfit.Of(mean, function, data)).Max();
        scales = scales with { Reach = Math.Max(scales.Spread, farthest / 3) };
        Array.ForEach([.. kernels, .. noises], term => resolver.Resolve(term, scales));
        Names.Assign([.. kernels, .. means, .. noises]);

        Data = data;
        Kernels = [.. kernels.Select(k => Finish(k, CreateKernel(k)))];
        Means = [.. means.Zip(meanFunctions, Finish)];
        Noises = [.. noises.Select(noise => Finish(noise, CreateNoise(noise, data)))];
        double logTotal = new[] { kernels, means, noises }.Sum(list => Math.Log(list.Sum(term => term.Weight)));
        Models =
        [
            .. from kernel in Kernels.Index()
               from mean in Means.Index()
               from noise in Noises.Index()
               select new Model([new Block(data, kernel.Item, mean.Item, noise.Item)])
               {
                   KernelIndex = kernel.Index,
                   MeanIndex = mean.Index,
                   NoiseIndex = noise.Index,
                   LogWeight = Math.Log(kernel.Item.Weight) + Math.Log(mean.Item.Weight)
                       + Math.Log(noise.Item.Weight) - logTotal,
               },
        ];
        Parameters = [.. _parameters.Values];
        Warnings = [.. scales.Warnings(), .. Parameters.Select(p => p.Cells?.Warning(p)).OfType<string>()];
    }

    public Dataset Data { get; }

    public IReadOnlyList<Component<CovarianceFunction>> Kernels { get; }

    public IReadOnlyList<Component<MeanFunction>> Means { get; }

    public IReadOnlyList<Component<NoiseModel>> Noises { get; }

    /// <summary>The kernel changes slowest and the noise fastest.</summary>
    public IReadOnlyList<Model> Models { get; }

    /// <summary>Every free parameter, once: the kernels', then the means', then the noises'.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>Doubts about the priors. The data set's own notes are not among them.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads the lists, of which a null one means the defaults.</summary>
    /// <exception cref="InputException">A model string is wrong, or does not suit the data.</exception>
    public static ModelSet Resolve(
        Dataset data,
        IReadOnlyList<Kernel>? kernels,
        IReadOnlyList<Mean>? means,
        IReadOnlyList<Noise>? noises,
        string? priors = null,
        IReadOnlyList<IUserComponent>? components = null)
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
        Term[] Read(string kind, string[] texts, Family[] families) => Array.ConvertAll(texts, text =>
        {
            var source = new Source(kind, text);
            return new TermReader(source, families, scales).Read(Parser.Component(source));
        });
        Family[] custom = UserFamilies.Of(components, scales.Span);
        return new ModelSet(
            scales,
            Read("kernel", kernelTexts, [.. Catalogue.Kernels, .. custom.OfType<Family<CovarianceFunction>>()]),
            Read("mean", meanTexts, [.. Catalogue.Means, .. custom.OfType<Family<MeanFunction>>()]),
            Read("noise", noiseTexts, [.. Catalogue.Noises]),
            paper);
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
        IReadOnlyList<IUserComponent>? components = null) =>
        Resolve(data, [kernel], [mean ?? "constant"], [noise ?? Catalogue.DefaultNoises(data)[0]], priors, components)
            .Models[0];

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

    private Component<T> Finish<T>(Term term, T function) => new(term, function, (leaf, slot) =>
        _parameters.GetValueOrDefault(leaf.NameOf(slot))
            ?? (_parameters[leaf.NameOf(slot)] = Parameter.Of(leaf, slot)));
}
