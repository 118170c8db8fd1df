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
            Run(input with { InterruptEndsPipe = true }, options.Settings(parsed, terminal), path, plot, terminal);
        });
        command.Arguments.Add(options.Input);
        return command;
    }

    private static void Run(LogOptions input, Settings settings, string? path, string? plot, Terminal terminal)
    {
        using Chart? chart = plot == null ? null : new Chart(plot, terminal);
        using var job = new Job(input, settings, Tuner.IsNeeded(settings), terminal);
        SensorLog log = job.Log;
        using OutputFile? file = path == null ? null : new OutputFile(path, inPlace: log.Source.IsLive);
        if (Tuner.IsNeeded(settings))
        {
            terminal.Say(job.Tune().Choice);
        }

        var configuration = new Configuration(job.Settings);
        if (configuration.Note != null)
        {
            terminal.Warn(configuration.Note);
        }

        chart?.Origin = log.Origin;
        chart?.Begin(configuration.Model, log.Names);
        var run = new FilterRun(configuration, log, chart, terminal);
        Stream output = file?.Stream ?? terminal.Output;
        try
        {
            // The plot of a file is whole even if the rows go to a reader that leaves early.
            run.WriteTo(chart == null || log.Source.IsLive ? output : new ClosablePipe(output),
                showProgress: file != null || Console.IsOutputRedirected);
        }
        catch (IOException error) when (chart != null && ClosablePipe.IsClosed(error))
        {
            terminal.Warn("the output was closed, so the plot shows only the rows up to then");
        }
        catch (Exception) when (log.Source.IsLive && file is { Draft: not null, Stream.Length: > 0 })
        {
            // A pipe cannot be read again.
            terminal.Say($"the rows so far are in {file.Draft}");
            file.Draft = null;
            throw;
        }

        run.Report();
        file?.Commit();
        terminal.Say(run.Summary);
        chart?.Save($"{Path.GetFileName(log.Source.Name)}: {settings.FilterName()} filter"
            + (configuration.Smoothed ? ", smoothed" : ""),
            timed: log.Period != null || configuration.Dt != 1);
    }
}
