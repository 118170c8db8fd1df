using Mcckf.Nano.Cli.Logs;

namespace Mcckf.Nano.Cli.Tuning;

/// <summary>A log's best preset, a fit for each channel, and the settings that follow from them.</summary>
internal sealed record Tuned(Settings Settings, Fit[] Fits, IReadOnlyList<(Preset Preset, double Cost)> Rivals, int Rows);

/// <summary>Completes settings from a log: the preset, <c>noise</c> and <c>drift</c>, as far as they were not given.</summary>
internal static class Tuner
{
    /// <summary>Only this many rows are fitted, which bounds the time and the memory.</summary>
    public const int MaxRows = 20000;

    // A preset with one more state must be this much more likely, in units of the natural logarithm.
    private const double Parsimony = 3;

    public static bool IsNeeded(Settings settings) =>
        !settings.IsCustom && (settings.Get("noise") == null || settings.Get("drift") == null);

    public static Tuned Tune(SensorLog log, Settings settings, Func<int, double, double> calibrate, Terminal terminal)
    {
        Row[] rows = log.Peek(MaxRows);
        double[] gaps = [.. rows.Select(row => row.Gap)];
        Series[] channels =
            [.. log.Names.Select((_, c) => new Series([.. rows.Select(row => calibrate(c, row.Readings[c]))], gaps,
            Value(settings, "wrap", c) ?? 0))];
        if (Array.FindIndex(channels, series => series.Count == 0) is int empty and >= 0)
        {
            log.Report();
            throw new UserException(
                $"{log.Names[empty]} has no usable reading to tune on in the first {rows.Length} rows: check it, or give noise and drift");
        }

        // A drift or a start means something only for one preset, which is the default unless it is named.
        Preset[] presets = settings.Get("model") is string name ? [Enum.Parse<Preset>(name, ignoreCase: true)]
            : (settings.Get("drift") ?? settings.Get("x0") ?? settings.Get("P0")) != null ? [Preset.Velocity]
            : [Preset.Level, Preset.Velocity, Preset.Acceleration];
        int patience = (int)(Value(settings, "patience", 0) ?? RobustFilter.DefaultPatience);
        double dt = Value(settings, "dt", 0) ?? 1;
        double? frequency = Value(settings, "frequency", 0);
        Fit Start(Preset preset, int c) =>
            new(channels[c], preset, dt, new Given(Value(settings, "noise", c), Value(settings, "drift", c), frequency), patience,
                terminal.Interrupt);

        // The channels of an oscillator share the first one's frequency.
        frequency ??= presets is [Preset.Oscillator] ? Start(Preset.Oscillator, 0).Parameters.Frequency : null;
        Task<Fit>[] work = [.. presets.SelectMany(preset => channels.Select((_, c) => Task.Run(() => Start(preset, c))))];
        while (Task.WaitAny([Task.WhenAll(work)], 100) < 0)
        {
            terminal.Status($"tuning: {work.Count(task => task.IsCompleted)} of {work.Length} fits done");
        }

        Fit[][] fits = [.. work.Select(task => task.GetAwaiter().GetResult()).Chunk(channels.Length)];
        Fit[] best = fits.MinBy(each => each.Sum(fit => fit.Cost + Parsimony * (int)fit.Preset))!;
        return new Tuned(Complete(settings, best), best, [.. fits.Select(each => (each[0].Preset, each.Sum(fit => fit.Cost)))],
            rows.Length);
    }

    // A channel's value of a key that has been checked to hold one number, or one for each channel.
    private static double? Value(Settings settings, string key, int channel) =>
        settings.Get(key) != null && settings.Numbers(key) is double[] values ? values[channel % values.Length] : null;

    private static Settings Complete(Settings settings, Fit[] fits)
    {
        var found = new Settings();
        found.Set("model", fits[0].Preset.ToString());
        found.Set("dt", "1");
        found.Set("noise", string.Join(' ', fits.Select(fit => fit.Parameters.Noise.ToString("g6"))));
        found.Set("drift", string.Join(' ', fits.Select(fit => fit.Parameters.Drift.ToString("g6"))));
        found.Set("frequency", fits[0].Preset == Preset.Oscillator ? fits[0].Parameters.Frequency.ToString("g6") : "");
        return found.With(settings);
    }
}
