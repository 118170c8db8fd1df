using OxyPlot;
using OxyPlot.Axes;

namespace Mcckf.Nano.Cli.Plotting;

/// <summary>An axis whose labels have as many digits as it takes to tell them apart.</summary>
internal class NumberAxis : LinearAxis
{
    public NumberAxis()
    {
        (MajorGridlineStyle, MajorGridlineColor) = (LineStyle.Solid, OxyColor.FromRgb(232, 232, 232));
        (MinorTickSize, AxisTitleDistance, TitleFontSize, IntervalLength) = (0, 10, 15, 45);
    }

    protected override string FormatValueOverride(double x)
    {
        static int Exponent(double value) => (int)Floor(Log10(Abs(value)) + 1e-9);
        int last = Exponent(ActualMajorStep), first = Exponent(Max(Abs(ClipMinimum), Abs(ClipMaximum)));
        return Abs(x) < ActualMajorStep / 2 ? "0"
            : first is > -5 and < 9 || (first is > 0 and < 15 && first - last > 4) ? x.ToString("F" + Max(0, -last))
            : x.ToString($"0.{new string('#', Clamp(first - last, 0, 15))}e0");
    }
}

/// <summary>An axis of the seconds since a moment, labelled with what a clock and a calendar showed.</summary>
internal sealed class DateAxis : NumberAxis
{
    private const double Day = 86400, Month = 30.44 * Day;

    private static readonly double[] Steps = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30,
        60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, Day, 2 * Day, 4 * Day, 7 * Day, 14 * Day,
        .. ((int[])[1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000]).Select(months => months * Month)];

    private readonly DateTime _start;
    private readonly double _span, _step;

    /// <param name="start">The moment of position 0. The year 1 stands for a time of day alone.</param>
    /// <param name="span">The last position.</param>
    public DateAxis(DateTime start, double span)
    {
        (_start, _span, _step) = (start, span, Steps.First(step => span / step <= 8));
        DateTime end = start.AddSeconds(span);
        Title = start.Year == 1 ? "time of day"
            : start.Date == end.Date ? $"{start:yyyy-MM-dd}" : $"{start:yyyy-MM-dd} to {end:yyyy-MM-dd}";
    }

    /// <summary>Whether a span is long enough for two labels, and short enough for the calendar.</summary>
    public static bool CanShow(DateTime start, double span) => span is >= 0.002 and < 3e10 && (start.Year > 1 || span < 300 * Day);

    public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues,
        out IList<double> minorTickValues)
    {
        int months = (int)Round(_step / Month);
        long ticks = (long)Round(_step * TimeSpan.TicksPerSecond);
        DateTime first = _step >= Month
            ? new DateTime(_start.Year, 1, 1).AddMonths(-Min(_start.Year - 1, _start.Year % Max(1, months / 12)) * 12)
            : new DateTime(_start.Ticks / ticks * ticks);
        majorLabelValues = majorTickValues = [.. Enumerable.Range(0, 24)
            .Select(i => ((_step >= Month ? first.AddMonths(Min(i * months, 60000)) : first.AddTicks(i * ticks)) - _start).TotalSeconds)
            .Where(x => x >= 0 && x <= ClipMaximum)];
        minorTickValues = [];
    }

    protected override string FormatValueOverride(double x)
    {
        DateTime time = _start.AddMilliseconds(Round(1000 * x, 1) + 0.1);
        string clock = time.ToString(_step >= 60 ? "HH:mm" : _step >= 1 ? "HH:mm:ss" : _step >= 0.1 ? "HH:mm:ss.f" : "HH:mm:ss.fff");
        return _span < 0.95 * Day ? clock
            : _start.Year == 1 ? $"day {time.DayOfYear}, {clock}"
            : _step >= Day ? $"{time:yyyy-MM-dd}" : $"{time:yyyy-MM-dd} {clock}";
    }
}
