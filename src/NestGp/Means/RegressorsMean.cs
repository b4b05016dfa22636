using NestGp.Models;

namespace NestGp.Means;

/// <summary>regressors: m = level + Σ coefficient × (column − origin), over further columns of the data.</summary>
internal sealed class RegressorsMean(string[] columns, int levels) : MeanFunction
{
    public static Family<MeanFunction> Family { get; } = new(
        "regressors",
        "a level, plus a multiple of each of some further columns, such as airmass",
        [
            new("columns", "", Domain.Real, null)
            {
                Meaning = "The names of further columns of the data; by default all of them.",
                Kind = ArgumentKind.Columns,
            },
            Argument.Level with
            {
                Meaning = "The value where each column is at its origin, one for each group.",
                Default = Level,
            },
            new("coefficient", "w", Domain.Real, data => DefaultPriors.Around(0, Steepest(data)))
            {
                Meaning = "The prior of every column's coefficient, or a list of priors.",
                Repeat = Repeat.PerColumn,
            },
            Argument.Origin with
            {
                Meaning = "A number, or a list of numbers; by default the middle of each column's range.",
                Repeat = Repeat.PerColumn,
                Paper = null,
            },
        ],
        layout => new RegressorsMean([.. layout.Columns], layout.Count("level")))
    {
        Formula = "level + Σ coefficient × (column − origin)",
        Order = 5,
        ManyDimensions = true,
    };

    public override int ArgumentCount => levels + (2 * columns.Length);

    /// <summary>A column that the points lack is taken at its origin, which leaves its term out.</summary>
    public override void Evaluate(ReadOnlySpan<double> arguments, Points points, Span<double> result)
    {
        FillByGroup(arguments[..levels], points, result);
        for (int i = 0; i < columns.Length; i++)
        {
            if (points.Columns?.GetValueOrDefault(columns[i]) is { } values)
            {
                AddLine(arguments[levels + i], values, arguments[levels + columns.Length + i], result);
            }
        }
    }

    protected override bool IsLinearIn(int argument) => argument < levels + columns.Length;

    /// <summary>The columns are held fixed.</summary>
    protected override void Differentiate(
        ReadOnlySpan<double> arguments, Points points, int order, Span<double> result) =>
        result.Clear();

    private static double Steepest(DataScales column) => 3 * column.HalfRange / (column.Span / 2);

    /// <summary>A level, widened by what the terms can add up to between the data and distant origins.</summary>
    private static Priors.Distribution Level(DataScales data)
    {
        double extra =
            data.Columns.Select(data.OfColumn).Sum(column => Steepest(column) * (column.Lever - (column.Span / 2)));
        return DefaultPriors.Around(data.Centre - data.OtherLevels, (3 * data.HalfRange) + extra);
    }
}
