using System.Text;
using Mcckf.Nano.Cli.Plotting;

namespace Mcckf.Nano.Cli.Serial;

/// <summary>Writes a board's rows as CSV as they come, and keeps the figures that the status line and the plot show.</summary>
internal sealed class Recording
{
    private readonly Stream _output;
    private readonly Chart? _chart;
    private readonly string _header;
    private readonly string[] _names;
    private readonly int[] _readings, _weights, _states, _deviations;
    private readonly double _dt;
    private string[] _last = [];
    private double _step, _periods;

    public Recording(Configuration configuration, Stream output, Chart? chart, string[]? channelNames)
    {
        // A board that is already running sent its header long ago, so the same code works it out here.
        var text = new TextBuffer();
        new Pipeline(configuration, new Statistics(), timed: configuration.Settings.Get("source") is not (null or "serial")).WriteRow(text);
        _header = text.ToString().Split('\n')[0];
        _names = _header.Split(',');
        (_output, _chart, _dt) = (output, chart, configuration.Dt);

        Model model = configuration.Model;
        string[] channels = [.. Enumerable.Range(1, model.Channels).Select(c => model.Channels == 1 ? "" : c.ToString())];
        string[] states = [.. Enumerable.Range(0, model.States).Select(model.StateName)];
        (_readings, _weights, _states, _deviations) = (Find("y", channels), Find("weight", channels), Find("", states),
            Find("sd_", states));
        LongestRow = _names.Length * (8 + (int)(configuration.Settings.Numbers("digits")?[0] ?? Pipeline.DeviceDigits));
        chart?.Begin(model, channelNames ?? channels.Select(number => "y" + number));
    }

    public long Rows { get; private set; }

    public long Rejected { get; private set; }

    /// <summary>Lines that were not rows, such as a boot message or a row that was cut.</summary>
    public long Skipped { get; private set; }

    /// <summary>No row takes more bytes than this.</summary>
    public int LongestRow { get; }

    public string Status => $"{Rows} rows, {Rejected} rejected  "
        + string.Join(' ', _readings.Concat(_states).Where(column => column >= 0 && column < _last.Length)
        .Select(column => $"{_names[column]}={_last[column]}"));

    public void Add(string line)
    {
        string[] cells = line.Split(',');
        if (cells.Length != _names.Length
            || !cells.All(cell => cell.Length == 0 || (double.TryParse(cell, out double value) && double.IsFinite(value))))
        {
            Skipped += line == _header ? 0 : 1;
            return;
        }

        _output.Write(Encoding.ASCII.GetBytes(Rows++ == 0 ? $"{_header}\n{line}\n" : line + "\n"));
        _last = cells;
        double[] readings = Values(_readings), weights = Values(_weights);
        bool IsRejected(int c) => weights[c] < 0.1 && !double.IsNaN(readings[c]);
        Rejected += Enumerable.Range(0, readings.Length).Count(IsRejected);

        // Rows that were dropped, or that `every` left out, show in the step. It starts again if the board does.
        double step = Values([Array.IndexOf(_names, "step")])[0];
        _periods += Rows == 1 ? 0 : step > _step ? step - _step : 1;
        _step = step;
        _chart?.Add(_periods * _dt, readings, IsRejected, Values(_states),
            [.. Values(_deviations).Select(deviation => deviation * deviation)]);
    }

    private int[] Find(string prefix, string[] names) => [.. names.Select(name => Array.IndexOf(_names, prefix + name))];

    private double[] Values(int[] columns) =>
        [.. columns.Select(column => column < 0 || _last[column].Length == 0 ? double.NaN : double.Parse(_last[column]))];
}
