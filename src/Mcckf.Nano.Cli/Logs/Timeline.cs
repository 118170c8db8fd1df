using MathNet.Numerics.Statistics;

namespace Mcckf.Nano.Cli.Logs;

/// <summary>Lays a log's times on a fixed period, and counts the periods that have no row.</summary>
internal sealed class Timeline
{
    private readonly double _shortestGap = 1.5;
    private readonly Remark _backwards = new("where time runs backwards, each taken as one period on");
    private readonly Remark _irregular = new("where time is too irregular for a fixed period");
    private readonly Row[] _head;
    private double _last = double.NaN, _lag;
    private long _untimed, _rows;

    /// <param name="head">The first rows.</param>
    /// <param name="dt">The model's period, or null to take the log's.</param>
    public Timeline(Row[] head, double? dt)
    {
        _head = head;
        double[] known = [.. head.Select(row => row.Time).Where(double.IsFinite)];
        double[] intervals = [.. known.Zip(known.Skip(1), (a, b) => b - a)];
        RunsBackwards = intervals.Count(interval => interval < 0) > Max(1, intervals.Length / 2);
        intervals = [.. intervals.Where(interval => interval >= 0)];
        OwnPeriod = intervals.Any(interval => interval > 0) ? Estimate(intervals) : null;
        Period = dt ?? OwnPeriod ?? 1;
        IsRegular = Fits(intervals, Period);

        // Where the times are too rough to count periods by, only a pause far beyond the usual is a gap.
        _shortestGap = IsRegular ? _shortestGap : Max(_shortestGap, 3 * Usual(intervals) / Period);
    }

    /// <summary>The period that the log itself shows, or null if its time does not advance.</summary>
    public double? OwnPeriod { get; }

    public double Period { get; }

    /// <summary>Whether the first rows are a whole number of periods apart, give or take some jitter.</summary>
    public bool IsRegular { get; }

    /// <summary>Whether the newest row comes first.</summary>
    public bool RunsBackwards { get; }

    /// <summary>The periods since the row before, as a fraction. It is negative where time runs backwards.</summary>
    public double Elapsed { get; private set; } = 1;

    /// <summary>What was wrong with the rows so far. Some jitter is normal, and a log that starts irregular has had its warning.</summary>
    public IEnumerable<Remark> Remarks => IsRegular && _irregular.Count > Max(2, _rows / 20) ? [_backwards, _irregular] : [_backwards];

    /// <summary>A copy that has placed no row yet.</summary>
    public Timeline Restarted() => new(_head, Period);

    /// <summary>Takes the next row, and gives it its gap.</summary>
    public Row Place(Row row)
    {
        double gap = Advance(row.Time);
        _rows++;
        (Elapsed < 0 ? _backwards : Abs(Elapsed - gap - 1) > (gap == 0 ? 0.6 : 0.4) ? _irregular : null)?.Add(row.Line, "");
        return row with { Gap = gap };
    }

    /// <summary>Says what period was found, and what is wrong with the times.</summary>
    /// <exception cref="UserException">The times cannot be the ones that the model means.</exception>
    public void Describe(string column, string? unit, double? dt, Terminal terminal)
    {
        string units = unit == null ? "" : $" (read in {unit}; --time-unit changes that)";
        if (OwnPeriod / dt > 1000)
        {
            throw new UserException($"{column} has a row every {OwnPeriod} s{units}, which is far from dt = {dt}");
        }

        if (RunsBackwards)
        {
            terminal.Warn($"{column} runs backwards from row to row: sort the log with the oldest row first");
        }
        else if (dt == null)
        {
            terminal.Say(OwnPeriod == null
                ? $"{column} shows no period, so dt = 1" : $"{column} gives dt = {Period}{units}");
        }
        else if (Abs(OwnPeriod / dt - 1 ?? 0) > 0.05)
        {
            terminal.Warn($"{column} has a row every {OwnPeriod} s{units}, but dt = {dt}");
        }

        if (!IsRegular)
        {
            terminal.Warn($"{column} is too irregular for a fixed period of {Period} s: "
                + "rows are taken as one period apart, except after a long pause");
        }
    }

    // Takes the next row's time, or NaN. Returns the count of empty periods before it.
    private double Advance(double time)
    {
        Elapsed = (time - _last) / Period - _untimed;
        (_last, _untimed) = double.IsNaN(time) ? (_last, _untimed + 1) : (time, 0);
        Elapsed = double.IsNaN(Elapsed) ? 1 : Elapsed;

        // A late row after an early one is jitter. The lag is how far the last row stood from the beat of those before.
        bool gap = Elapsed >= _shortestGap && Elapsed + _lag >= 1.5;
        double periods = gap ? Max(2, Round(Elapsed + _lag)) : 1, lag = Elapsed + _lag - periods;
        _lag = Abs(lag) < 0.6 && IsRegular ? 0.8 * lag : 0;
        return periods - 1;
    }

    private static double Usual(double[] intervals) =>
        Max(intervals.Percentile(95), intervals.Where(interval => interval > 0).DefaultIfEmpty().Median());

    private static double Periods(double interval, double period) => Max(1, Round(interval / period));

    // Intervals of a random length would put 60% within 0.3 of a whole number. Heavy jitter stays near one period.
    private static bool Fits(double[] intervals, double period) =>
        intervals.Count(interval => Abs(interval / period - Periods(interval, period)) <= 0.3) >= 0.85 * intervals.Length
        || intervals.Count(interval => Abs(interval / period - 1) < 0.55) >= 0.9 * intervals.Length;

    private static double Estimate(double[] intervals)
    {
        // With many rows missing, the median may be two periods.
        foreach (double rough in new[] { intervals.Median(), intervals.Percentile(10) }.Where(rough => rough > 0 && Fits(intervals, rough)))
        {
            double[] near = [.. intervals.Where(interval => Abs(interval / rough - 1) < 0.7)];
            if (near.Length > intervals.Length / 5)
            {
                double period = near.Average();
                return Tidy(period, near.Length < 2 ? 0 : 2 * near.StandardDeviation() / period / Sqrt(near.Length));
            }
        }

        double longest = 3 * Usual(intervals);
        return Tidy(intervals.Where(interval => interval <= longest).Average(), 0.01);
    }

    // The shortest decimal within the estimate's own uncertainty: 0.1, not 0.1000003.
    private static double Tidy(double period, double uncertainty) => Enumerable.Range(1, 8)
        .Select(digits => double.Parse(period.ToString("G" + digits)))
        .First(tidy => Abs(tidy / period - 1) <= Clamp(uncertainty, 1e-5, 0.01));
}
