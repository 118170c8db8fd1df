using System.CommandLine;
using Mcckf.Nano.Cli.Files;
using Mcckf.Nano.Cli.Logs;
using Mcckf.Nano.Cli.Plotting;
using Mcckf.Nano.Cli.Tuning;

namespace Mcckf.Nano.Cli.Commands;

/// <summary><c>mcckf filter</c>: a log in, a row of estimates out for each of its rows.</summary>
internal static class FilterCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new Options();
        Option[] all = [.. options.ForSettings, options.Out, options.Plot, .. options.ForLog];
        Command command = Options.Command("filter", "Filter a log. Without noise and drift, it tunes first.", all, parsed =>
        {
            LogOptions input = options.Log(parsed, parsed.GetRequiredValue(options.Input));
            (string? path, string? plot) = (parsed.GetValue(options.Out), parsed.GetValue(options.Plot));
            OutputFile.RequireDistinct([input.Path, parsed.GetValue(options.Model)], path, plot);
            Run(input, options.Settings(parsed, terminal), path, plot, terminal);
        });
        command.Arguments.Add(options.Input);
        return command;
    }

    private static void Run(LogOptions input, Settings settings, string? path, string? plot, Terminal terminal)
    {
        using Chart? chart = plot == null ? null : new Chart(plot);
        using OutputFile? file = path == null ? null : new OutputFile(path);
        using var job = new Job(input, settings, Tuner.IsNeeded(settings), terminal);
        if (Tuner.IsNeeded(settings))
        {
            terminal.Say(job.Tune().Choice);
        }

        SensorLog log = job.Log;
        var configuration = new Configuration(job.Settings);
        if (configuration.Note != null)
        {
            terminal.Warn(configuration.Note);
        }

        chart?.Begin(configuration.Model, log.Names);
        var run = new FilterRun(configuration, log, chart, terminal);
        run.WriteTo(file?.Stream ?? terminal.Output, showProgress: file != null || Console.IsOutputRedirected);
        run.Report();
        chart?.Save($"{Path.GetFileName(log.Source.Name)}: {settings.Get("filter") ?? "robust"} filter",
            timed: log.Period != null || configuration.Dt != 1);
        file?.Commit();
        terminal.Say(run.Summary);
    }
}
