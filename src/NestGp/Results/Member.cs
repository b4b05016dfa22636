using NestGp.Likelihood;
using NestGp.Models;
using NestGp.Sampling;

namespace NestGp.Results;

/// <summary>One model of a result: its mathematics, and its weighted samples as values of its parameters.</summary>
internal sealed class Member
{
    private readonly Lazy<BlockProcess> _process;
    private readonly Lazy<double[]> _theta;

    public Member(int index, Model model, ModelPosterior posterior)
    {
        (Index, Model, Posterior, Free) = (index, model, posterior, model.Free);
        _process = new(() => new Process(model).Blocks[0]);
        _theta = new(() =>
        {
            double[] theta = new double[posterior.Points.Length];
            model.PriorTransform(posterior.Points.Span, theta);
            return theta;
        });
    }

    /// <summary>The same samples under other priors, with the weights that those give them.</summary>
    public Member(Member original, IReadOnlyList<Parameter> free, ModelPosterior reweighted) =>
        (Index, Model, Posterior, Free, _process, _theta) =
            (original.Index, original.Model, reweighted, free, original._process, original._theta);

    /// <summary>The model's place in the set that was fitted.</summary>
    public int Index { get; }

    public Model Model { get; }

    public ModelPosterior Posterior { get; }

    /// <summary>The free parameters with the priors in force. The model's own are those that were sampled.</summary>
    public IReadOnlyList<Parameter> Free { get; }

    public BlockProcess Process => _process.Value;

    public string Name => Model.Name;

    /// <summary>The free parameters of every sample, one row after another.</summary>
    public ReadOnlySpan<double> Thetas => _theta.Value;

    public ReadOnlySpan<double> Theta(int sample) => Thetas.Slice(sample * Free.Count, Free.Count);

    /// <summary>The parameter's place in a row of <see cref="Theta"/>, or −1 if the model does not use it.</summary>
    public int ColumnOf(string parameter)
    {
        int column = Free.Count - 1;
        while (column >= 0 && Free[column].Name != parameter)
        {
            column--;
        }

        return column;
    }
}
