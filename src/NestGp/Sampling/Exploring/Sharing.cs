namespace NestGp.Sampling;

/// <summary>
/// Decides which models are explored from the prior, and from which others the rest take their start. Models with the
/// same signal parameters form a family. Its leaders are explored by nested sampling: a cheap flexible kernel, and a
/// stiff one that leaves the signal all to the mean. It depends on the models alone, never on what they find.
/// </summary>
internal sealed class Sharing
{
    /// <summary>A model waits for a kernel like its own only if that is this many times cheaper.</summary>
    private const double CheaperCousin = 3;

    private readonly IReadOnlyList<MarginalModel> _models;
    private readonly int[][] _donors;

    public Sharing(IReadOnlyList<MarginalModel> models)
    {
        _models = models;
        _donors = [.. models.Select(_ => Array.Empty<int>())];
        IEnumerable<int> described = Enumerable.Range(0, models.Count).Where(m => models[m].Coordinates.Count > 0);
        foreach (var family in described.GroupBy(m => Names(m, Describes.Signal)))
        {
            // The noise with most freedom comes first, since no misfit of the error bars can mislead it.
            int[][] byNoise = [.. family.GroupBy(m => Names(m, Describes.Noise))
                .OrderByDescending(same => Of(same.First(), Describes.Noise).Count()).Select(same => same.ToArray())];
            Lead(byNoise[0]);
            foreach (int[] same in byNoise.Skip(1))
            {
                Follow(same, byNoise[0]);
            }
        }
    }

    /// <summary>The models whose posteriors give this one its starts, the most alike first.</summary>
    public int[] Donors(int model) => _donors[model];

    /// <summary>For each coordinate of a model, the donor's coordinate that tells of it, or −1.</summary>
    public static int[] Origins(MarginalModel model, MarginalModel donor)
    {
        List<Coordinate> offered = [.. donor.Coordinates];
        int[] origins = [.. model.Coordinates.Select(own => offered.FindIndex(other => other.Name == own.Name))];
        for (int i = 0; i < origins.Length; i++)
        {
            bool IsAlike(int j) => offered[j].Likeness == model.Coordinates[i].Likeness && !origins.Contains(j);
            origins[i] = origins[i] >= 0 ? origins[i] : Enumerable.Range(0, offered.Count).FirstOrDefault(IsAlike, -1);
        }

        return origins;
    }

    private IEnumerable<Coordinate> Of(int model, Describes part) =>
        _models[model].Coordinates.Where(coordinate => coordinate.Part == part);

    private string Names(int model, Describes part) => string.Join(' ', Of(model, part).Select(c => c.Name));

    /// <summary>How many of a model's kernel parameters have their like in another.</summary>
    private int Likeness(int model, int other) => Of(model, Describes.Process).Select(c => c.Likeness)
        .Intersect(Of(other, Describes.Process).Select(c => c.Likeness)).Count();

    private void Lead(int[] models)
    {
        int fewestCombs = models.Min(m => _models[m].Combs.Count);
        int[] plain = [.. models.Where(m => _models[m].Combs.Count == fewestCombs).OrderBy(m => _models[m].Cost)];
        int[] cheap = [.. plain.Where(m => _models[m].Cost < 10 * _models[plain[0]].Cost)];

        // The flexible kernel is the one that most others resemble. A few are enough to tell that.
        int flexible = cheap.Take(16).MaxBy(m => models.Take(64).Sum(other => Likeness(other, m)));
        int[] stiff = Of(flexible, Describes.Signal).Any()
            ? [.. cheap.Where(m => m != flexible && Likeness(m, flexible) == 0).Take(1)]
            : [];
        foreach (int m in models.Where(m => m != flexible && !stiff.Contains(m)))
        {
            _donors[m] = Cousin(m, models, flexible) switch
            {
                null => [flexible, .. stiff],
                int cousin when _models[cousin].Combs.Count > fewestCombs => [flexible, cousin],
                int cousin => [cousin],
            };
        }
    }

    /// <summary>Each model follows its twin under the leading noise, and a cousin under its own.</summary>
    private void Follow(int[] models, int[] leading)
    {
        ILookup<string, int> twins = leading.ToLookup(m => Names(m, Describes.Process));
        foreach (int m in models)
        {
            int twin = twins[Names(m, Describes.Process)].FirstOrDefault(leading[0]);
            _donors[m] = Cousin(m, models, null) is int cousin ? [twin, cousin] : [twin];
        }
    }

    /// <summary>
    /// The cheaper kernel that is most alike, if it is no less alike than the leader. Among equals the dearest is
    /// the smoothest Matérn kernel, which is the nearest to the kernels that are dearer still.
    /// </summary>
    private int? Cousin(int model, int[] models, int? leader)
    {
        MarginalModel own = _models[model];
        bool IsCheaper(int m) => _models[m].Combs.Count <= own.Combs.Count
            && _models[m].Cost * (_models[m].Combs.Count == 0 ? CheaperCousin : 1.01) < own.Cost;
        int[] cheaper = [.. models.Where(m => m != leader && IsCheaper(m)).Take(64)];
        if (cheaper.Length == 0)
        {
            return null;
        }

        int best = cheaper.MaxBy(m => (Likeness(model, m), -Of(m, Describes.Process).Count(), _models[m].Cost));
        return Likeness(model, best) >= Math.Max(leader is int first ? Likeness(model, first) : 0, 2) ? best : null;
    }
}
