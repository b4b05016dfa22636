using NestGp.Numerics;

namespace NestGp.Sampling;

/// <summary>
/// A model as it is explored: without its linear coordinates. Each call draws those from their conditional posterior q
/// and returns ln(L π/q), an unbiased and nearly exact estimate of the likelihood integrated over them. That removes
/// the funnels in which a level's width follows a kernel's amplitude. The drawn coordinates and ln L itself are the
/// point's completion, which makes it a sample of the declared model again.
/// </summary>
internal sealed class MarginalModel
{
    private readonly SamplerModel _model;
    private readonly int[] _order;
    private readonly bool _isReordered;

    private MarginalModel(SamplerModel model, int[] order, int dimensions)
    {
        (_model, _order, Dimensions) = (model, order, dimensions);
        _isReordered = order.Where((coordinate, place) => coordinate != place).Any();
        CompletionLength = dimensions < order.Length ? order.Length - dimensions + 1 : 0;
        Combs = [.. model.Combs.Select(comb => comb with { Dimension = Array.IndexOf(order, comb.Dimension) })];
        Coordinates =
            model.Coordinates.Count == 0 ? [] : Array.ConvertAll(order[..dimensions], i => model.Coordinates[i]);
    }

    /// <summary>The number of coordinates that are explored.</summary>
    public int Dimensions { get; }

    public int DeclaredDimensions => _order.Length;

    /// <summary>The linear coordinates and ln L; 0 if nothing is integrated out.</summary>
    public int CompletionLength { get; }

    public IReadOnlyList<Comb> Combs { get; }

    public IReadOnlyList<Coordinate> Coordinates { get; }

    public double Cost => _model.Cost;

    public double LogWeight => Math.Log(_model.Weight);

    public string? Name => _model.Name;

    /// <summary>The declared model, with the linear coordinates after the explored ones.</summary>
    public MarginalModel Declared => new(_model, _order, _order.Length);

    /// <summary>A model whose parameters are all linear is explored as it is: a point needs some position.</summary>
    public static MarginalModel Of(SamplerModel model)
    {
        int[] linear = model.Linear?.Coordinates is { } some && some.Length < model.Dimensions ? some : [];
        int[] explored = [.. Enumerable.Range(0, model.Dimensions).Except(linear)];
        return new MarginalModel(model, [.. explored, .. linear], explored.Length);
    }

    /// <summary>A point as one of <see cref="Declared"/>.</summary>
    public static Visit Complete(Visit point) => point.Completion is [.. var linear, double logLikelihood]
        ? new Visit([.. point.Position, .. linear], Math.Max(logLikelihood, Evaluator.RejectedValue), [])
        : point;

    /// <summary>Writes a point as a row of the model's own cube, and returns the declared model's ln L.</summary>
    public double Write(
        ReadOnlySpan<double> position, double logLikelihood, ReadOnlySpan<double> completion, Span<double> row)
    {
        for (int place = 0; place < _order.Length; place++)
        {
            row[_order[place]] = place < position.Length ? position[place] : completion[place - position.Length];
        }

        return completion.IsEmpty ? logLikelihood : Math.Max(completion[^1], Evaluator.RejectedValue);
    }

    public void Evaluate(
        ReadOnlySpan<double> positions, Span<double> logLikelihoods, Span<double> completions, Tolerance tolerance)
    {
        if (CompletionLength == 0 && !_isReordered)
        {
            _model.Likelihood(positions, logLikelihoods, tolerance);
            return;
        }

        using var scratch = Workspace.Open();
        int count = logLikelihoods.Length, width = _order.Length;
        Span<double> cube = scratch.Doubles(count * width), declared = scratch.Doubles(count);
        for (int i = 0; i < count; i++)
        {
            Spread(positions.Slice(i * Dimensions, Dimensions), cube.Slice(i * width, width));
        }

        if (CompletionLength == 0)
        {
            _model.Likelihood(cube, logLikelihoods, tolerance);
            return;
        }

        _model.Linear!.Draw(cube, declared, logLikelihoods, tolerance);
        for (int i = 0, at = 0; i < count; i++)
        {
            bool valid = logLikelihoods[i] > double.NegativeInfinity;
            for (int place = Dimensions; place < width; place++)
            {
                completions[at++] = valid ? cube[(i * width) + _order[place]] : 0.5;
            }

            completions[at++] = valid ? declared[i] : double.NegativeInfinity;
        }
    }

    /// <summary>The variates are a hash of the position, so that a point has the same value in any batch.</summary>
    private void Spread(ReadOnlySpan<double> position, Span<double> row)
    {
        var variates = new RandomStream(CompletionLength == 0 ? 0 : Journal.Key(0, position));
        for (int place = 0; place < row.Length; place++)
        {
            row[_order[place]] = place < position.Length ? position[place] : variates.NextUniform();
        }
    }
}
