using NestGp.Kernels;
using NestGp.Means;
using NestGp.Noises;
using NestGp.Sampling;

namespace NestGp.Models;

/// <summary>
/// One kernel, mean and noise model on a data set; safe to share between threads. A row of theta holds the free
/// parameters, and a row of arguments the fixed ones too: first the kernel's, then the mean's, then the noise's.
/// </summary>
internal sealed class Model
{
    public const int MaxFree = 256;

    private readonly double[] _template;
    private readonly int _meanStart;
    private readonly int _noiseStart;
    private readonly Domain[] _domains;
    private readonly PriorMap _priors;

    public Model(
        Dataset data, Component<CovarianceFunction> kernel, Component<MeanFunction> mean, Component<NoiseModel> noise)
    {
        (Data, Kernel, Mean, Noise) = (data, kernel, mean, noise);
        Free = [.. kernel.Free, .. mean.Free, .. noise.Free];
        if (Free.Count > MaxFree)
        {
            throw new InputException($"The model {Name} has {Free.Count} free parameters; the limit is {MaxFree}.");
        }

        Priors.Distribution[] row =
            [.. kernel.Arguments.Concat(mean.Arguments).Concat(noise.Arguments).Select(a => a.Prior)];
        _template = Array.ConvertAll(row, prior => prior is Priors.Fixed value ? value.Value : 0);
        FreeArguments = [.. Enumerable.Range(0, row.Length).Where(place => row[place] is not Priors.Fixed)];
        (_meanStart, _noiseStart) = (kernel.Arguments.Count, row.Length - noise.Arguments.Count);
        _domains = [.. Free.Select(parameter => parameter.Domain)];
        _priors = new PriorMap(
            [.. Free.Select(parameter => parameter.Prior)],
            [.. kernel.Periods, .. mean.Periods.Select(i => i < 0 ? i : i + kernel.Free.Count), .. noise.Periods]);
        Combs =
            [.. Free.Index().Where(p => p.Item.Cells is not null).Select(p => new Comb(p.Index, p.Item.Cells!.Edges))];
    }

    public Dataset Data { get; }

    public Component<CovarianceFunction> Kernel { get; }

    public Component<MeanFunction> Mean { get; }

    public Component<NoiseModel> Noise { get; }

    public int KernelIndex { get; init; }

    public int MeanIndex { get; init; }

    public int NoiseIndex { get; init; }

    /// <summary>The logarithm of its prior probability within its set.</summary>
    public double LogWeight { get; init; }

    /// <summary>What messages call it.</summary>
    public string Name => $"{Kernel.Name} / {Mean.Name} / {Noise.Name}";

    public IReadOnlyList<Parameter> Free { get; }

    /// <summary>Each free parameter's place in a row of arguments.</summary>
    public int[] FreeArguments { get; }

    public int ArgumentCount => _template.Length;

    /// <summary>The free periods along which peaks are too narrow for plain sampling.</summary>
    public IReadOnlyList<Comb> Combs { get; }

    public ReadOnlySpan<double> KernelArguments(ReadOnlySpan<double> row) => row[.._meanStart];

    public ReadOnlySpan<double> MeanArguments(ReadOnlySpan<double> row) => row[_meanStart.._noiseStart];

    public ReadOnlySpan<double> NoiseArguments(ReadOnlySpan<double> row) => row[_noiseStart.._template.Length];

    /// <summary>Maps rows of the unit cube to rows of theta. The two spans may be the same.</summary>
    public void PriorTransform(ReadOnlySpan<double> cube, Span<double> theta) => _priors.Apply(cube, theta);

    /// <summary>Adds the fixed arguments to rows of theta. Without free parameters it fills all of the rows.</summary>
    public void Expand(ReadOnlySpan<double> theta, Span<double> arguments)
    {
        int[] free = FreeArguments;
        int width = _template.Length;
        if (free.Length == width)
        {
            theta.CopyTo(arguments);
            return;
        }

        int rows = free.Length > 0 ? theta.Length / free.Length : arguments.Length / width;
        for (int row = 0; row < rows; row++)
        {
            Span<double> target = arguments.Slice(row * width, width);
            _template.CopyTo(target);
            for (int i = 0; i < free.Length; i++)
            {
                target[free[i]] = theta[(row * free.Length) + i];
            }
        }
    }

    /// <summary>Whether each parameter is finite and makes sense. It need not lie within its prior.</summary>
    public bool InDomain(ReadOnlySpan<double> thetaRow)
    {
        for (int i = 0; i < _domains.Length; i++)
        {
            if (!_domains[i].Contains(thetaRow[i]))
            {
                return false;
            }
        }

        return true;
    }
}
