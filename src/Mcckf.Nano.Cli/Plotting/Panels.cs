using ScottPlot;
using ScottPlot.Plottables;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>Draws the panels of a <see cref="Chart"/>. Positions are divided by a unit, such as 60 for minutes.</summary>
internal static class Panels
{
    private static readonly Color Blue = Color.FromHex("#0072B2"), Orange = Color.FromHex("#D55E00"), Grey = Color.FromHex("#8C8C8C");

    public static Plot Channel(Trace trace, double unit, string name)
    {
        var plot = new Plot();
        Coordinates[] accepted = trace.Accepted.Points, rejected = trace.Rejected.Points;
        (double low, double high) = Range(accepted.Length > 0 ? accepted : trace.Estimate.Points, trace.Estimate.Points, rejected);
        double span = high - low;
        if (trace.Upper.Highs.Length > 1)
        {
            Polygon band = plot.Add.Polygon(Scale([.. trace.Upper.Highs, .. trace.Lower.Lows.Reverse()], unit, low - span, high + span));
            (band.FillColor, band.LineWidth, band.LegendText) = (Blue.WithAlpha(0.2), 0, "±2 deviations");
        }

        // What lies off the scale is drawn on its edge.
        Mark(accepted.Where(Shown), MarkerShape.FilledCircle, accepted.Length > 1000 ? 3 : 5, Grey, "measured");
        Mark(rejected.Where(Shown), MarkerShape.Eks, rejected.Length > 500 ? 3 : 7, Orange, "rejected");
        foreach ((Coordinates[] points, Color colour) in new[] { (accepted, Grey), (rejected, Orange) })
        {
            Mark(points.Where(point => !Shown(point)), MarkerShape.FilledDiamond, rejected.Length > 500 ? 4 : 9, colour,
                colour == Orange || rejected.All(Shown) ? "off the scale" : "");
        }

        Line(plot, Scale(trace.Estimate.Points, unit, low - span, high + span), Blue).LegendText = "estimate";
        plot.Axes.SetLimitsY(low - 0.03 * span, high + 0.16 * span);
        plot.YLabel(name);
        plot.ShowLegend(Alignment.UpperLeft, Orientation.Horizontal);
        plot.Legend.ShadowColor = Colors.Transparent;
        return plot;

        bool Shown(Coordinates point) => point.Y >= low && point.Y <= high;

        void Mark(IEnumerable<Coordinates> points, MarkerShape shape, float size, Color colour, string legend)
        {
            if (Scale([.. points], unit, low, high) is [_, ..] scaled)
            {
                Scatter marks = plot.Add.ScatterPoints(scaled, colour);
                (marks.MarkerShape, marks.MarkerSize, marks.MarkerLineWidth, marks.LegendText) = (shape, size,
                    shape == MarkerShape.Eks ? size / 5 : 0, legend);
            }
        }
    }

    public static Plot Rates(Trace[] traces, double unit)
    {
        var plot = new Plot();
        (double low, double high) = Range([.. traces.SelectMany(trace => trace.Rate.Points)], [], []);
        double span = high - low;
        for (int c = 0; c < traces.Length; c++)
        {
            Line(plot, Scale(traces[c].Rate.Points, unit, low - span, high + span), c == 0 ? Blue : plot.Add.Palette.GetColor(c))
                .LegendText = traces.Length > 1 ? $"rate{c + 1}" : "";
        }

        plot.Axes.SetLimitsY(low - 0.05 * span, high + 0.05 * span);
        plot.YLabel("rate, per second");
        plot.ShowLegend(Alignment.UpperLeft, Orientation.Horizontal);
        return plot;
    }

    private static Scatter Line(Plot plot, Coordinates[] points, Color colour)
    {
        Scatter line = plot.Add.ScatterLine(points, colour);
        line.LineWidth = 1.5f;
        return line;
    }

    private static Coordinates[] Scale(Coordinates[] points, double unit, double low, double high) =>
        [.. points.Select(point => new Coordinates(point.X / unit, Clamp(point.Y, low, high)))];

    // The range of all but the most extreme values, widened for those that lie near it. A wild one is left outside.
    private static (double Low, double High) Range(Coordinates[] main, params Coordinates[][] others)
    {
        double[] sorted = [.. main.Select(point => Clamp(point.Y, -1e100, 1e100)).DefaultIfEmpty().Order()];
        int tail = sorted.Length < 5 ? 0 : 1 + sorted.Length / 100;
        double low = sorted[tail], high = sorted[^(tail + 1)], reach = high > low ? (high - low) / 2 : Max(Abs(low) / 20, 1e-9);
        double[] near = [low, high,
            .. others.Append(main).SelectMany(points => points).Select(point => point.Y).Where(y => y >= low - reach && y <= high + reach)];
        (low, high) = (near.Min(), near.Max());
        double least = high > low ? 1e-9 * Abs(low) : low == 0 ? 1 : Abs(low) / 20;
        return high - low > least ? (low, high) : (low - least, high + least);
    }
}
