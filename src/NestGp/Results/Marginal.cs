using NestGp.Models;

namespace NestGp.Results;

/// <summary>One parameter's samples, gathered from the models that use it.</summary>
internal sealed class Marginal
{
    private readonly JointPosterior _users;
    private readonly int[] _columns;

    private Marginal(Parameter parameter, JointPosterior users, double probability)
    {
        (Parameter, _users, Probability) = (parameter, users, probability);
        _columns = [.. users.Members.Select(member => member.ColumnOf(parameter.Name))];
    }

    public Parameter Parameter { get; }

    /// <summary>The probability of the models that use the parameter.</summary>
    public double Probability { get; }

    /// <summary>Null if every point of every model that uses the parameter was rejected.</summary>
    public static Marginal? Of(JointPosterior joint, Parameter parameter)
    {
        bool Uses(Member member) => member.ColumnOf(parameter.Name) >= 0;
        return joint.Where(Uses) is { } users
            ? new Marginal(parameter, users, Math.Min(1, joint.Average(m => Uses(joint.Members[m]) ? 1 : 0)))
            : null;
    }

    /// <summary>New arrays of the values and of their weights, which are positive and sum to 1.</summary>
    public (double[] Values, double[] Weights) Samples()
    {
        int most = _users.Members.Sum(member => member.Posterior.Count), count = 0;
        double[] values = new double[most], weights = new double[most];
        for (int m = 0; m < _columns.Length; m++)
        {
            ReadOnlySpan<double> own = _users.Members[m].Posterior.Weights.Span;
            Span<double> column = values.AsSpan(count, own.Length);
            Gather(m, 0, column);
            double probability = _users.Probabilities[m];
            for (int i = 0; i < own.Length; i++)
            {
                (values[count], weights[count]) = (column[i], probability * own[i]);
                count += weights[count] > 0 ? 1 : 0;
            }
        }

        Array.Resize(ref values, count);
        Array.Resize(ref weights, count);
        return (values, weights);
    }

    public double ErrorOfMean(double mean) => _users.Error((m, phi) => Gather(m, mean, phi));

    /// <summary>The parameter at each of a model's samples, less an origin.</summary>
    private void Gather(int member, double origin, Span<double> values)
    {
        ReadOnlySpan<double> rows = _users.Members[member].Thetas;
        int width = _users.Members[member].Free.Count, column = _columns[member];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = rows[(i * width) + column] - origin;
        }
    }
}
