using NestGp.Models.Syntax;

namespace NestGp.Models;

/// <summary>Lists the distinct sums and products of some kernels, where the order of terms does not count.</summary>
internal sealed class Combinations
{
    /// <summary>The most models that one fit may weigh, and so the most combinations.</summary>
    public const int MaxModels = 10_000;

    private const int MaxDepth = 8;

    private readonly List<(string Text, char Operator, int Size)> _found;

    private Combinations(IEnumerable<string> kernels) =>
        _found = [.. kernels.Distinct().Select(text => (text.Contains('+') ? $"({text})" : text, ' ', 1))];

    public static IReadOnlyList<Kernel> Of(IEnumerable<Kernel> kernels, int depth, double penalty)
    {
        var all = new Combinations(kernels.Select(kernel => kernel.ToString()));
        if (all._found.Count == 0 || depth is < 1 or > MaxDepth || penalty is not (>= 1e-6 and <= 1))
        {
            throw new InputException(
                $"Combinations need at least one kernel, a depth from 1 to {MaxDepth} and a penalty from 1e-6 to 1.");
        }

        int singles = all._found.Count;
        for (int size = 2; size <= depth; size++)
        {
            int known = all._found.Count;
            all.Extend('+', [], 0, known, size);
            all.Extend('*', [], 0, known, size);
        }

        // All kernels of one size share one prior mass, or the many large ones would outweigh the few small ones.
        return
        [
            .. from same in all._found.GroupBy(kernel => kernel.Size)
               let weight = Math.Pow(penalty, same.Key - 1) * singles / same.Count()
               from kernel in same
               select new Kernel(same.Key == 1 ? kernel.Text : Writer.Weighted(kernel.Text, weight)),
        ];
    }

    /// <summary>
    /// Adds every way to complete a sum or product from the kernels first … known − 1, in that order.
    /// </summary>
    private void Extend(char symbol, int[] parts, int first, int known, int missing)
    {
        if (missing == 0)
        {
            string Part(int i) => _found[i].Operator == '+' ? $"({_found[i].Text})" : _found[i].Text;
            _found.Add((string.Join($" {symbol} ", parts.Select(Part)), symbol, parts.Sum(i => _found[i].Size)));
            if (_found.Count > MaxModels)
            {
                throw new InputException(
                    $"There are over {MaxModels} combinations; use fewer kernels or less depth.");
            }
        }

        for (int i = first; i < known && _found[i].Size <= missing; i++)
        {
            if (_found[i].Operator != symbol)
            {
                Extend(symbol, [.. parts, i], i, known, missing - _found[i].Size);
            }
        }
    }
}
