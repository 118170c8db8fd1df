using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Logs;

/// <summary>Reads a column of times as seconds: numbers in any unit, dates, or times of day that pass midnight.</summary>
internal sealed partial class TimeColumn
{
    public static readonly Dictionary<string, double> Units = new()
    {
        ["s"] = 1,
        ["ms"] = 1e-3,
        ["us"] = 1e-6,
        ["ns"] = 1e-9,
        ["min"] = 60,
        ["h"] = 3600,
        ["d"] = Dates.Day,
    };

    private static readonly SearchValues<char> PlainNumber = SearchValues.Create("0123456789.+-eE");

    private readonly NumberColumn? _numbers;
    private readonly bool _compact;
    private readonly double _unit = 1;
    private bool? _dayFirst;
    private string? _lastCell;
    private double _last = double.NaN, _offset;

    /// <param name="layout">The log's layout.</param>
    /// <param name="index">The column.</param>
    /// <param name="options">The user's options.</param>
    /// <param name="dt">The model's period, if it has one. It settles a unit that nothing else tells.</param>
    public TimeColumn(Layout layout, int index, LogOptions options, double? dt)
    {
        Index = index;
        string[] cells = [.. layout.Cells(index).Where(cell => !Cells.IsMissing(cell))];
        _compact = options.TimeUnit == null && cells.Length > 0 && cells.All(cell => Dates.ParseFixed(cell) != null);
        if (layout.Kind(index) == CellKind.Date || _compact)
        {
            string? telling = cells.FirstOrDefault(cell => Dates.HasTwoOrders(cell)
                && Dates.Parse(cell, true).HasValue != Dates.Parse(cell, false).HasValue);
            _dayFirst = options.DayFirst ?? (telling == null ? null : Dates.Parse(telling, dayFirst: true).HasValue);
            return;
        }

        _numbers = new NumberColumn(layout, index, options.DecimalMark);
        double[] values = [.. cells.Select(_numbers.Read).OfType<double>().Where(double.IsFinite).DefaultIfEmpty()];
        Cells.TrySplitNumber(cells.FirstOrDefault(""), out _, out string suffix);

        // A spreadsheet's dates are days since 1900.
        bool serial = layout.Names(index).Any(name => Words(name).Split(' ').Any(word => word is "date" or "datetime" or "day"))
            && values.Median() is > 20000 and < 80000;
        Unit = options.TimeUnit ?? layout.Names(index).Prepend(suffix).Select(NamedUnit).FirstOrDefault(unit => unit != null)
            ?? (serial ? "d" : GuessUnit(values, dt));
        _unit = Units[Unit];
    }

    public int Index { get; }

    /// <summary>The unit that numbers are taken to be in, or null for dates.</summary>
    public string? Unit { get; }

    /// <summary>Whether a column's name says that it is the time.</summary>
    public static bool IsNamedTime(string name) => TimeName().IsMatch(Words(name));

    /// <summary>The seconds of the next row, NaN if its time is missing, or null if the cell is not a time.</summary>
    /// <exception cref="FormatException">It could be read in two ways.</exception>
    public double? Read(string cell)
    {
        if (_numbers != null || Cells.IsMissing(cell))
        {
            double? value = _numbers == null ? double.NaN : _numbers.Read(cell);
            return double.IsInfinity(value ?? 0) ? double.NaN : value * _unit;
        }

        if (_dayFirst == null && Dates.HasTwoOrders(cell))
        {
            SettleOrder(cell);
        }

        if ((_compact ? Dates.ParseFixed(cell) : Dates.Parse(cell, _dayFirst ?? false)) is not double seconds)
        {
            return null;
        }

        // A time of day that falls back by most of a day has passed midnight, or the hour if it shows no hours.
        double cycle = cell.AsSpan().Count(':') == 1 && cell.Contains('.') ? 3600 : Dates.Day, fall = _last - _offset - seconds;
        _offset += seconds >= 0 && _last - _offset < cycle && fall > 0.75 * cycle ? cycle : 0;
        _lastCell = cell;
        return _last = seconds + _offset;
    }

    /// <summary>The cell as the output shows it: as it was written, but fit for a CSV file with decimal points.</summary>
    public string Echo(string cell)
    {
        if (_numbers == null)
        {
            cell = Ascii.IsValid(cell) ? cell : string.Concat(cell.Select(c => char.IsWhiteSpace(c) ? ' ' : c));
            return Cells.IsMissing(cell) ? "" : cell.Contains(',') ? $"\"{cell}\"" : cell;
        }

        bool plain = !cell.AsSpan().ContainsAnyExcept(PlainNumber) && (!cell.Contains('.') || _numbers.HasDecimalPoint)
            && !Cells.IsMissing(cell);
        return plain ? cell : _numbers.Read(cell) is double value && double.IsFinite(value) ? value.ToString() : "";
    }

    private static string Words(string name) => NotLetters().Replace(name, " ").Trim().ToLower();

    private static string? NamedUnit(string name) => Units.Keys.FirstOrDefault(unit => UnitName().Match(Words(name)).Groups[unit].Success);

    // Unix time shows its unit by its size. A counter such as millis() shows it by matching the model's period.
    private static string GuessUnit(double[] values, double? dt)
    {
        double size = Abs(values.Median()), period = values.Zip(values.Skip(1), (a, b) => b - a).Median();
        string[] fractions = ["s", "ms", "us", "ns"];
        return fractions.FirstOrDefault(unit => Abs(period * Units[unit] / dt - 1 ?? 1) < 0.25)
            ?? fractions.FirstOrDefault(unit => size * Units[unit] < 1e11, "s");
    }

    // While both orders give the same intervals, either will do. They part at midnight, where one of them skips a month.
    private void SettleOrder(string cell)
    {
        double? byDay = Dates.Parse(cell, true), byMonth = Dates.Parse(cell, false);
        double? sinceDay = byDay - Dates.Parse(_lastCell ?? cell, true), sinceMonth = byMonth - Dates.Parse(_lastCell ?? cell, false);
        if (byDay.HasValue != byMonth.HasValue)
        {
            _dayFirst = byDay.HasValue;
        }
        else if (Abs(sinceDay - sinceMonth ?? 0) > 1)
        {
            _dayFirst = sinceDay is >= 0 and < Dates.Day ? true
                : sinceMonth is >= 0 and < Dates.Day ? false
                : throw new FormatException(
                    $"{UserException.Quote(cell)} may start with the day or the month: pass --date-order dmy or --date-order mdy");
        }

        _offset = _dayFirst == true && _lastCell != null ? _last - Dates.Parse(_lastCell, true) ?? _offset : _offset;
    }

    [GeneratedRegex(@"\P{L}+|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex NotLetters();

    [GeneratedRegex(
        @"^(t|ts|ms|us|secs?|seconds)( \p{L}{1,3})?$|\b(time|timestamp|stamp|date|datetime|millis|micros|elapsed|epoch|uptime)\b")]
    private static partial Regex TimeName();

    [GeneratedRegex("""
        \b( (?<s>s|secs?|seconds) | (?<ms>ms|msecs?|millis|milliseconds) | (?<us>[uµμ]s|usecs?|micros|microseconds)
          | (?<ns>ns|nanos|nanoseconds) | (?<min>mins?|minutes) | (?<h>h|hrs?|hours) | (?<d>days) )$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex UnitName();
}
