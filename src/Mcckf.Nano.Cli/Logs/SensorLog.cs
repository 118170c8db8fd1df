using System.Diagnostics.CodeAnalysis;
using Mcckf.Nano.Cli.Files;

namespace Mcckf.Nano.Cli.Logs;

/// <summary>A log as a stream of rows, whatever way it was saved. It holds only the rows that were asked for in advance.</summary>
internal sealed class SensorLog : IDisposable
{
    private readonly Queue<Row> _ahead = new();
    private readonly Terminal _terminal;
    private readonly LogLines _lines;
    private RowReader _reader;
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
        int[] columns = choice.Values(options, time, channels, inputs);
        Names = [.. columns[..channels].Select(choice.Name)];
        InputNames = [.. columns[channels..].Select(choice.Name)];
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

    /// <summary>The names of the columns of inputs.</summary>
    public string[] InputNames { get; }

    /// <summary>What places each row in time, or null if the log has no time column. It may be replaced until the first row is read.</summary>
    public Timeline? Timeline { get; set; }

    /// <summary>The seconds between rows, if the log has a time column.</summary>
    public double? Period => Timeline?.Period;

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

            Keep(line);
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

        _reader = new RowReader(layout, columns, InputNames.Length, times,
            [.. options.Where.Select(condition => (choice.Find("--where", condition.Column), condition.Value))], options.DecimalMark);
        (Timeline, _rows) = (null, 0);
        _ahead.Clear();
        head.ForEach(Keep);
        if (times != null)
        {
            Timeline = new Timeline([.. _ahead], dt);
            Timeline.Describe($"{Source.Name}: {choice.Name(times.Index)}", times.Unit, dt, _terminal);
        }
    }

    private IEnumerable<Row> Placed(IEnumerable<Row> rows) => Timeline == null ? rows : rows.Select(Timeline.Restarted().Place);

    private bool TryTake(out Row row)
    {
        while (_ahead.Count == 0 && _lines.TryRead(out LogLine line))
        {
            Keep(line);
        }

        return _ahead.TryDequeue(out row);
    }

    private void Keep(LogLine line)
    {
        try
        {
            if (_reader.Read(line) is Row row)
            {
                _ahead.Enqueue(row);
                _rows++;
            }
        }
        catch (FormatException error)
        {
            throw Ambiguous(line.Number, error);
        }
    }

    private UserException Ambiguous(long line, FormatException error) => new($"{Source.Name} line {line}: {error.Message}");
}
