using BigGustave;
using OxyPlot;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>
/// Draws a plot in pixels, with everything as filled polygons. A native graphics library would do it too, but would make the
/// installed tool several times as large.
/// </summary>
internal sealed class Bitmap(int width, int height, Typeface typeface) : ClippingRenderContext
{
    private const int LinesInAPixel = 8;

    private readonly OxyColor[] _pixels = [.. Enumerable.Repeat(OxyColors.White, width * height)];

    // How much more of each pixel a shape covers than of the pixel to its left.
    private readonly float[] _steps = new float[(width + 2) * height];
    private OxyRect _clip = new(0, 0, width, height);

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode,
        double[] dashArray, LineJoin lineJoin)
    {
        // A thin level or upright line is sharp only along the middle of a row of pixels.
        bool sharp = thickness == 1 && !ShouldUseAntiAliasingForLine(edgeRenderingMode, points);
        points = sharp ? [.. points.Select(point => new ScreenPoint(Floor(point.X) + 0.5, Floor(point.Y) + 0.5))] : points;
        Fill([.. points.Zip(points.Skip(1)).Where(ends => !ends.First.Equals(ends.Second)).Select(ends =>
        {
            ScreenVector along = ends.Second - ends.First;
            along *= thickness / 2 / along.Length;
            var across = new ScreenVector(-along.Y, along.X);

            // The tip fills the corner where the next piece starts.
            (ScreenPoint from, ScreenPoint to) = ends;
            return (ScreenPoint[])[from + across, to + across, to + along * 0.7, to - across, from - across];
        })], stroke);
    }

    public override void DrawPolygon(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
        Fill([[.. points]], fill);
        if (thickness > 0 && stroke.IsVisible())
        {
            DrawLine([.. points, .. points.Take(1)], stroke, thickness, edgeRenderingMode, dashArray, lineJoin);
        }
    }

    public override void DrawEllipse(OxyRect rect, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        DrawPolygon(CreateEllipse(rect, 12), fill, stroke, thickness, edgeRenderingMode, [], LineJoin.Round);

    public override void DrawText(ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight,
        double rotate, HorizontalAlignment halign, VerticalAlignment valign, OxySize? maxSize)
    {
        // The alignments count from -1 for left or top to 1 for right or bottom.
        OxySize size = MeasureText(text, fontFamily, fontSize, fontWeight);
        double left = size.Width * ((int)halign + 1) / 2, top = size.Height * ((int)valign + 1) / 2 - 0.1 * fontSize;
        (double sin, double cos) = SinCos(double.DegreesToRadians(rotate));
        Fill([.. typeface.Outlines(text ?? "", fontSize).Select(figure => figure.Select(point => (X: point.X - left, Y: point.Y - top))
            .Select(point => p + new ScreenVector(cos * point.X - sin * point.Y, sin * point.X + cos * point.Y)).ToArray())], fill);
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : typeface.Measure(text, fontSize);

    public void SavePng(Stream stream)
    {
        var png = PngBuilder.Create(width, height, hasAlphaChannel: false);
        foreach ((int index, OxyColor pixel) in _pixels.Index())
        {
            png.SetPixel(pixel.R, pixel.G, pixel.B, index % width, index / width);
        }

        png.Save(stream);
    }

    protected override void SetClip(OxyRect clippingRectangle) => _clip = clippingRectangle.Intersect(new OxyRect(0, 0, width, height));

    protected override void ResetClip() => _clip = new OxyRect(0, 0, width, height);

    // Each edge adds its direction where it crosses each of a pixel's scan lines, and a sum from the left gives the cover.
    private void Fill(ScreenPoint[][] polygons, OxyColor colour)
    {
        (int left, int right, int top, int bottom) = (width, 0, height, 0);
        foreach (ScreenPoint[] corners in colour.IsVisible() ? polygons : [])
        {
            for (int i = 0; i < corners.Length; i++)
            {
                (ScreenPoint a, ScreenPoint b) = (corners[i], corners[(i + 1) % corners.Length]);
                int Line(double y) => (int)Round(LinesInAPixel * Clamp(y, _clip.Top, _clip.Bottom));
                for (int line = Line(Min(a.Y, b.Y)), end = Line(Max(a.Y, b.Y)); line < end; line++)
                {
                    double x = Clamp(a.X + (b.X - a.X) * ((line + 0.5) / LinesInAPixel - a.Y) / (b.Y - a.Y), _clip.Left, _clip.Right);
                    (int column, int row, float step) = ((int)x, line / LinesInAPixel, (b.Y > a.Y ? 1f : -1f) / LinesInAPixel);
                    _steps[row * (width + 2) + column] += step * (float)(column + 1 - x);
                    _steps[row * (width + 2) + column + 1] += step * (float)(x - column);
                    (left, right, top, bottom) = (Min(left, column), Max(right, column + 1), Min(top, row), Max(bottom, row));
                }
            }
        }

        for (int row = top; row <= bottom; row++)
        {
            float cover = 0;
            for (int column = left; column <= right; column++)
            {
                cover += _steps[row * (width + 2) + column];
                _steps[row * (width + 2) + column] = 0;
                if (Abs(cover) > 0.01 && column < width)
                {
                    ref OxyColor pixel = ref _pixels[row * width + column];
                    pixel = OxyColor.Interpolate(pixel, colour, Min(1, Abs(cover)) * colour.A / 255);
                }
            }
        }
    }
}
