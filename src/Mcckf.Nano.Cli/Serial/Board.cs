using System.Text;

namespace Mcckf.Nano.Cli.Serial;

/// <summary>The computer's end of the serial protocol: sends lines, checks each reply, and passes rows on.</summary>
internal sealed class Board(StreamLink link, string port, Terminal terminal)
{
    private const int Greetings = 3, GreetingTime = 1500, ReplyTime = 10000;

    private readonly byte[] _buffer = new byte[1 << 16];
    private int _start, _count, _baud;
    private bool _summed, _noise;

    /// <summary>Takes each line that is not a reply.</summary>
    public Action<string>? OnRow { get; set; }

    /// <summary>Lines from the board that failed their checksum.</summary>
    public long Damaged { get; private set; }

    /// <summary>Finds the board, and returns the settings that it runs.</summary>
    public Settings Greet(int baud)
    {
        _baud = baud;
        for (int attempt = 0; attempt < Greetings; attempt++)
        {
            // The empty line ends whatever the board has heard so far. Opening a port may also restart it.
            Send("");
            Send("show");
            var lines = new List<string>();
            for (long deadline = Environment.TickCount64 + GreetingTime; Receive(deadline, interruptible: true) is string line;)
            {
                if (line.StartsWith("# ok"))
                {
                    // The answer to an earlier attempt may still be on its way.
                    for (deadline = Environment.TickCount64 + 300; attempt > 0 && Receive(deadline, interruptible: true) != null;)
                    {
                    }

                    Settings settings = Settings.Parse(string.Join('\n', lines), "the board's settings,");
                    Follow(settings, keepBaud: true);
                    return settings;
                }

                if (line.StartsWith("# error") && line.Contains("checksum") && !_summed)
                {
                    _summed = true;
                    break;
                }

                // A matrix's later rows are indented. Anything else without = is a row of estimates, or noise.
                if (line.Split(" = ") is [string key, _] && key.All(char.IsAsciiLetterOrDigit)
                    || (line.StartsWith("  ") && lines is [.., [.., ';']]))
                {
                    lines.Add(line);
                    deadline = Environment.TickCount64 + GreetingTime + 30000L * line.Length / baud;
                }
            }
        }

        throw new UserException($"{port} {(_noise ? "sends something, but does not answer" : "is silent")} at {baud} baud. "
            + $"Check the baud rate (--baud) and the wiring: the adapter's TX to pin {Esp32Pins.Receive}, "
            + $"its RX to pin {Esp32Pins.Transmit}, and ground to ground. The board's own USB port takes no input.");
    }

    /// <summary>Adopts the checksum and the baud rate of settings that have just taken effect.</summary>
    public void Follow(Settings settings, bool keepBaud = false)
    {
        _summed = settings.Get("checksum") == "on";
        if (!keepBaud && settings.Get("baud") != null && new Configuration(settings).Baud is int baud && baud != _baud)
        {
            link.SetBaud(_baud = baud);
        }
    }

    /// <summary>Sends a setting or a command, and returns the reply.</summary>
    /// <param name="line">The line.</param>
    /// <param name="afterSamples">Whether an error that comes first belongs to the sample lines sent before it.</param>
    /// <exception cref="UserException">The board refused it, or did not answer.</exception>
    public string Ask(string line, bool afterSamples = false)
    {
        Send(line);
        long deadline = Environment.TickCount64 + ReplyTime + 30000L * line.Length / _baud;
        while (Receive(deadline, interruptible: false) is string reply)
        {
            if (reply.StartsWith("# ok"))
            {
                return reply;
            }

            if (reply.StartsWith("# error") && !afterSamples)
            {
                throw new UserException($"the board refused {UserException.Quote(line)}: {reply["# error".Length..].TrimStart(':', ' ')}");
            }

            Pass(reply);
        }

        terminal.Interrupt.ThrowIfCancellationRequested();
        throw new UserException($"the board on {port} did not answer {UserException.Quote(line)}: check the cable and its power");
    }

    /// <summary>Passes rows on for this long, or until Ctrl-C.</summary>
    public void Listen(int milliseconds)
    {
        for (long deadline = Environment.TickCount64 + milliseconds; Receive(deadline, interruptible: false) is string line;)
        {
            Pass(line);
        }
    }

    public void Send(string line)
    {
        byte[] bytes = Encoding.ASCII.GetBytes(_summed && line.Length > 0
            ? $"{line}*{line.Aggregate(0, (sum, c) => sum ^ c):X2}\n" : line + "\n");
        while (link.Write(bytes, bytes.Length) == 0)
        {
            link.Wait(1000);
        }
    }

    private void Pass(string line)
    {
        if (line.StartsWith("# error"))
        {
            terminal.Warn("the board says " + line[2..]);
        }
        else if (!line.StartsWith('#'))
        {
            OnRow?.Invoke(line);
        }
    }

    // The next whole line, or null at the deadline. After Ctrl-C, lines that have arrived are still handed over.
    private string? Receive(long deadline, bool interruptible)
    {
        while (true)
        {
            if (_buffer.AsSpan(_start, _count - _start).IndexOfAny((byte)'\n', (byte)'\r') is int length and >= 0)
            {
                int start = _start;
                _start += length + 1;
                if (length > 0 && Check(start, start + length) is string line)
                {
                    return line;
                }

                continue;
            }

            _count = _count - _start == _buffer.Length ? 0 : _count - _start;
            Array.Copy(_buffer, _start, _buffer, 0, _count);
            _start = 0;
            int read = Environment.TickCount64 < deadline ? link.Read(_buffer, _count, _buffer.Length - _count) : 0;
            _count += read >= 0 ? read : throw new UserException($"{port} was disconnected");
            _noise |= read > 0;
            if (interruptible)
            {
                terminal.Interrupt.ThrowIfCancellationRequested();
            }

            deadline = terminal.Interrupt.IsCancellationRequested ? Min(deadline, Environment.TickCount64 + 500) : deadline;
            if (read == 0 && Environment.TickCount64 >= deadline)
            {
                return null;
            }

            link.Wait(read == 0 ? 20000 : 0);
        }
    }

    // The reply to the line that turns checksums off has none, so a reply may do without.
    private string? Check(int start, int end)
    {
        bool matches = Checksums.Matches(_buffer, start, end);
        string line = TextBuffer.Decode(_buffer, start, matches ? end - 3 : end);
        bool damaged = _summed && !matches && (!line.StartsWith("# ") || line is [.., '*', _, _]);
        Damaged += damaged ? 1 : 0;
        return damaged ? null : line;
    }
}
