namespace Mcckf.Nano.Cli.Serial;

/// <summary>Changes a board's settings, and keeps track of what it runs.</summary>
internal sealed class BoardSetup(Board board, Settings running, Terminal terminal)
{
    // What `clear` leaves alone: the board's wiring, and the form of its output.
    private static readonly string[] Kept = "output digits every checksum baud source pin trigger scale offset".Split(' ');

    private string? _note;

    public Settings Running => running;

    /// <summary>What the board is to run with a new model: nothing of the old one goes on to shape the estimates.</summary>
    public Settings WithModel(Settings model)
    {
        var kept = new Settings();
        Array.ForEach(Kept, key => kept.Set(key, running.Get(key) ?? ""));

        // A model is meant for real readings, and not for the demo that a new board runs.
        if (running.Get("source") == "demo")
        {
            kept.Set("source", "serial");
        }

        if ((model.Get("scale") == null && running.Get("scale") is not (null or "1"))
            || (model.Get("offset") == null && running.Get("offset") is not (null or "0")))
        {
            terminal.Warn($"the board keeps its calibration: scale = {running.Get("scale")}, offset = {running.Get("offset")}");
        }

        return kept.With(model);
    }

    /// <summary>Puts the board on settings that <see cref="WithModel"/> gave.</summary>
    public void Replace(Settings settings)
    {
        IEnumerable<string> unchanged = Kept.Select(key => $"{key} = {running.Get(key)}");
        Apply(["clear", .. settings.ToLines().Where(line => !unchanged.Contains(line))], settings);
    }

    /// <summary>Changes only the keys that are given.</summary>
    public void Change(Settings changes)
    {
        if (!changes.IsEmpty)
        {
            Apply(changes.ToLines(), running.With(changes));
        }
    }

    /// <summary>Sets keys for the length of a run. Returns the changes that put them back.</summary>
    public Settings Borrow(params (string Key, string Value)[] keys)
    {
        Settings changes = new(), undo = new();

        // A board shows the default of each of these keys but `timing`.
        foreach ((string key, string value) in keys.Where(key => key.Value != (running.Get(key.Key) ?? "periodic")))
        {
            changes.Set(key, value);
            undo.Set(key, running.Get(key) ?? "");
        }

        Change(changes);
        return undo;
    }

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
        catch (Exception error) when (error is UserException or OperationCanceledException)
        {
            // The next sample would apply half a model.
            board.DropStaged();
            throw;
        }

        if (board.Ask("apply").Split("; ", 2) is [_, string note] && note != _note)
        {
            terminal.Warn(_note = note);
        }

        board.Follow(running = result);
    }
}
