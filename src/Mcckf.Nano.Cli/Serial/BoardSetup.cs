namespace Mcckf.Nano.Cli.Serial;

/// <summary>Changes a board's settings, and keeps track of what it runs.</summary>
internal sealed class BoardSetup(Board board, Settings running, Terminal terminal)
{
    // What `clear` leaves alone: the board's wiring, and the form of its output.
    private static readonly string[] Kept = "output digits every checksum baud source pin trigger scale offset".Split(' ');

    public Settings Running => running;

    /// <summary>Sends changes, or a whole model, in which case nothing of the old one goes on to shape the estimates.</summary>
    public void Send(Settings settings, bool whole)
    {
        if (!whole)
        {
            if (!settings.IsEmpty)
            {
                Apply(settings.ToLines(), running.With(settings));
            }

            return;
        }

        var kept = new Settings();
        Array.ForEach(Kept, key => kept.Set(key, running.Get(key) ?? ""));

        // A model is meant for real readings, and not for the demo that a new board runs.
        if (settings.Get("source") == null && running.Get("source") == "demo")
        {
            settings = settings.With(Settings.Parse("source = serial"));
        }

        if ((settings.Get("scale") == null && Differs("scale", "1")) || (settings.Get("offset") == null && Differs("offset", "0")))
        {
            terminal.Warn($"the board keeps its calibration: scale = {running.Get("scale")}, offset = {running.Get("offset")}");
        }

        Apply(["clear", .. settings.ToLines()], kept.With(settings));
    }

    /// <summary>Sets keys to their defaults for the length of a run. Returns the settings that put them back.</summary>
    public Settings Borrow(params (string Key, string Default)[] keys)
    {
        Settings changes = new(), undo = new();
        foreach ((string key, string value) in keys.Where(key => Differs(key.Key, key.Default)))
        {
            changes.Set(key, value);
            undo.Set(key, running.Get(key)!);
        }

        Send(changes, whole: false);
        return undo;
    }

    private bool Differs(string key, string value) => (running.Get(key) ?? value) != value;

    private void Apply(string[] lines, Settings result)
    {
        if (lines.FirstOrDefault(line => line.Length > Firmware.MaxLine - 3) is string tooLong)
        {
            throw new UserException($"{UserException.Quote(tooLong)} is longer than the serial line's limit of {Firmware.MaxLine} bytes");
        }

        try
        {
            Array.ForEach(lines, line => board.Ask(line));
        }
        catch (UserException)
        {
            // The next sample would apply half a model. An apply that must fail drops what is staged.
            board.Send("dt = 0");
            board.Send("apply");
            throw;
        }

        if (board.Ask("apply").Split("; ", 2) is [_, string note])
        {
            terminal.Warn(note);
        }

        board.Follow(running = result);
    }
}
