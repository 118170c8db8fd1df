using Mcckf.Nano.Cli.Logs;

namespace Mcckf.Nano.Cli.Commands;

/// <summary>Fits the user's settings and a log together.</summary>
internal static class LogSettings
{
    /// <summary>The settings, with the log's period and its count of columns where they give none.</summary>
    public static Settings Complete(Settings settings, SensorLog log)
    {
        var found = new Settings();
        found.Set("dt", log.Period?.ToString() ?? "");
        found.Set("channels", log.Names.Length > 1 && !settings.IsCustom ? log.Names.Length.ToString() : "", "--column");
        settings = found.With(settings.With(new Settings()));
        RequireChannels(settings, log);
        return settings;
    }

    public static void RequireChannels(Settings settings, SensorLog log)
    {
        if (SensorLog.Channels(settings) is int channels && channels != log.Names.Length)
        {
            throw new UserException($"the model has {channels} channel{(channels == 1 ? "" : "s")}, but --column names {log.Names.Length}");
        }
    }
}
