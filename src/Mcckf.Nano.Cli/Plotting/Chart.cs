using System.Text;
using Mcckf.Nano.Cli.Files;
using ScottPlot;
using SkiaSharp;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>The plot of a run: a panel for each channel, and one below for the rates.</summary>
internal sealed class Chart : IDisposable
{
    private const int Width = 1200, ChannelHeight = 420, RateHeight = 200;

    private readonly OutputFile _file;
    private readonly bool _svg;
    private Trace[] _traces = [];
    private long _rows;
    private double _end;

    /// <summary>Opens the file now, so that a bad name is refused before the work is done.</summary>
    public Chart(string path)
    {
        _svg = Path.GetExtension(path).ToLower() switch
        {
            ".svg" => true,
            ".png" => false,
            _ => throw new UserException($"--plot {path}: the name must end in .png or .svg"),
        };
        _file = new OutputFile(path);
    }

    public void Begin(Model model, IEnumerable<string> names) => _traces = [.. names.Select((name, c) => new Trace(model, c, name))];

    /// <summary>Adds a row, at a position that counts from 0 and never falls.</summary>
    public void Add(double x, double[] readings, Func<int, bool> isRejected, double[] state, double[] variances)
    {
        for (int c = 0; c < _traces.Length; c++)
        {
            _traces[c].Add(_rows, x, readings[c], isRejected(c), state, variances);
        }

        (_rows, _end) = (_rows + 1, x);
    }

    /// <param name="title">The plot's title.</param>
    /// <param name="timed">Whether the positions are seconds, and not steps.</param>
    public void Save(string title, bool timed)
    {
        Fonts.Default = SKFontManager.Default.FontFamilies.Intersect(["Segoe UI", "Helvetica", "DejaVu Sans", "Liberation Sans"])
            .FirstOrDefault(Fonts.Default);
        (double unit, string label) = (timed, _end) switch
        {
            (false, _) => (1, "step"),
            (_, > 3 * 86400) => (86400, "days"),
            (_, > 3 * 3600) => (3600, "hours"),
            (_, > 600) => (60, "minutes"),
            _ => (1, "seconds"),
        };
        int each = _traces.Length > 2 ? RateHeight + 60 : ChannelHeight;
        var panels = _traces.Select(trace => (Plot: Panels.Channel(trace, unit, Label(trace.Name)), Height: each)).ToList();
        if (_traces.Any(trace => trace.Rate.Points.Length > 0))
        {
            panels.Add((Panels.Rates(_traces, unit), RateHeight));
        }

        panels[0].Plot.Title(Label(title));
        panels[^1].Plot.XLabel(label);
        int height = panels.Sum(panel => panel.Height) + 80;
        if (_svg)
        {
            using SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(Width, height), _file.Stream);
            Draw(canvas);
        }
        else
        {
            using SKSurface surface = SKSurface.Create(new SKImageInfo(Width, height));
            Draw(surface.Canvas);
            using SKImage image = surface.Snapshot();
            image.Encode(SKEncodedImageFormat.Png, 100).SaveTo(_file.Stream);
        }

        _file.Commit();

        void Draw(SKCanvas canvas)
        {
            float top = 0;
            foreach ((Plot plot, int inner) in panels)
            {
                float above = top == 0 ? 40 : 0, below = plot == panels[^1].Plot ? 40 : 0;
                plot.Axes.SetLimitsX(-0.01 * _end / unit, _end > 0 ? 1.01 * _end / unit : 1);
                plot.Layout.Fixed(new PixelPadding(left: 100, right: 20, bottom: 25 + below, top: 5 + above));
                plot.RenderManager.ClearCanvasBeforeEachRender = false;
                plot.Render(canvas, new PixelRect(0, Width, top + above + inner + below, top));
                top += above + inner + below;
            }
        }
    }

    public void Dispose() => _file.Dispose();

    // Names come from the user's file. SVG cannot hold a control character, even escaped.
    private static string Label(string text) =>
        string.Concat(text.EnumerateRunes().Take(100).Select(c => Rune.IsControl(c) || c.Value is 0xFFFE or 0xFFFF ? " " : c.ToString()));
}
