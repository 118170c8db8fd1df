using OxyPlot;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>Points of any number in flat memory. The axis is cut into equal stretches, and each keeps a few of its points.</summary>
/// <param name="count">The most stretches. At least half as many span the points.</param>
/// <param name="kept">How many points a stretch keeps: its lowest, its highest, and others spread evenly between them.</param>
internal sealed class Stretches(int count, int kept)
{
    private List<(long Key, List<DataPoint> Points)> _stretches = [];
    private double _width;

    /// <summary>The points that were kept, in order.</summary>
    public DataPoint[] Points => [.. Thinned.SelectMany(points => points.OrderBy(point => point.X))];

    public DataPoint[] Lows => [.. Thinned.Select(points => points.MinBy(point => point.Y))];

    public DataPoint[] Highs => [.. Thinned.Select(points => points.MaxBy(point => point.Y))];

    private IEnumerable<List<DataPoint>> Thinned => _stretches.Select(stretch => Thin(stretch.Points));

    /// <summary>For a curve: two stretches to a pixel or more, of which only the extremes can be seen.</summary>
    public static Stretches ForLine() => new(4096, 2);

    /// <summary>For dots, which must still fill the space that all of them would. Extremes alone would look like two bands.</summary>
    public static Stretches ForDots() => new(1024, 24);

    /// <summary>Adds a point, at a position that counts from 0 and never falls.</summary>
    public void Add(double x, double y)
    {
        if (!double.IsFinite(x + y))
        {
            return;
        }

        for (_width = _width > 0 ? _width : x / count; x > count * _width && _width > 0; _width *= 2)
        {
            var finer = _stretches;
            _stretches = [];
            finer.ForEach(stretch => Last(stretch.Key / 2).AddRange(Thin(stretch.Points)));
        }

        List<DataPoint> points = Last(_width > 0 ? (long)(x / _width) : 0);
        points.Add(new(x, Clamp(y, -1e150, 1e150)));
        if (points.Count > 2 * kept + 8)
        {
            Thin(points);
        }
    }

    private List<DataPoint> Last(long key)
    {
        if (_stretches is not [.., var last] || last.Key != key)
        {
            _stretches.Add((key, []));
        }

        return _stretches[^1].Points;
    }

    // Drops the points whose neighbours above and below are closest together, as those will be missed least.
    private List<DataPoint> Thin(List<DataPoint> points)
    {
        if (points.Count > kept)
        {
            points.Sort((a, b) => a.Y.CompareTo(b.Y));
        }

        while (points.Count > kept)
        {
            int crowded = 1;
            for (int i = 2; i < points.Count - 1 && kept > 2; i++)
            {
                crowded = points[i + 1].Y - points[i - 1].Y < points[crowded + 1].Y - points[crowded - 1].Y ? i : crowded;
            }

            points.RemoveAt(crowded);
        }

        return points;
    }
}
