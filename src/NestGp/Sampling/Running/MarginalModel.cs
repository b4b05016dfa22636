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
    private readonly int _linear;
    private readonly bool _isReordered;

    // A row of the model's cube, of which the coordinates that are neither explored nor linear are kept.
    private readonly double[] _held;

    private MarginalModel(SamplerModel model, int[] explored, int[] linear, double[]? held = null)
    {
        (_model, _order, Dimensions, _linear) = (model, [.. explored, .. linear], explored.Length, linear.Length);
        _held = held ?? new double[model.Dimensions];
        _isReordered = !_order.SequenceEqual(Enumerable.Range(0, model.Dimensions));
        int[] Places(int[] coordinates) => Array.ConvertAll(coordinates, i => Array.IndexOf(explored, i));
        Combs = [.. model.Combs.Select(comb => comb with
        {
            Dimension = Array.IndexOf(explored, comb.Dimension),
            Plane = Places(model.Orbits?.Members.FirstOrDefault(orbit => orbit[0] == comb.Dimension)?[1..3] ?? []),
        }).Where(comb => comb.Dimension >= 0).OrderBy(comb => comb.Dimension)];
        Coordinates = model.Coordinates.Count == 0 ? [] : Array.ConvertAll(explored, i => model.Coordinates[i]);
        Orbits = held is null ? model.Orbits?.Members.Select(Places).ToArray() : null;

        Exchanges = held is not null ? [] : Array.ConvertAll(model.Exchanges, exchange => new Exchange(
            [.. from trade in exchange.Trades
                let places = Places([trade.First, trade.Second])
                where !places.Contains(-1)
                select trade with { First = places[0], Second = places[1] }]));

        // Where orbits are searched, theirs are the only labellings that regions count. Others are only sorted.
        List<int> combs = [.. Combs.Select(comb => comb.Dimension)];
        int[][] groups = held is not null ? [] : [.. model.Interchangeable.Select(Places)
            .Where(keys => combs.Contains(keys[0]) && (Orbits is null || keys[0] == Orbits[0][0]))];
        SymmetricCombs = Array.ConvertAll(groups, keys => Array.ConvertAll(keys, combs.IndexOf));
    }

    /// <summary>The number of coordinates that are explored.</summary>
    public int Dimensions { get; }

    public int DeclaredDimensions => _held.Length;

    /// <summary>The linear coordinates and ln L; 0 if nothing is integrated out.</summary>
    public int CompletionLength => _linear > 0 ? _linear + 1 : 0;

    public IReadOnlyList<Comb> Combs { get; }

    /// <summary>The number of combs that must be scanned.</summary>
    public int Periods => Combs.Count(comb => !comb.IsCorner);

    /// <summary>See <see cref="SamplerModel.IsPlain"/>.</summary>
    public bool IsPlain => _model.IsPlain && Periods == 0;

    public IReadOnlyList<Coordinate> Coordinates { get; }

    /// <summary>The coordinates by <see cref="Coordinate.Set"/>.</summary>
    public int[][] Sets => field ??=
        [.. Enumerable.Range(0, Coordinates.Count).GroupBy(i => Coordinates[i].Set).Select(set => set.ToArray())];

    /// <summary>See <see cref="OrbitPart.Members"/>.</summary>
    public int[][]? Orbits { get; }

    /// <summary>See <see cref="OrbitPart.Rows"/>.</summary>
    public int OrbitRows => _model.Orbits!.Rows;

    public Exchange[] Exchanges { get; }

    /// <summary>The groups of combs that belong to interchangeable terms.</summary>
    public int[][] SymmetricCombs { get; }

    public Region Whole => Region.Whole(Dimensions, Combs, SymmetricCombs);

    public double Cost => _model.Cost;

    public double WorstCost => _model.WorstCost;

    public double LogWeight => Math.Log(_model.Weight);

    /// <summary>See <see cref="SamplerModel.Rest"/>.</summary>
    public string Rest => _model.Rest;

    public string? Name => _model.Name;

    /// <summary>The declared model, with the linear coordinates after the explored ones.</summary>
    public MarginalModel Declared => new(_model, _order, []);

    /// <summary>A model whose parameters are all linear is explored as it is: a point needs some position.</summary>
    public static MarginalModel Of(SamplerModel model)
    {
        int[] linear = model.Linear?.Coordinates is { } some && some.Length < model.Dimensions ? some : [];
        return new MarginalModel(model, [.. Enumerable.Range(0, model.Dimensions).Except(linear)], linear);
    }

    /// <summary>The model over some of its explored coordinates, with the others as they are at a point.</summary>
    public MarginalModel Part(int[] coordinates, double[] point) =>
        new(_model, Array.ConvertAll(coordinates, i => _order[i]), _order[Dimensions..], Row(point));

    /// <summary>See <see cref="Periodogram"/>.</summary>
    public OrbitFit[] FitOrbits(double[] point, double[] periods, bool located) =>
        _model.Orbits!.Fit(Row(point), periods, located);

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

        _model.Decode?.Invoke(row);
        return completion.IsEmpty ? logLikelihood : Math.Max(completion[^1], Evaluator.RejectedValue);
    }

    /// <summary>Evaluates a piece of a batch. Its linear coordinates are drawn with the given variates.</summary>
    public void Evaluate(
        ReadOnlySpan<double> positions,
        Span<double> logLikelihoods,
        Span<double> completions,
        Tolerance tolerance,
        RandomStream variates)
    {
        if (CompletionLength == 0 && !_isReordered)
        {
            _model.Likelihood(positions, logLikelihoods, tolerance);
            return;
        }

        using var scratch = Workspace.Open();
        int count = logLikelihoods.Length, width = _held.Length;
        Span<double> cube = scratch.Doubles(count * width), declared = scratch.Doubles(count);
        for (int i = 0; i < count; i++)
        {
            Spread(positions.Slice(i * Dimensions, Dimensions), cube.Slice(i * width, width), ref variates);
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
            for (int place = Dimensions; place < _order.Length; place++)
            {
                completions[at++] = valid ? cube[(i * width) + _order[place]] : 0.5;
            }

            completions[at++] = valid ? declared[i] : double.NegativeInfinity;
        }
    }

    private double[] Row(double[] position)
    {
        double[] row = new double[_held.Length];
        RandomStream variates = new(0);
        Spread(position, row, ref variates);
        return row;
    }

    private void Spread(ReadOnlySpan<double> position, Span<double> row, ref RandomStream variates)
    {
        _held.CopyTo(row);
        for (int place = 0; place < _order.Length; place++)
        {
            row[_order[place]] = place < position.Length ? position[place] : variates.NextUniform();
        }
    }
}
