using System.Diagnostics.CodeAnalysis;
using Mcckf.Nano.Cli.Files;

namespace Mcckf.Nano.Cli.Logs;

/// <summary>A log as a stream of rows, whatever way it was saved. It holds only the rows that were asked for in advance.</summary>
internal sealed class SensorLog : IDisposable
{
    private readonly Remark _backwards = new("where time runs backwards, each taken as one period on");
    private readonly Remark _irregular = new("where time is too irregular for a fixed period");
    private readonly Queue<Row> _ahead = new();
    private readonly Terminal _terminal;
    private readonly LogLines _lines;
    private RowReader _reader;
    private Timeline? _timeline;
    private long _rows;

    /// <param name="options">The path, and what the user said about the log.</param>
    /// <param name="channels">How many columns the model needs.</param>
    /// <param name="dt">The model's period, or null to take the log's.</param>
    /// <param name="findTime">Whether to use a column that is plainly the time, when the user named none.</param>
    /// <param name="terminal">Where notes go.</param>
    public SensorLog(LogOptions options, int channels, double? dt, bool findTime, Terminal terminal)
    {
        _terminal = terminal;
        Source = new TextLines(options.Path, terminal, options.Encoding);
        _lines = new LogLines(Source);
        List<LogLine> head = _lines.ReadHead();
        if (head.All(line => line.IsBlank))
        {
            throw new UserException($"{Source.Name} is empty");
        }

        Layout layout = LayoutFinder.Find(head, Source.Name, options, terminal);
        if (head.Count(line => line.Text.Any(c => c < ' ' && c != '\t')) > 2 * Max(1, layout.Rows.Length))
        {
            throw new UserException($"{Source.Name} is not text: if it is a capture, check the baud rate");
        }

        var choice = new ColumnChoice(layout, Source.Name);
        int? time = options.Time == null ? null : choice.Find("--time", options.Time);
        int[] columns = choice.Readings(options.Columns, time, channels);
        Names = [.. columns.Select(choice.Name)];
        if (options.Columns.Length == 0 && layout.Width > channels)
        {
            terminal.Say($"reading {string.Join(", ", Names.Select(UserException.Quote))}");
        }

        // Of a date and a time of day in two columns, the second is the finer.
        int? plain = choice.Times.Except(columns).OrderByDescending(column => layout.Cells(column).Distinct().Count()).Cast<int?>()
            .FirstOrDefault();
        if (time == null && plain is int unused && !findTime)
        {
            terminal.Say($"{choice.Name(unused)} is not used: pass --time {unused + 1} to predict through gaps");
        }

        try
        {
            Start(head, layout, columns, time ?? (findTime ? plain : null), options, dt, choice);
        }
        catch (UserException error) when (time == null && plain != null && findTime)
        {
            Start(head, layout, columns, null, options, dt, choice);
            terminal.Warn($"{choice.Name(plain.Value)} is not used as the time. {error.Message}");
        }
    }

    public TextLines Source { get; }

    /// <summary>The names of the chosen columns.</summary>
    public string[] Names { get; }

    /// <summary>The seconds between rows, if the log has a time column.</summary>
    public double? Period => _timeline?.Period;

    public long Skipped => _reader.Skipped.Count;

    /// <summary>The first rows, up to this many. They are still to come from <see cref="TryRead"/>.</summary>
    public Row[] Peek(int count)
    {
        while (_ahead.Count < count && TryReadLine(out Row row))
        {
            _ahead.Enqueue(row);
            if (_terminal.StatusDue)
            {
                _terminal.Status($"reading {_ahead.Count} of at most {count} rows to tune on");
            }
        }

        return [.. _ahead.Take(count)];
    }

    public bool TryRead(out Row row) => _ahead.TryDequeue(out row) || TryReadLine(out row);

    /// <summary>Prints what was wrong with the lines read so far, and then what the caller found.</summary>
    /// <exception cref="UserException">None of them was a row.</exception>
    public void Report(params Remark[] more)
    {
        // Some jitter is normal, and a log that is irregular from the start has had its warning.
        bool irregular = _timeline is { IsRegular: true } && _irregular.Count > Max(2, _rows / 20);
        IEnumerable<Remark> remarks = _reader.Remarks.Append(_backwards).Concat(irregular ? [_irregular] : []).Concat(more);
        foreach (Remark remark in remarks.Where(remark => remark.Count > 0))
        {
            _terminal.Warn($"{Source.Name}: {remark}");
        }

        if (_rows == 0)
        {
            throw new UserException($"{Source.Name} has no rows of numbers");
        }
    }

    public void Dispose() => Source.Dispose();

    [MemberNotNull(nameof(_reader))]
    private void Start(List<LogLine> head, Layout layout, int[] columns, int? time, LogOptions options, double? dt, ColumnChoice choice)
    {
        if (time is int index && layout.Kind(index) == CellKind.Text)
        {
            throw new UserException(
                $"{Source.Name}: {choice.Name(index)} holds {UserException.Quote(layout.Cells(index).First())}, which is not a time");
        }

        TimeColumn? times;
        try
        {
            times = time == null ? null : new TimeColumn(layout, time.Value, options, dt);
        }
        catch (FormatException error)
        {
            throw Ambiguous(layout.FirstLine, error);
        }

        _reader = new RowReader(layout, columns, times, options.DecimalMark);
        Row[] rows = [.. head.Select(ReadRow).OfType<Row>()];
        _timeline = times == null ? null : new Timeline(rows.Select(row => row.Time), dt);
        if (_timeline != null)
        {
            Describe(_timeline, $"{Source.Name}: {choice.Name(times!.Index)}", times.Unit, dt);
        }

        foreach (Row row in rows)
        {
            _ahead.Enqueue(Place(row));
        }
    }

    private void Describe(Timeline timeline, string column, string? unit, double? dt)
    {
        string units = unit == null ? "" : $" (read in {unit}; --time-unit changes that)";
        if (timeline.OwnPeriod / dt > 1000)
        {
            throw new UserException($"{column} has a row every {timeline.OwnPeriod} s{units}, which is far from dt = {dt}");
        }

        if (timeline.RunsBackwards)
        {
            _terminal.Warn($"{column} runs backwards from row to row: sort the log with the oldest row first");
        }
        else if (dt == null)
        {
            _terminal.Say(timeline.OwnPeriod == null
                ? $"{column} shows no period, so dt = 1" : $"{column} gives dt = {timeline.Period}{units}");
        }
        else if (Abs(timeline.OwnPeriod / dt - 1 ?? 0) > 0.05)
        {
            _terminal.Warn($"{column} has a row every {timeline.OwnPeriod} s{units}, but dt = {dt}");
        }

        if (!timeline.IsRegular)
        {
            _terminal.Warn($"{column} is too irregular for a fixed period of {timeline.Period} s: "
                + "rows are taken as one period apart, except after a long pause");
        }
    }

    private bool TryReadLine(out Row row)
    {
        while (_lines.TryRead(out LogLine line))
        {
            if (ReadRow(line) is Row found)
            {
                row = Place(found);
                return true;
            }
        }

        row = default;
        return false;
    }

    private Row Place(Row row)
    {
        _rows++;
        if (_timeline == null)
        {
            return row;
        }

        double gap = _timeline.Advance(row.Time), elapsed = _timeline.Elapsed;
        (elapsed < 0 ? _backwards : Abs(elapsed - gap - 1) > (gap == 0 ? 0.6 : 0.4) ? _irregular : null)?.Add(row.Line, "");
        return row with { Gap = gap };
    }

    private Row? ReadRow(LogLine line)
    {
        try
        {
            return _reader.Read(line);
        }
        catch (FormatException error)
        {
            throw Ambiguous(line.Number, error);
        }
    }

    private UserException Ambiguous(long line, FormatException error) => new($"{Source.Name} line {line}: {error.Message}");
}
