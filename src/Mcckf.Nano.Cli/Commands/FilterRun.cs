using Mcckf.Nano.Cli.Files;
using Mcckf.Nano.Cli.Logs;
using Mcckf.Nano.Cli.Plotting;

namespace Mcckf.Nano.Cli.Commands;

/// <summary>Takes a log's rows through the firmware's pipeline, and predicts through its gaps.</summary>
internal sealed class FilterRun
{
    private readonly Remark _restarts = new("after a gap too long to predict through, where the filter starts afresh");
    private readonly Remark _failures = new("where the filter failed, kept its last estimate and started afresh");
    private readonly Statistics _statistics = new();
    private readonly Pipeline _pipeline;
    private readonly SensorLog _log;
    private readonly Chart? _chart;
    private readonly Terminal _terminal;
    private readonly double _longestGap;
    private long _gaps;

    public FilterRun(Configuration configuration, SensorLog log, Chart? chart, Terminal terminal)
    {
        (_log, _chart, _terminal) = (log, chart, terminal);
        _pipeline = new Pipeline(configuration, _statistics, timed: log.Period != null, RoundTripBuffer.RoundTrip);

        // About a tenth of a second of predictions. By then a preset has forgotten its state anyway.
        _longestGap = Max(1000, 1e8 / (Pow(configuration.Model.States, 3) + 50));
    }

    public string Summary => $"{_statistics.Samples} rows: {_statistics.Rejected} rejected, {_statistics.Missing} missing"
        + (_gaps > 0 ? $", {_gaps} gap{(_gaps == 1 ? "" : "s")}" : "")
        + (_log.Skipped > 0 ? $", {_log.Skipped} line{(_log.Skipped == 1 ? "" : "s")} skipped" : "");

    public void WriteTo(Stream output, bool showProgress)
    {
        var text = new RoundTripBuffer();
        Filter filter = _pipeline.Filter;
        Func<int, bool> isRejected = filter.IsRejected;
        double dt = _pipeline.Configuration.Dt, periods = -1, time = -dt;
        _log.Source.Waiting = () => text.MoveTo(output);
        while (_log.TryRead(out Row row))
        {
            bool sound = Bridge(row);
            row.Readings.CopyTo(_pipeline.Readings, 0);
            if (!_pipeline.Take() || !sound)
            {
                _failures.Add(row.Line, filter.Failure!);
            }

            periods += 1 + Min(row.Gap, 1e15);
            time = double.IsNaN(row.Time) ? time + dt : row.Time;
            _chart?.Add(periods * dt, _pipeline.Readings, isRejected, filter.State, filter.GetVariances());
            if (_pipeline.RowDue)
            {
                _pipeline.WriteRow(text, row.TimeCell == null ? periods * dt : time, row.TimeCell);
            }

            if (text.Length > 1 << 16)
            {
                text.MoveTo(output);
                _terminal.Interrupt.ThrowIfCancellationRequested();
                if (showProgress && _terminal.StatusDue)
                {
                    _terminal.Status($"{_log.Source.Progress:0%} {Summary}".TrimStart());
                }
            }
        }

        text.MoveTo(output);
    }

    public void Report()
    {
        _log.Report(_restarts, _failures);
        if (_statistics.Rejected > _statistics.Samples * _log.Names.Length / 2)
        {
            _terminal.Warn("most readings were rejected: noise or drift is probably too small; mcckf tune finds them");
        }
    }

    private bool Bridge(Row row)
    {
        bool sound = true;
        _gaps += row.Gap > 0 ? 1 : 0;
        if (row.Gap > _longestGap)
        {
            _restarts.Add(row.Line, "");
            _pipeline.Filter.Reset();
            return true;
        }

        for (int i = 0; i < row.Gap; i++)
        {
            _terminal.Interrupt.ThrowIfCancellationRequested();
            sound &= _pipeline.Filter.Predict();
        }

        return sound;
    }
}
