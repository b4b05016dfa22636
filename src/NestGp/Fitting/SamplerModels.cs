using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Numerics;
using NestGp.Sampling;

namespace NestGp.Fitting;

/// <summary>Presents a model to the sampler, which knows only likelihoods over unit cubes.</summary>
internal static class SamplerModels
{
    /// <summary>An amplitude, a length and a shape.</summary>
    private const int MostOfPlainKernel = 3;

    public static SamplerModel ToSamplerModel(this Model model)
    {
        var coding = new CubeCoding(model);
        var likelihood = new ModelLikelihood(model) { Sampled = [.. coding.Changed] };
        int width = model.Free.Count;
        Span<double> Decoded(scoped in Workspace.Scope scratch, scoped ReadOnlySpan<double> cube)
        {
            Span<double> rows = scratch.Doubles(cube.Length);
            cube.CopyTo(rows);
            for (int start = 0; start < rows.Length && !coding.IsIdentity; start += width)
            {
                coding.Decode(rows.Slice(start, width));
            }

            return rows;
        }

        void CubeLikelihood(ReadOnlySpan<double> cube, Span<double> result, Tolerance tolerance)
        {
            using var scratch = Workspace.Open();
            Span<double> theta = Decoded(scratch, cube);
            model.PriorTransform(theta, theta);
            likelihood.LogLikelihood(theta, result, tolerance);
        }

        void DrawLinear(Span<double> cube, Span<double> logLikelihoods, Span<double> logWeights, Tolerance tolerance)
        {
            using var scratch = Workspace.Open();
            Span<double> rows = Decoded(scratch, cube);
            likelihood.DrawLinear(rows, logLikelihoods, logWeights, tolerance);
            for (int start = 0; start < rows.Length; start += width)
            {
                foreach (int column in likelihood.Integrated)
                {
                    cube[start + column] = rows[start + column];
                }
            }
        }

        Coordinate[] coordinates = [.. model.Free.Select(parameter => Describe(model, parameter))];
        return new SamplerModel(width, CubeLikelihood, Math.Exp(model.LogWeight))
        {
            Name = model.Name,
            Combs = [.. Combs(model, coding, coordinates)],
            Coordinates = coordinates,
            IsPlain = likelihood.HasLinearMeans
                && coordinates.Count(each => each.Part == Describes.Process) <= MostOfPlainKernel,
            Linear = new LinearPart(likelihood.Integrated, DrawLinear),
            Interchangeable = Array.ConvertAll(coding.Groups, group => Array.ConvertAll(group, member => member[0])),
            Exchanges = [.. Exchanges.In(model, coding)],
            Orbits = coding.Orbits is { } orbits && new OrbitPeriodogram(likelihood, coding) is var periodogram
                ? new OrbitPart(orbits.Members, periodogram.Fit, periodogram.Rows)
                : null,
            Rest = Rest(model, coding.Orbits?.Terms ?? []),
            Decode = coding.IsIdentity ? null : coding.DecodeAndSort,
            Cost = likelihood.Cost,
            WorstCost = likelihood.WorstCost,
        };
    }

    /// <summary>Each term but the orbits, by its priors, and the names of its parameters.</summary>
    private static string Rest(Model model, Term[] orbits) => string.Join(
        ' ',
        model.Blocks.SelectMany(block => block.Components).SelectMany(component => component.Term.Leaves)
            .Except(orbits)
            .Select(leaf =>
                $"{leaf.Name}({string.Join(',', leaf.Slots.Select(slot => slot.Parameter ?? $"{slot.Prior}"))})"));

    /// <summary>
    /// Interchangeable orbits are told apart by their periods' cells, so they get some even if few would do.
    /// </summary>
    private static IEnumerable<Comb> Combs(Model model, CubeCoding coding, Coordinate[] coordinates)
    {
        const int EvenCells = 64;
        foreach ((int column, Parameter parameter) in model.Free.Index())
        {
            if (parameter.Cells is { } cells)
            {
                yield return new Comb(column, cells.Edges);
            }
            else if (parameter.Corner is double corner && coordinates[column].Part == Describes.Process
                && !coding.Groups.Any(group => group.Any(member => member.Contains(column))))
            {
                yield return new Comb(column, [0, corner, 1]) { IsCorner = true };
            }
            else if (coding.Orbits?.Members.Any(member => member[0] == column) == true)
            {
                yield return new Comb(
                    column, [.. Enumerable.Range(0, EvenCells + 1).Select(i => (double)i / EvenCells)]);
            }
        }
    }

    /// <summary>
    /// Parameters are alike if they fill arguments of one name, in one part of the model, with one prior.
    /// </summary>
    private static Coordinate Describe(Model model, Parameter parameter)
    {
        bool Has(Component component) => component.Free.Any(free => free.Name == parameter.Name);
        Describes part = model.Blocks.Any(block => Has(block.Mean)) ? Describes.Signal
            : model.Blocks.Any(block => Has(block.Kernel)) ? Describes.Process
            : Describes.Noise;
        string argument = parameter.Name[(parameter.Name.LastIndexOf('_') + 1)..];

        // Each term of a mean is a set, and so are a block's kernel and noise together.
        int block = model.Blocks.Index().First(each => each.Item.Components.Any(Has)).Index;
        Term? term = model.Blocks[block].Mean.Term.Leaves.FirstOrDefault(
            leaf => leaf.Slots.Any(slot => leaf.ParameterOf(slot) == parameter.Name));
        return new Coordinate(
            parameter.Name, $"{block} {part} {argument} {parameter.Prior}", part, $"{block} {term?.Name}")
        {
            Block = block,
        };
    }
}
