using System.Numerics;
using OxyPlot;
using SixLabors.Fonts;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>One of the system's fonts, which measures text and gives its outlines.</summary>
internal sealed class Typeface
{
    private readonly FontFamily? _family;
    private readonly FontFamily[] _fallbacks;

    public Typeface()
    {
        FontFamily[] all = [.. SystemFonts.Families];
        IEnumerable<FontFamily> Installed(params string[] names) => names.SelectMany(name => all.Where(family => family.Name == name));
        _family = Installed("Segoe UI", "Arial", "DejaVu Sans", "Liberation Sans", "Noto Sans")
            .Concat(all).Cast<FontFamily?>().FirstOrDefault();
        _fallbacks = [.. Installed("Microsoft YaHei", "Malgun Gothic", "Arial Unicode MS", "Noto Sans CJK SC", "Droid Sans Fallback")];
    }

    /// <summary>The font's name, or null if the system has none.</summary>
    public string? Name => _family?.Name;

    public OxySize Measure(string text, double size) =>
        new(_family == null ? 0.6 * size * text.Length : TextMeasurer.MeasureAdvance(text, Options(size)).Width, 1.2 * size);

    /// <summary>The closed curves of the text, whose top left corner is at 0, 0.</summary>
    public List<List<Vector2>> Outlines(string text, double size)
    {
        var pen = new Pen();
        if (_family != null)
        {
            TextRenderer.RenderTextTo(pen, text, Options(size));
        }

        return pen.Figures;
    }

    private TextOptions Options(double size) => new(_family!.Value.CreateFont((float)size)) { Dpi = 72, FallbackFontFamilies = _fallbacks };

    private sealed class Pen : IGlyphRenderer
    {
        public List<List<Vector2>> Figures { get; } = [];

        public void MoveTo(Vector2 point) => Figures.Add([point]);

        public void LineTo(Vector2 point) => Figures[^1].Add(point);

        public void QuadraticBezierTo(Vector2 secondControlPoint, Vector2 point) => CubicBezierTo(
            Vector2.Lerp(Figures[^1][^1], secondControlPoint, 2f / 3), Vector2.Lerp(point, secondControlPoint, 2f / 3), point);

        public void CubicBezierTo(Vector2 secondControlPoint, Vector2 thirdControlPoint, Vector2 point)
        {
            Vector2 start = Figures[^1][^1];
            for (float t = 0.25f, s = 0.75f; t <= 1; t += 0.25f, s = 1 - t)
            {
                LineTo(s * s * s * start + 3 * s * s * t * secondControlPoint + 3 * s * t * t * thirdControlPoint + t * t * t * point);
            }
        }

        public bool BeginGlyph(in FontRectangle bounds, in GlyphRendererParameters parameters) => true;

        public TextDecorations EnabledDecorations() => TextDecorations.None;

        public void BeginText(in FontRectangle bounds) { }

        public void BeginFigure() { }

        public void EndFigure() { }

        public void EndGlyph() { }

        public void EndText() { }

        public void SetDecoration(TextDecorations textDecorations, Vector2 start, Vector2 end, float thickness) { }
    }
}
