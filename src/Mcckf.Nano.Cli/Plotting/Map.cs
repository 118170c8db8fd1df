using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>The track of <c>model = ranges</c> among its anchors, seen from above and with one scale for both axes.</summary>
internal sealed class Map(Matrix anchors, string[] names, int states)
{
    // The states are a value and a rate for each coordinate.
    private const int X = 0, Y = 2, Z = 4, MostPoints = 10000;

    private List<DataPoint> _track = [];
    private double _spacing;

    /// <summary>The third coordinate over time, if the model estimates one.</summary>
    public Stretches Height { get; } = Stretches.ForLine();

    public void Add(double time, double[] state)
    {
        Keep(new DataPoint(Clamp(state[X], -1e150, 1e150), Clamp(state[Y], -1e150, 1e150)));
        Height.Add(time, states > Z ? state[Z] : double.NaN);

        // A long track keeps only the points that lie some way from the one before, so no excursion is lost.
        while (_track.Count > MostPoints)
        {
            List<DataPoint> all = _track;
            (_track, _spacing) = ([], Max(2 * _spacing, all.Zip(all.Skip(1), Distance).Average()));
            all.ForEach(Keep);
        }
    }

    /// <param name="aspect">The width of the space for it, divided by the height.</param>
    public PlotModel Draw(double aspect)
    {
        DataPoint[] posts = [.. Enumerable.Range(0, anchors.Rows).Select(anchor => new DataPoint(anchors[anchor, 0], anchors[anchor, 1]))];
        DataPoint[] all = [.. posts, .. _track];
        (double left, double right, double low, double high) =
            (all.Min(point => point.X), all.Max(point => point.X), all.Min(point => point.Y), all.Max(point => point.Y));
        double half = 0.58 * Max(high - low, (right - left) / aspect);
        (double x, double y) = ((left + right) / 2, (low + high) / 2);

        PlotModel plot = Panels.NewPlot();
        plot.PlotType = PlotType.Cartesian;
        plot.Axes.Add(new NumberAxis { Title = "y", Minimum = y - half, Maximum = y + half });
        plot.Axes.Add(new NumberAxis { Title = "x", Minimum = x - aspect * half, Maximum = x + aspect * half });
        (plot.Axes[1].Position, plot.Axes[1].IntervalLength) = (AxisPosition.Bottom, 90);
        plot.Series.Add(new LineSeries { Title = "track", ItemsSource = _track, Color = Panels.Blue, StrokeThickness = 1.6 });
        Mark("start", _track.Take(1), MarkerType.Circle, Panels.Blue);
        Mark("anchors", posts, MarkerType.Triangle, OxyColors.Black);

        // Anchors that stand above one another, or too close for a label each, share one.
        foreach (var near in posts.Zip(names).GroupBy(post => Array.Find(posts, other => Distance(other, post.First) < half / 4)))
        {
            plot.Annotations.Add(new TextAnnotation
            {
                Text = Panels.Label(string.Join(", ", near.Select(post => post.Second)), 40),
                TextPosition = near.MaxBy(post => post.First.Y).First,
                Offset = new ScreenVector(0, -8),
                StrokeThickness = 0,
            });
        }

        return plot;

        void Mark(string name, IEnumerable<DataPoint> points, MarkerType shape, OxyColor colour)
        {
            var marks = new ScatterSeries { Title = name, MarkerType = shape, MarkerFill = colour, MarkerSize = 5 };
            marks.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
            plot.Series.Add(marks);
        }
    }

    private static double Distance(DataPoint a, DataPoint b) => double.Hypot(a.X - b.X, a.Y - b.Y);

    private void Keep(DataPoint point)
    {
        if (point.IsDefined() && (_track.Count == 0 || Distance(point, _track[^1]) > _spacing))
        {
            _track.Add(point);
        }
    }
}
