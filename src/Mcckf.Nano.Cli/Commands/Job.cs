using Mcckf.Nano.Cli.Logs;
using Mcckf.Nano.Cli.Tuning;

namespace Mcckf.Nano.Cli.Commands;

/// <summary>A log and the settings for it, with whatever the user left out taken from the log.</summary>
internal sealed class Job : IDisposable
{
    private readonly Terminal _terminal;
    private readonly Configuration _provisional;

    /// <summary>Checks the settings as far as they go, and only then opens the log.</summary>
    public Job(LogOptions input, Settings given, bool tunes, Terminal terminal)
    {
        _terminal = terminal;
        given = input.Columns.Length > 1 && !given.IsCustom ? Default(given, "channels", input.Columns.Length) : given;

        // A period and a frequency that are still to be found must not fail the check.
        Settings provisional = Default(given, "dt", 1e-9);
        _provisional = new Configuration(tunes && given.Get("model") == "oscillator"
            ? Default(provisional, "frequency", 1e-13) : provisional);
        _provisional.CreateFilter();
        Log = new SensorLog(input, _provisional.Model.Channels, given.Get("dt") == null ? null : _provisional.Dt,
            findTime: tunes, terminal);
        Settings = Log.Period is double period ? Default(given, "dt", period) : given;
    }

    public SensorLog Log { get; }

    public Settings Settings { get; private set; }

    /// <summary>Completes the settings by a fit to the log, and prints its warnings.</summary>
    public TuningReport Tune()
    {
        Tuned tuned = Tuner.Tune(Log, Settings, _provisional.Calibrate, _terminal);
        var report = new TuningReport(tuned, Log.Names);
        foreach (string warning in report.Warnings)
        {
            _terminal.Warn(warning);
        }

        Settings = tuned.Settings;
        return report;
    }

    public void Dispose() => Log.Dispose();

    private static Settings Default(Settings settings, string key, double value)
    {
        var found = new Settings();
        found.Set(key, value.ToString());
        return found.With(settings);
    }
}
