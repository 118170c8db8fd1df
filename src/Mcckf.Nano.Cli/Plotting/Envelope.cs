using ScottPlot;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>A curve of any length in flat memory. Each stretch of rows keeps its lowest and its highest point.</summary>
internal sealed class Envelope
{
    private const int MaxStretches = 4096;

    private List<(long Key, Coordinates Low, Coordinates High)> _stretches = [];
    private int _shift;

    /// <summary>The points that were kept, in order.</summary>
    public Coordinates[] Points =>
        [.. _stretches.SelectMany(s => s.Low == s.High ? [s.Low] : s.Low.X < s.High.X ? new[] { s.Low, s.High } : [s.High, s.Low])];

    public Coordinates[] Lows => [.. _stretches.Select(stretch => stretch.Low)];

    public Coordinates[] Highs => [.. _stretches.Select(stretch => stretch.High)];

    public void Add(long row, double x, double y)
    {
        if (!double.IsFinite(y))
        {
            return;
        }

        Merge(row >> _shift, new(x, y), new(x, y));
        if (_stretches.Count > MaxStretches)
        {
            var finer = _stretches;
            (_stretches, _shift) = ([], _shift + 1);
            finer.ForEach(stretch => Merge(stretch.Key >> 1, stretch.Low, stretch.High));
        }
    }

    private void Merge(long key, Coordinates low, Coordinates high)
    {
        if (_stretches is [.., var last] && last.Key == key)
        {
            _stretches[^1] = (key, low.Y < last.Low.Y ? low : last.Low, high.Y > last.High.Y ? high : last.High);
        }
        else
        {
            _stretches.Add((key, low, high));
        }
    }
}
