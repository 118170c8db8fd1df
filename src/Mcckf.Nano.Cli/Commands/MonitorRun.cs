using System.IO.Ports;
using Mcckf.Nano.Cli.Files;
using Mcckf.Nano.Cli.Logs;
using Mcckf.Nano.Cli.Plotting;
using Mcckf.Nano.Cli.Serial;

namespace Mcckf.Nano.Cli.Commands;

/// <summary>One run of <c>mcckf monitor</c>. However it ends, the rows that arrived are kept.</summary>
internal sealed class MonitorRun(SerialPort port, OutputFile? file, Chart? chart, Terminal terminal)
{
    // The link ignores Ctrl-C, so that the board can still be put back as it was.
    private readonly StreamLink _link = Ports.Link(port, CancellationToken.None);
    private Recording? _recording;

    /// <param name="settings">What to send.</param>
    /// <param name="whole">Whether they replace the board's model, and are not changes to it.</param>
    /// <param name="save">Whether the board saves its settings.</param>
    /// <param name="replay">The log to feed it, or null to listen.</param>
    /// <param name="seconds">How long to listen, or null for until Ctrl-C.</param>
    public void Run(Settings settings, bool whole, bool save, LogOptions? replay, double? seconds)
    {
        var board = new Board(_link, port.PortName, terminal);
        try
        {
            var setup = new BoardSetup(board, board.Greet(port.BaudRate), terminal);
            var planned = new Configuration(whole ? settings : setup.Running.With(settings));
            using SensorLog? log = replay == null
                ? null
                : new SensorLog(replay, planned.Model.Channels, planned.Dt, findTime: false, terminal);
            setup.Send(settings, whole);
            if (save)
            {
                board.Ask("save");
                terminal.Say("the board has saved its settings");
            }

            Record(board, setup, log, seconds);
            file?.Commit();
        }
        catch (Exception) when (_recording?.Rows > 0 && file?.Draft != null)
        {
            terminal.Say($"the {_recording.Rows} rows so far are in {file.Draft}");
            file.Draft = null;
            throw;
        }
        finally
        {
            _link.Finish(patience: 1000);
            if (_recording?.Rows > 0)
            {
                chart?.Save(port.PortName, timed: true);
            }
        }

        long lost = board.Damaged + _recording!.Skipped;
        terminal.Say($"{_recording.Rows} rows: {_recording.Rejected} rejected{(lost > 0 ? $", {lost} damaged lines left out" : "")}"
            + (chart != null && _recording.Rows == 0 ? ", and so no plot" : ""));
    }

    private void Record(Board board, BoardSetup setup, SensorLog? log, double? seconds)
    {
        Settings undo = log == null ? setup.Borrow(("output", "csv")) : setup.Borrow(("output", "csv"), ("source", "serial"));
        if (log != null)
        {
            board.Ask("reset");
        }

        Recording recording = _recording = new Recording(new Configuration(setup.Running), file?.Stream ?? terminal.Output,
            chart, log?.Names);
        board.OnRow = recording.Add;
        try
        {
            if (log != null)
            {
                new Replay(board, recording, terminal).Run(log, ShowStatus);
                log.Report();
            }
            else
            {
                Listen(board, setup.Running, seconds);
            }
        }
        catch (OperationCanceledException)
        {
            // The rows of the last batch are still on their way.
            board.Listen(300);
            Restore();
            throw;
        }

        Restore();

        void Restore()
        {
            board.OnRow = undo.IsEmpty ? board.OnRow : null;
            setup.Send(undo, whole: false);
        }
    }

    private void Listen(Board board, Settings running, double? seconds)
    {
        if (seconds is not <= 0)
        {
            terminal.Say(running.Get("source") is null or "serial"
                ? "the board waits for sample lines: pass --replay, or --set source=... for a sensor on its pins. Ctrl-C stops"
                : "recording; Ctrl-C stops");
        }

        for (double end = Environment.TickCount64 + 1000 * (seconds ?? double.PositiveInfinity); Environment.TickCount64 < end;)
        {
            bool last = terminal.Interrupt.IsCancellationRequested;
            board.Listen(100);
            ShowStatus();
            end = last ? 0 : end;
        }
    }

    // Rows that scroll by on the terminal are their own status.
    private void ShowStatus()
    {
        if (terminal.StatusDue && (file != null || Console.IsOutputRedirected))
        {
            terminal.Status(_recording!.Status);
        }
    }
}
