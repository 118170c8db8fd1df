using MathNet.Numerics.Statistics;
using ScottPlot;

namespace Mcckf.Nano.Benchmarks;

/// <summary>The README's picture: a step, an event and spikes, through the default filter and through a median.</summary>
internal static class FrontPlot
{
    public static void Save(string path)
    {
        var noise = new Noise(4);
        double[] steps = [.. Enumerable.Range(0, 330).Select(k => (double)k)];
        double[] truth = [.. steps.Select(k => (k < 90 ? 0 : 14) + 55 * double.Exp(-double.Pow((k - 215) / 9, 2)))];
        double[] readings = [.. truth.Select((x, k) => x + noise.Normal() + (k is >= 150 and < 154 ? 30 : 0.4 * noise.Spike(0.04)))];
        var filter = new RobustFilter(Model.Velocity(dt: 1, noise: 1, drift: 0.001));
        (string Name, double[] Values, Color Colour)[] lines =
        [
            ("median of the last 7", [.. readings.Select((_, k) => readings[int.Max(0, k - 6)..(k + 1)].Median())], Colors.DarkOrange),
            ("Mcckf.Nano", [.. readings.Select(y => filter.Update(y) ? filter.State[0] : double.NaN)], Colors.RoyalBlue),
        ];

        Fonts.Default = "DejaVu Sans";
        var plot = new Plot();
        plot.Add.ScatterPoints(steps, readings, Colors.Gray).LegendText = "readings";
        foreach ((string name, double[] values, Color colour) in lines)
        {
            var line = plot.Add.ScatterLine(steps, values, colour);
            (line.LegendText, line.LineWidth) = (name, 2);
        }

        foreach ((string text, double x, double y) in new[] { ("a step", 62.0, 22.0), ("a burst of spikes", 125, 54),
            ("an event", 232, 66) })
        {
            plot.Add.Text(text, x, y).LabelFontSize = 15;
        }

        plot.Axes.SetLimitsX(0, steps.Length);
        plot.XLabel("sample");
        plot.HideGrid();
        plot.ShowLegend(Alignment.UpperLeft);
        plot.SavePng(path, 1000, 400);
    }
}
