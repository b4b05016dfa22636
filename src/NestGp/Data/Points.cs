namespace NestGp.Models;

/// <summary>The places where a model is evaluated: the rows of the data, or those of a prediction.</summary>
/// <param name="axes">One array of coordinates for each dimension of x.</param>
/// <param name="groups">Each point's index into the data set's group labels, or null.</param>
/// <param name="columns">Further columns by name, for regressors, or null.</param>
internal sealed class Points(
    double[][] axes, int[]? groups = null, IReadOnlyDictionary<string, double[]>? columns = null)
{
    public IReadOnlyList<double[]> Axes => axes;

    public int Dimensions => axes.Length;

    public int Count => axes[0].Length;

    /// <summary>The first coordinate, which is all of x in one dimension.</summary>
    public double[] X => axes[0];

    public int[]? Groups => groups;

    public IReadOnlyDictionary<string, double[]>? Columns => columns;

    /// <summary>The given rows, in the given order.</summary>
    public Points Select(int[] rows)
    {
        T[] Pick<T>(T[] column) => Array.ConvertAll(rows, row => column[row]);
        return new Points(
            Array.ConvertAll(axes, Pick),
            groups is null ? null : Pick(groups),
            columns?.ToDictionary(column => column.Key, column => Pick(column.Value)));
    }
}
