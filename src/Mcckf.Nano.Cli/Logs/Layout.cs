namespace Mcckf.Nano.Cli.Logs;

/// <summary>The first lines of a log as one splitter sees them: its header, its rows, and what each column holds.</summary>
internal sealed class Layout
{
    private readonly Header _header;
    private readonly CellKind[] _kinds;

    public Layout(Splitter splitter, IReadOnlyList<LogLine> head)
    {
        // The lines with values, of the commonest width, show what a row is like.
        List<SplitLine> lines = [.. head.Where(line => !line.IsBlank).Select(line => new SplitLine(line, splitter))];
        List<SplitLine> filled = lines.FindAll(line => line.HasValues);
        int width = filled.CountBy(line => line.Texts.Length).OrderBy(each => (each.Value, each.Key)).Select(each => each.Key)
            .LastOrDefault(1);
        List<SplitLine> whole = filled.FindAll(line => line.Texts.Length == width);
        CellKind[] kinds = Kinds(whole, width);
        (Splitter, Digits, IsRagged) = (splitter, whole.Sum(line => line.Digits), whole.Count < filled.Count);

        List<SplitLine> above = [.. lines.TakeWhile(line => !(line.HasValues && line.Texts.Length == width && line.IsRowOf(kinds)))];
        int used = whole.Select(line => line.Used).DefaultIfEmpty(1).Max();
        _header = Header.Find(above, kinds, used, splitter);
        HeaderFits = _header.Width >= used && _header.Width <= width;
        HeaderIsShort = _header.Width > 0 && _header.Width < used;

        // Without a header to mark the start, rows of missing values may still come before the first number.
        int first = above.FindLastIndex(line => !line.Line.IsComment && !(line.IsRowOf(kinds) && line.Texts.Length == width));
        FirstLine = 1 + (HeaderLine > 0 && width > 1 ? HeaderLine : first < 0 ? 0 : above[first].Line.Number);
        filled.RemoveAll(line => line.Line.Number < FirstLine || (line.Texts.Length != width && !line.IsRowOf(kinds)));
        Stamped = filled.Count(line => line.Line.Stamp != null) > filled.Count / 2;
        Width = Max(width, _header.Width);
        _kinds = Kinds(filled, Width);
        Rows = [.. filled.Select(line => WithStamp(line.Texts, line.Line))];
    }

    public Splitter Splitter { get; }

    /// <summary>The count of cells in a whole row.</summary>
    public int Width { get; }

    /// <summary>Whether a terminal's time stamps follow those cells, as one more column.</summary>
    public bool Stamped { get; }

    /// <summary>The number of the header's last line, or 0.</summary>
    public long HeaderLine => _header.End;

    /// <summary>The number of the first line that may be a row.</summary>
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

    /// <summary>A column's name, then what other lines of the header call it.</summary>
    public IEnumerable<string> Names(int column) => column < Width
        ? _header.Names(column)
        : [_header.Lines.SelectMany(names => names).Contains("time", StringComparer.OrdinalIgnoreCase) ? "stamp" : "time"];

    public string[] WithStamp(string[] cells, LogLine line) =>
        Stamped ? [.. cells.Concat(Enumerable.Repeat("", Width)).Take(Width), line.Stamp ?? ""] : cells;

    // Each column's commonest kind. A few words among the numbers, such as ERR, do not make it one of text.
    private static CellKind[] Kinds(List<SplitLine> rows, int width) => [.. Enumerable.Range(0, width).Select(column => rows
        .Select(row => row.Kinds.ElementAtOrDefault(column)).Where(kind => kind != CellKind.Missing).CountBy(kind => kind)
        .OrderByDescending(kind => kind.Key == CellKind.Text ? kind.Value : 2 * kind.Value).FirstOrDefault().Key)];
}
