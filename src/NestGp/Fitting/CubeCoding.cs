using MathNet.Numerics;
using NestGp.Means;
using NestGp.Models;
using NestGp.Priors;

namespace NestGp.Fitting;

/// <summary>
/// Maps the cube that the sampler explores to the model's own, in a way that keeps it uniform and makes posteriors
/// simpler. An orbit's size and angle (K and its phase; e and ω) become the polar coordinates of a point in a plane:
/// no angle then wraps around, and a size near zero, at which the angle is free, is a round patch about the origin.
/// Interchangeable terms are put in order.
/// </summary>
internal sealed class CubeCoding
{
    private readonly List<(int Size, int Angle)> _planes = [];
    private readonly int[][] _ordered;

    public CubeCoding(Model model)
    {
        Interchangeable[] all = [.. Interchangeable.In(model)];
        Groups = [.. all.Where(group => group.Terms.Length > 1).Select(group => group.Columns)];
        List<Parameter> free = [.. model.Free];
        List<OrbitGroup> orbits = [];
        foreach (Interchangeable group in all.Where(group => group.Terms[0].Family == KeplerianMean.Family))
        {
            List<int[]> members = [];
            foreach ((Term term, int[] own) in group.Terms.Zip(group.Columns))
            {
                int Column(string argument) => term.Slots.First(slot => slot.Argument.Name == argument) is
                { IsFree: true, Parameter: null } slot ? free.FindIndex(p => p.Name == term.NameOf(slot)) : -1;
                double turn = term.Slots.First(slot => slot.Argument.Role == Role.Period).Prior.Quantile(0.5);
                (int period, int size, int phase) = (Column("period"), Column("semi_amplitude"), Column("t0"));
                AddPlane(free, Column("eccentricity"), Column("omega"), Math.Tau);
                if (AddPlane(free, size, phase, turn) && period >= 0 && free[phase].Prior is InPeriods)
                {
                    members.Add([period, size, phase, .. own.Except([period, size, phase])]);
                }
            }

            orbits.AddRange(members.Count == 0 ? [] : [new OrbitGroup(group.Terms, [.. members])]);
        }

        // One group is searched by periodogram. A lone orbit needs that only if its period has many peaks.
        Orbits = orbits.Where(group => group.Members.Length > 1 || free[group.Members[0][0]].Cells is not null)
            .MaxBy(group => group.Members.Length);

        // Keys without peaks are drawn in order. A period's cells need its coordinate as it is, so the sampler counts
        // the labellings of those itself.
        _ordered = [.. Groups.Select(group => Array.ConvertAll(group, member => member[0]))
            .Where(keys => free[keys[0]].Cells is null && keys[0] != Orbits?.Members[0][0]
                && !_planes.Exists(plane => plane.Size == keys[0] || plane.Angle == keys[0]))];
    }

    /// <summary>For each group of interchangeable terms, each term's columns, with the one to order by first.</summary>
    public int[][][] Groups { get; }

    public OrbitGroup? Orbits { get; }

    public bool IsIdentity => _planes.Count + Groups.Length == 0;

    /// <summary>The columns that it changes, which therefore cannot be integrated out.</summary>
    public IEnumerable<int> Changed =>
        _planes.SelectMany(plane => new[] { plane.Size, plane.Angle }).Concat(_ordered.SelectMany(keys => keys));

    /// <summary>The point of the plane, with a standard normal prior, that stands for a size and an angle.</summary>
    /// <param name="size">The size's coordinate in the model's cube.</param>
    /// <param name="angle">The angle's.</param>
    public static (double X, double Y) ToPlane(double size, double angle)
    {
        double radius = Math.Sqrt(-2 * Math.Log(1 - Math.Clamp(size, 0, 1 - 1e-12)));
        (double sin, double cos) = Math.SinCos(Math.Tau * (angle - 0.5));
        return (radius * cos, radius * sin);
    }

    /// <summary>Whether a column is drawn in order with those of interchangeable terms.</summary>
    public bool IsOrdered(int column) => _ordered.Any(keys => keys.Contains(column));

    /// <summary>Maps a row to the model's cube, in place.</summary>
    public void Decode(Span<double> row)
    {
        foreach ((int size, int angle) in _planes)
        {
            // For a standard normal point, 1 − exp(−r²/2) and the angle are uniform.
            double x = Normal(row[size]), y = Normal(row[angle]);
            row[size] = 1 - Math.Exp(-((x * x) + (y * y)) / 2);
            row[angle] = 0.5 + (Math.Atan2(y, x) / Math.Tau);
        }

        foreach (int[] keys in _ordered)
        {
            // The greatest of n uniform numbers is one of them to the power 1/n, and the others lie below it.
            for (int n = keys.Length; n > 0; n--)
            {
                row[keys[n - 1]] = Math.Pow(row[keys[n - 1]], 1.0 / n) * (n == keys.Length ? 1 : row[keys[n]]);
            }
        }
    }

    /// <summary>The same, and then gives interchangeable terms their labels by ascending key.</summary>
    public void DecodeAndSort(Span<double> row)
    {
        Decode(row);
        foreach (int[][] group in Groups)
        {
            for (int placed = 1; placed < group.Length; placed++)
            {
                for (int i = placed; i > 0 && row[group[i][0]] < row[group[i - 1][0]]; i--)
                {
                    for (int j = 0; j < group[i].Length; j++)
                    {
                        (row[group[i][j]], row[group[i - 1][j]]) = (row[group[i - 1][j]], row[group[i][j]]);
                    }
                }
            }
        }
    }

    private static double Normal(double u) =>
        -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Math.Clamp(u, 1e-16, 1 - 1e-16));

    /// <summary>Adds a plane if both are free and the angle is uniform over one whole turn.</summary>
    private bool AddPlane(List<Parameter> free, int size, int angle, double turn)
    {
        static bool Spans(Distribution prior, double length) =>
            prior is Uniform && Math.Abs(((prior.Upper - prior.Lower) / length) - 1) < 1e-3;
        bool whole = size >= 0 && angle >= 0
            && (free[angle].Prior is InPeriods relative ? Spans(relative.Fraction, 1) : Spans(free[angle].Prior, turn));
        _planes.AddRange(whole ? [(size, angle)] : []);
        return whole;
    }
}

/// <summary>Interchangeable orbits of free period.</summary>
/// <param name="Terms">Their terms.</param>
/// <param name="Members">For each, the columns of its period, its semi-amplitude, its phase, and then the rest.</param>
internal sealed record OrbitGroup(Term[] Terms, int[][] Members);
