using System.Text.RegularExpressions;
using Mcckf.Nano.Cli.Logs;

namespace Mcckf.Nano.Cli.Serial;

/// <summary>
/// Feeds a log to a board in batches that fit its buffers both ways. Each ends in <c>stats</c>, whose reply shows that
/// the board has taken the batch, even when <c>every</c> gives it no row.
/// </summary>
internal sealed partial class Replay(Board board, Recording recording, Terminal terminal)
{
    // nanoFramework's smallest receive buffer is 256 bytes, and the firmware drops rows while 512 are waiting.
    private const int BatchBytes = 200, RowBytes = 512, LongestGap = 100000;

    private int _bytes, _lines;
    private long _sent;

    public void Run(SensorLog log, Action showStatus)
    {
        Dictionary<string, long> before = Counts();
        log.Source.Waiting = () => Counts();
        while (log.TryRead(out Row row))
        {
            if (row.Gap > LongestGap)
            {
                terminal.Warn($"{log.Source.Name} line {row.Line}: the gap is too long to send, so the filter starts afresh");
                Counts();
                board.Ask("reset");
            }

            for (int i = 0; i < row.Gap && row.Gap <= LongestGap; i++)
            {
                Send(row.Readings.Select(_ => double.NaN));
            }

            Send(row.Readings);
            showStatus();
        }

        Dictionary<string, long> after = Counts();
        long lost = after.TryGetValue("samples", out long samples) ? _sent - samples + before["samples"] : 0;
        long dropped = after.GetValueOrDefault("dropped") - before.GetValueOrDefault("dropped") + board.Damaged + recording.Skipped;
        if (lost != 0 || dropped != 0)
        {
            throw new UserException($"the replay is not whole: {lost} samples did not reach the board, "
                + $"and {dropped} rows did not come back. Check the cable, or lower the baud rate");
        }
    }

    private void Send(IEnumerable<double> readings)
    {
        terminal.Interrupt.ThrowIfCancellationRequested();
        string line = string.Join(',', readings.Select(reading => double.IsFinite(reading) ? reading.ToString() : "nan"));
        if (_lines > 0 && (_bytes + line.Length > BatchBytes || _lines * recording.LongestRow > RowBytes))
        {
            Counts();
        }

        board.Send(line);
        (_bytes, _lines, _sent) = (_bytes + line.Length + 4, _lines + 1, _sent + 1);
    }

    private Dictionary<string, long> Counts()
    {
        (_bytes, _lines) = (0, 0);
        return Count().Matches(board.Ask("stats", afterSamples: true))
            .ToDictionary(count => count.Groups[1].Value, count => long.Parse(count.Groups[2].Value));
    }

    [GeneratedRegex("(samples|dropped)=([0-9]{1,18})")]
    private static partial Regex Count();
}
