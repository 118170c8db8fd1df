using Mcckf.Nano.Cli.Files;

namespace Mcckf.Nano.Cli.Logs;

/// <summary>A log as a stream of rows, whatever way it was saved. It holds only the rows that were asked for in advance.</summary>
internal sealed class SensorLog : IDisposable
{
    private readonly Queue<Row> _ahead = new();
    private readonly Terminal _terminal;
    private readonly LogLines _lines;
    private readonly SeriesCheck _series;
    private readonly RowReader _reader;
    private readonly Func<SensorLog> _again;
    private long _rows;

    /// <param name="options">The path, and what the user said about the log.</param>
    /// <param name="channels">How many columns the model needs.</param>
    /// <param name="dt">The model's period, or null to take the log's.</param>
    /// <param name="findTime">Whether to use a column that is plainly the time, when the user named none.</param>
    /// <param name="terminal">Where notes go.</param>
    /// <param name="inputs">How many inputs the model has.</param>
    public SensorLog(LogOptions options, int channels, double? dt, bool findTime, Terminal terminal, int inputs = 0)
        : this(new TextLines(options.Path, terminal, options.Encoding), options, channels, dt, findTime, terminal, inputs)
    {
    }

    private SensorLog(TextLines source, LogOptions options, int channels, double? dt, bool findTime, Terminal terminal, int inputs)
    {
        (Source, _terminal) = (source, terminal);
        _again = () => new SensorLog(source.Again(), options, channels, dt, findTime, terminal.Muted, inputs);
        if (source.IsLive && options.InterruptEndsPipe)
        {
            source.EndsAtInterrupt = terminal.InterruptEndsInput = true;
        }

        _lines = new LogLines(source, terminal);
        options = _lines.IsJson ? options with { Delimiter = ',' } : options;
        List<LogLine> head = ReadHead(options);
        Layout layout = LayoutFinder.Find(head, Source.Name, options, terminal);
        TableCheck.Require(layout, head, Source.Name, channels + inputs, _lines.AtEnd);

        var choice = new ColumnChoice(layout, Source.Name);
        if (options is { TimeFirst: true, Time: null } && layout.Width == 1 + channels + inputs && layout.Kind(0) == CellKind.Number
            && !choice.Times.Columns.Any(column => column < layout.Width)
            && !options.Columns.Concat(options.Inputs).Any(name => choice.Find("--column", name) == 0))
        {
            options = options with { Time = "1", TimeUnit = options.TimeUnit ?? "s" };
        }

        int? named = options.Time == null ? null : choice.Find("--time", options.Time);
        int[] settled = [.. options.Where.Select(condition => choice.Find("--where", condition.Column))];
        SeriesCheck CheckSeries(int[] readings)
        {
            var check = new SeriesCheck(layout, choice, readings, settled,
                () => choice.Times.TryOpen(named ?? choice.Times.Best([], options), options), Unread(layout));
            check.Start();
            return check;
        }

        int[] columns;
        try
        {
            columns = choice.Values(options, named, settled, channels, inputs);
        }
        catch (UserException)
        {
            // Several series are the first thing to put right, and may be why no column will do.
            CheckSeries([.. layout.Columns.Where(column => layout.Kind(column) == CellKind.Number).Except(choice.Times.Columns)]);
            throw;
        }

        _series = CheckSeries(columns);
        Array.ForEach(columns, column => TableCheck.WarnOfSign(layout, column, $"{Source.Name}: {choice.Name(column)}", terminal));
        (Names, InputNames) = ([.. columns[..channels].Select(choice.Name)], [.. columns[channels..].Select(choice.Name)]);
        if (options.Columns.Length == 0 && layout.Width > channels)
        {
            terminal.Say($"reading {string.Join(", ", Names.Select(UserException.Quote))}");
        }

        int? plain = named ?? choice.Times.Best(columns, options);
        if (plain is int order && choice.Times.RunsBackwards(order, options))
        {
            Reverse(head, layout, choice.Name(order));
        }

        if (named == null && plain is int unused && !findTime)
        {
            terminal.Say($"{choice.Name(unused)} is not used: pass --time {unused + 1} to predict through gaps");
        }

        try
        {
            _reader = Start(named ?? (findTime ? plain : null));
        }
        catch (UserException error) when (named == null && plain != null && findTime)
        {
            _reader = Start(null);
            terminal.Warn($"{choice.Name(plain.Value)} is not used as the time. {error.Message}");
        }

        RowReader Start(int? time)
        {
            TimeColumn? times = time == null ? null : OpenTime(layout, choice, time.Value, options, dt);
            var reader = new RowReader(layout, columns, inputs, times, _series, options.DecimalMark);
            (Timeline, _rows) = (null, 0);
            _ahead.Clear();
            head.ForEach(line => Keep(reader, line));
            if (times != null)
            {
                Timeline = new Timeline([.. _ahead], dt);
                Timeline.Describe($"{Source.Name}: {choice.Name(times.Index)}", times.Unit, dt, _terminal);
                double first = _ahead.Select(row => row.Time).FirstOrDefault(double.IsFinite);
                Origin = (first, times.Moment(first));
                if (times.Doubt != null)
                {
                    terminal.Warn($"{Source.Name}: the unit of {choice.Name(times.Index)} is a guess. {times.Doubt}");
                }
            }

            return reader;
        }
    }

    public TextLines Source { get; }

    /// <summary>The names of the chosen columns.</summary>
    public string[] Names { get; }

    /// <summary>The names of the columns of inputs.</summary>
    public string[] InputNames { get; }

    /// <summary>What places each row in time, or null if the log has no time column. It may be replaced until the first row is read.</summary>
    public Timeline? Timeline { get; set; }

    /// <summary>The seconds between rows, if the log has a time column.</summary>
    public double? Period => Timeline?.Period;

    /// <summary>The first row's time, and what the log's clock showed then if it shows dates. A time of day alone has the year 1.</summary>
    public (double Seconds, DateTime? Date) Origin { get; private set; }

    public long Skipped => _reader.Skipped.Count;

    /// <summary>The first rows, up to this many. They are still to come from <see cref="TryRead"/>.</summary>
    /// <param name="count">The most rows to give.</param>
    /// <param name="seconds">The longest wait for a live pipe, which then gives what has come.</param>
    public Row[] Peek(int count, double seconds = 10)
    {
        long start = Environment.TickCount64, deadline = start + (long)(1000 * seconds);
        bool told = false;
        while (_ahead.Count < count && (!Source.IsLive || Environment.TickCount64 < deadline))
        {
            if (Source.IsLive && !told && Environment.TickCount64 > start + 500)
            {
                _terminal.Say($"collecting rows to tune on, for up to {seconds:0} s; with noise and drift given, filtering starts at once");
                told = true;
            }

            if (Source.IsLive && !_lines.Arrives(100))
            {
                continue;
            }

            if (!_lines.TryRead(out LogLine line))
            {
                break;
            }

            Keep(_reader, line);
            if (_terminal.StatusDue)
            {
                _terminal.Status($"reading {_ahead.Count} of at most {count} rows to tune on");
            }
        }

        return [.. Placed(_ahead.Take(count))];
    }

    /// <summary>Every row of a file from its start, in flat memory. It says nothing, and does not move <see cref="TryRead"/>.</summary>
    public IEnumerable<Row> Reread()
    {
        return Placed(All());

        IEnumerable<Row> All()
        {
            using SensorLog log = _again();
            while (log.TryTake(out Row row))
            {
                yield return row;
            }
        }
    }

    public bool TryRead(out Row row)
    {
        bool found = TryTake(out row);
        row = found && Timeline != null ? Timeline.Place(row) : row;
        return found;
    }

    /// <summary>Prints what was wrong with the lines read so far, and then what the caller found.</summary>
    /// <exception cref="UserException">None of them was a row.</exception>
    public void Report(params Remark[] more)
    {
        IEnumerable<Remark> remarks = _reader.Remarks.Concat(Timeline?.Remarks ?? []).Concat(more);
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

    // With --where, the first lines show only which column is meant, and the head is made of the lines that match.
    private List<LogLine> ReadHead(LogOptions options)
    {
        var head = new List<LogLine>();
        _lines.ReadHead(head);
        if (head.All(line => line.IsBlank))
        {
            throw new UserException($"{Source.Name} is empty");
        }

        if (options.Where.Length > 0)
        {
            Layout all = LayoutFinder.Find([.. head], Source.Name, options, _terminal.Muted);
            RowFilter filter = _lines.Filter = new RowFilter(all, new ColumnChoice(all, Source.Name), options.Where);
            head.RemoveAll(line => !filter.Keeps(line));
            if (Source.IsLive && !_lines.AtEnd && filter.Matches == 0)
            {
                _terminal.Say($"waiting for a row where {filter.Mismatch}");
            }

            _lines.ReadHead(head);
            return filter.Matches > 0 ? head : throw new UserException($"{Source.Name} has no row where {filter.Mismatch}");
        }

        return head;
    }

    // Leaves the oldest rows in the head.
    private void Reverse(List<LogLine> head, Layout layout, string column)
    {
        int top = head.Count(line => line.Number < layout.FirstLine), count = head.Count;
        if (!_lines.TryReverse(head.Skip(top)))
        {
            throw new UserException($"{Source.Name} has its newest row first, and is too long to turn round: the limit is "
                + $"{LogLines.MostReversed:N0} lines. Sort it with the oldest row first");
        }

        _terminal.Say($"{Source.Name}: {column} has the newest row first, so the rows are filtered and written in time order, oldest first");
        head.RemoveRange(top, count - top);
        while (head.Count < count && _lines.TryRead(out LogLine line))
        {
            head.Add(line);
        }
    }

    private TimeColumn OpenTime(Layout layout, ColumnChoice choice, int column, LogOptions options, double? dt)
    {
        try
        {
            return layout.Kind(column) != CellKind.Text ? choice.Times.Open(column, options, dt) : throw new UserException(
                $"{Source.Name}: {choice.Name(column)} holds {UserException.Quote(layout.Cells(column).First())}, which is not a time");
        }
        catch (FormatException error)
        {
            throw Unreadable(layout.FirstLine, error);
        }
    }

    private IEnumerable<string[]> Unread(Layout layout)
    {
        layout.Splitter.Expect(layout.Width, []);
        while (!Source.IsLive && _lines.TryRead(out LogLine line))
        {
            yield return line.IsComment ? [] : layout.Splitter.Split(line.Text);
        }
    }

    private IEnumerable<Row> Placed(IEnumerable<Row> rows) => Timeline == null ? rows : rows.Select(Timeline.Restarted().Place);

    private bool TryTake(out Row row)
    {
        while (_ahead.Count == 0 && _lines.TryRead(out LogLine line))
        {
            Keep(_reader, line);
        }

        if (_ahead.Count == 0)
        {
            _series.Finish();
        }

        return _ahead.TryDequeue(out row);
    }

    private void Keep(RowReader reader, LogLine line)
    {
        try
        {
            if (reader.Read(line) is Row row)
            {
                _ahead.Enqueue(row);
                _rows++;
            }
        }
        catch (FormatException error)
        {
            throw Unreadable(line.Number, error);
        }
    }

    private UserException Unreadable(long line, FormatException error) => new($"{Source.Name} line {line}: {error.Message}");
}
