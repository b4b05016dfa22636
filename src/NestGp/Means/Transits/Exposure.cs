using MathNet.Numerics.Integration;

namespace NestGp.Means.Transits;

/// <summary>
/// Averages a transit over an exposure, to about 1e-10 of the star's flux. The light curve has a half-integer power
/// or a logarithm at each contact, so it is cut there, and each piece is integrated by Gauss's rule in u, the root of
/// the time from its contact.
/// </summary>
internal readonly struct Exposure
{
    private const int MostNodes = 16;

    private static readonly (double[] Nodes, double[] Weights)[] Rules =
    [
        .. Enumerable.Range(0, MostNodes + 1)
            .Select(order => new GaussLegendreRule(0, 1, Math.Max(order, 2)))
            .Select(rule => (rule.Abscissas, rule.Weights)),
    ];

    private readonly double _period;
    private readonly double _length;
    private readonly double _outer;
    private readonly double _inner;
    private readonly double _neighbour;
    private readonly double _digits;

    public Exposure(Orbit orbit, double length)
    {
        double inner = orbit.Inner();
        (_period, _length, _outer, _inner) = (orbit.Period, length, orbit.Outer, Math.Clamp(inner, 0, orbit.Outer));

        // When the inner contacts nearly merge, each is a singularity close to the other: this is its distance in u.
        _neighbour = Math.Sqrt(Math.Max(Math.Abs(inner), 1e-3 * _outer));
        _digits = Math.Log(Math.Clamp(orbit.Radius * orbit.Radius, 1e-6, 1) / 1e-10);
    }

    /// <summary>Queues the nodes of the exposure centred on a time from mid-transit.</summary>
    public void Add(ref DipQueue queue, int row, double time, double baseline)
    {
        // An exposure that is nearly as long as the period may reach into the next transit. Dividing by the length
        // as it was rounded keeps the mean right for the shortest ones.
        for (double centre = Math.Abs(time), turn = 0; turn < 2; centre = _period - centre, turn++)
        {
            double from = centre - (_length / 2), to = centre + (_length / 2), weight = baseline / (to - from);
            if (from < _outer)
            {
                AddHalf(ref queue, row, Math.Max(from, 0), to, weight);
                AddHalf(ref queue, row, 0, -from, weight);
            }
        }
    }

    private void AddHalf(ref DipQueue queue, int row, double from, double to, double weight)
    {
        double middle = (_inner + _outer) / 2;
        AddPiece(ref queue, row, _inner, -1, Math.Max(_inner - to, 0), _inner - from, _inner, weight);
        AddPiece(ref queue, row, _inner, 1, Math.Max(from - _inner, 0), Math.Min(to, middle) - _inner, _outer - _inner, weight);
        AddPiece(ref queue, row, _outer, -1, Math.Max(_outer - to, 0), _outer - Math.Max(from, middle), _outer - _inner, weight);
    }

    /// <summary>Integrates over time = contact + direction × u², for near ≤ u² ≤ far.</summary>
    private void AddPiece(
        ref DipQueue queue, int row, double contact, int direction, double near, double far, double room, double weight)
    {
        if (!(far > near))
        {
            return;
        }

        // The nearest other contact lies at u = limit.
        double start = Math.Sqrt(near), end = Math.Sqrt(far);
        double limit = Math.Sqrt(contact < _outer && direction < 0 ? 2 * room : room);
        double neighbour = contact < _outer && direction > 0 ? _neighbour : end;
        while (end > start)
        {
            double cut = end > 2 * Math.Max(start, neighbour) ? end / 2 : start;
            double width = cut == start && end == Math.Sqrt(far) ? (far - near) / (start + end) : end - cut;

            // Gauss's error falls as ρ^(−2n), where ρ measures the distance to the nearest singularity.
            double reach = 1 + (2 * Math.Max(Math.Min(cut, limit - end), 0) / width);
            double order = 1 + (_digits / (2 * Math.Log(reach + Math.Sqrt((reach * reach) - 1))));
            var (nodes, weights) = Rules[(int)Math.Min(order + 0.5, _digits > 19 ? MostNodes : 12)];
            for (int i = 0; i < nodes.Length; i++)
            {
                double u = cut + (width * nodes[i]);
                queue.Add(row, contact + (direction * u * u), weight * weights[i] * 2 * u * width);
            }

            end = cut;
        }
    }
}
