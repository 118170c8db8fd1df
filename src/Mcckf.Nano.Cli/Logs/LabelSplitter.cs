using System.Text.RegularExpressions;

namespace Mcckf.Nano.Cli.Logs;

/// <summary>Lines such as <c>temp:21.5,hum:40</c> or <c>Distance: 12.3 cm</c>, where each label is a column.</summary>
internal sealed partial class LabelSplitter : Splitter
{
    /// <summary>What stands in the first cell of a line that has no label.</summary>
    public const char Unlabelled = '\0';

    private const int LongestLine = 4096;

    // Whether the labels of one sample come on several lines.
    private readonly bool _spread;
    private int[] _wanted = [];
    private string?[] _gathered;

    public LabelSplitter(string[] head)
    {
        // A boot loader's lines have labels too, but each is rare, and many have hexadecimal values.
        string[][] lines = [.. head.Where(line => !line.Contains("0x"))
            .Select(line => Pairs(line).Where(pair => Cells.Kind(pair.Cell) is CellKind.Number or CellKind.Date).Select(pair => pair.Label)
            .ToArray())];
        var counts = lines.SelectMany(labels => labels).CountBy(label => label).ToDictionary();
        int most = counts.Values.DefaultIfEmpty().Max();

        // Labels that each come once are the log's title block, unless nothing else has a number.
        bool once = most == 1 && head.Count(line => line.Any(char.IsAsciiDigit)) > lines.Count(labels => labels.Length > 0);
        lines = [.. lines.Where(labels => !once && labels.Any(label => counts[label] > most / 3 || counts[label] >= 10))];
        Labels = [.. lines.OrderByDescending(labels => labels.Length).SelectMany(labels => labels).Distinct()];
        _spread = lines.All(labels => labels.Length < Labels.Length);
        _gathered = new string?[Labels.Length];
    }

    public string[] Labels { get; }

    public override void Expect(int width, int[] columns) => _wanted = _spread ? [.. columns.Where(column => column < width)] : [];

    /// <summary>A cell for each label; <see cref="Unlabelled"/> alone; or no cells while a sample is still incomplete.</summary>
    public override string[] Split(string line)
    {
        var cells = new string?[Labels.Length];
        foreach ((string label, string cell) in Pairs(line))
        {
            if (Array.IndexOf(Labels, label) is int column and >= 0)
            {
                // Two lines that ran together hold no reading that can be trusted.
                cells[column] = cells[column] == null ? cell : line;
            }
        }

        return cells.All(cell => cell == null)
            ? [$"{Unlabelled}"]
            : [.. (_wanted.Length > 0 ? Gather(cells) : cells).Select(cell => cell ?? "")];
    }

    private static IEnumerable<(string Label, string Cell)> Pairs(string line) =>
        line.Length > LongestLine || !line.AsSpan().ContainsAny(':', '=')
        ? []
        : Pair().Matches(line).Select(pair => (pair.Groups["label"].Value.Trim(), pair.Groups["cell"].Value));

    // A sample ends when it has every wanted label, or when one of them comes again.
    private string?[] Gather(string?[] cells)
    {
        string?[] sample = _gathered;
        if (_wanted.Any(column => cells[column] != null && sample[column] != null))
        {
            _gathered = cells;
            return sample;
        }

        sample = [.. cells.Zip(sample, (fresh, old) => fresh ?? old)];
        bool whole = _wanted.All(column => sample[column] != null);
        _gathered = whole ? new string?[Labels.Length] : sample;
        return whole ? sample : [];
    }

    // After the label comes a quoted text, a number with a unit that is not the next label, or any other word.
    [GeneratedRegex("""
        (?<![\w.])(?<label>[\p{L}_][\w .()\[\]/°%-]{0,40}?)"?[ \t]*[:=][ \t]*
        (?: "(?<cell>[^"]*)"
          | (?<cell>(?>[-+−]?[0-9.]+(?:,[0-9]+(?![\w.]*[:=]))*(?:[eE][-+]?[0-9]+)?)
              (?:\ ?(?>[%°º*\p{L}][\p{L}°/²³%]{0,11}(?:\^\d)?)(?![\w(\[]|[ \t]*[:=]))?)(?![\w:.])
          | (?<cell>(?>[^\s,;:=}]*))(?![:=]) )
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pair();
}
