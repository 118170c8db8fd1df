namespace Mcckf.Nano.Cli.Logs;

/// <summary>The first lines of a log as one splitter sees them: its header, its rows, and what each column holds.</summary>
internal sealed class Layout
{
    private readonly List<string[]> _headers = [];
    private readonly CellKind[] _kinds;

    public Layout(Splitter splitter, IReadOnlyList<LogLine> head)
    {
        Splitter = splitter;
        var lines = head.Where(line => !line.IsBlank).Select(line => new Cut(line, splitter.Split(line.IsComment ? line.Text.TrimStart('#', '%', '/', ' ') : line.Text))).ToList();
        var filled = lines.Where(line => line.HasValues).ToList();
        Width = filled.CountBy(line => line.Cells.Length).OrderByDescending(width => width.Value).ThenByDescending(width => width.Key).FirstOrDefault().Key;
        Width = Max(1, Width);
        var whole = filled.Where(line => line.Cells.Length == Width).ToList();
        _kinds = [.. Enumerable.Range(0, Width).Select(column => Commonest(whole.Select(line => line.Kinds[column])))];
        Digits = whole.Sum(line => line.Cells.Where((_, column) => line.Kinds[column] != CellKind.Text).Sum(cell => cell.Count(char.IsAsciiDigit)));
        IsRagged = whole.Count < filled.Count;

        int first = lines.FindIndex(line => line.HasValues && line.Cells.Length == Width && Agrees(line));
        first = first < 0 ? lines.Count : first;
        int used = whole.Select(line => line.Used).DefaultIfEmpty(1).Max();
        int header = splitter is LabelSplitter ? -1 : FindHeader(lines, first, used);
        if (splitter is LabelSplitter labelled)
        {
            _headers.Add(labelled.Labels);
        }

        HeaderFits = _headers.Count > 0 && _headers[0].Length >= used && _headers[0].Length <= Width;
        HeaderIsShort = _headers.Count > 0 && _headers[0].Length < used;

        // Rows that are short or hold only missing values may come before the first whole one.
        while (first - 1 > header && (lines[first - 1].Line.IsComment || (Agrees(lines[first - 1]) && (header >= 0 || lines[first - 1].Cells.Length == Width))))
        {
            first--;
        }

        HeaderLine = header < 0 ? 0 : lines[header].Line.Number;
        FirstLine = header >= 0 && Width > 1 ? HeaderLine + 1 : first < lines.Count ? lines[first].Line.Number : long.MaxValue;
        filled.RemoveAll(line => line.Line.Number < FirstLine);
        Stamped = filled.Count(line => line.Line.Stamp != null) > filled.Count / 2;
        Width = Max(Width, _headers.Select(names => names.Length).FirstOrDefault());
        _kinds = [.. Enumerable.Range(0, Width).Select(column => Commonest(filled.Select(line => line.Kinds.ElementAtOrDefault(column))))];
        Rows = [.. filled.Select(line => WithStamp(line.Cells, line.Line))];
    }

    public Splitter Splitter { get; }

    /// <summary>The count of cells in a whole row.</summary>
    public int Width { get; }

    /// <summary>Whether a terminal's time stamps follow those cells, as one more column.</summary>
    public bool Stamped { get; }

    /// <summary>The numbers of the header's last line (0 if there is none), and of the first line that may be a row.</summary>
    public long HeaderLine { get; }

    /// <inheritdoc cref="HeaderLine"/>
    public long FirstLine { get; }

    /// <summary>How many digits of the whole rows stand in numbers and dates: how well the splitter suits the log.</summary>
    public int Digits { get; }

    public bool HeaderFits { get; }

    public bool HeaderIsShort { get; }

    public bool IsRagged { get; }

    public string[][] Rows { get; }

    public IEnumerable<int> Columns => Enumerable.Range(0, Width + (Stamped ? 1 : 0));

    public CellKind Kind(int column) => column < Width ? _kinds[column] : CellKind.Date;

    public IEnumerable<string> Cells(int column) => Rows.Where(row => column < row.Length).Select(row => row[column]);

    /// <summary>A column's name, then what other header lines, such as one of units, call it.</summary>
    public IEnumerable<string> Names(int column) => column == Width
        ? [Columns.SkipLast(1).SelectMany(Names).Contains("time", StringComparer.OrdinalIgnoreCase) ? "stamp" : "time"]
        : _headers.Select(names => names.ElementAtOrDefault(column)).OfType<string>().Where(name => name.Length > 0);

    public string[] WithStamp(string[] cells, LogLine line) =>
        Stamped ? [.. cells.Concat(Enumerable.Repeat("", Width)).Take(Width), line.Stamp ?? ""] : cells;

    // A few words among the numbers, such as ERR, do not make a column one of text.
    private static CellKind Commonest(IEnumerable<CellKind> kinds) => kinds.Where(kind => kind != CellKind.Missing)
        .CountBy(kind => kind).OrderByDescending(kind => kind.Key == CellKind.Text ? kind.Value : 2 * kind.Value).FirstOrDefault().Key;

    private bool Agrees(Cut line) => line.Kinds.Zip(_kinds).All(cell => cell.First != CellKind.Text || cell.Second is CellKind.Text or CellKind.Missing);

    // The header is the last run of lines above the rows that has a name, and no value, for each column.
    private int FindHeader(List<Cut> lines, int first, int used)
    {
        bool IsNames(Cut line) => line.Kinds.Contains(CellKind.Text) && !line.Kinds.Zip(_kinds).Any(cell => cell is (CellKind.Number, CellKind.Number) or (CellKind.Date, CellKind.Date));
        bool Fits(Cut line) => IsNames(line) && line.Used >= used && line.Used <= Width && 2 * line.Cells.Count(cell => cell.Length > 0) >= line.Used;

        var above = lines[..first];
        int last = above.FindLastIndex(line => Fits(line) && !line.Line.IsComment);
        last = last >= 0 ? last : above.FindLastIndex(Fits);
        if (last < 0 && Width > 1 && above is [.., { Used: > 1, Line.IsComment: false } nearest] && IsNames(nearest)
            && (Splitter.Delimiter != ' ' || above.Count == 1) && Abs(nearest.Used - used) <= used && !nearest.Line.Text.AsSpan().ContainsAny(':', '='))
        {
            last = first - 1;
        }

        for (int i = last; i >= 0 && (i == last || (Fits(above[i]) && above[i].Line.IsComment == above[last].Line.IsComment)); i--)
        {
            // Above one column, a title looks like a name. The name is the nearer of the two.
            _headers.Insert(Width == 1 ? _headers.Count : 0, above[i].Cells[..above[i].Used]);
        }

        // A header that starts with the comment mark, such as %time, keeps it as part of the name.
        if (last >= 0 && above[last].Line.IsComment && Splitter.Split(above[last].Line.Text) is string[] marked && marked.Length == above[last].Cells.Length)
        {
            _headers.Add(marked);
        }

        return last;
    }

    private sealed record Cut(LogLine Line, string[] Cells)
    {
        public CellKind[] Kinds { get; } = [.. Cells.Select(Logs.Cells.Kind)];

        public bool HasValues => !Line.IsComment && Kinds.Any(kind => kind is CellKind.Number or CellKind.Date);

        /// <summary>The count of cells without the empty ones at the end.</summary>
        public int Used => Array.FindLastIndex(Cells, cell => cell.Length > 0) + 1;
    }
}
