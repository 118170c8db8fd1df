using System.CommandLine;
using System.Diagnostics;
using System.IO.Ports;
using Mcckf.Nano.Cli.Files;
using Mcckf.Nano.Cli.Serial;

namespace Mcckf.Nano.Cli.Commands;

/// <summary><c>mcckf device</c>: the firmware itself, with this computer for a board.</summary>
internal static class DeviceCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new Options();
        Option<string> port = Options.Text("--port", "NAME", "Use this serial port, and not standard input and output.");
        Option<string> store = Options.Text("--store", "FILE", "Where save writes. Settings found there come before --model.");
        return Options.Command("device", "Run the firmware on this computer.", [port, .. options.ForSettings, store], parsed =>
        {
            OutputFile.RequireDistinct([parsed.GetValue(options.Model)], parsed.GetValue(store));
            Run(parsed.GetValue(port), options.Settings(parsed, terminal), parsed.GetValue(store), terminal);
        });
    }

    private static void Run(string? portName, Settings defaults, string? store, Terminal terminal)
    {
        FileStore? flash = store == null ? null : new FileStore(store);
        int baud = new Configuration(defaults).Baud;
        using SerialPort? port = portName == null ? null : Ports.Open(portName, baud);
        StreamLink link = port == null
            ? new(terminal.Input, terminal.Output, null, terminal.Interrupt)
            : Ports.Link(port, terminal.Interrupt);
        var firmware = new Firmware(link, new Clock(), flash, null, defaults);
        if (!defaults.IsEmpty && firmware.Configuration.Settings != defaults)
        {
            // A store that cannot be used does this too: it turns the demo off.
            terminal.Warn($"what is saved in {store} comes before --model and --set; send show to see the settings in force");
        }

        if (firmware.Configuration.Note is string note)
        {
            terminal.Warn(note);
        }

        if (port != null)
        {
            terminal.Say($"the device is on {portName} at {firmware.Configuration.Baud} baud; Ctrl-C stops it");
        }

        bool Wanted() => !terminal.Interrupt.IsCancellationRequested && !link.OutputClosed;
        while (Wanted() && firmware.Poll())
        {
        }

        if (Wanted())
        {
            // The input has ended, so this only sends what is still waiting.
            firmware.Run();
        }

        link.Finish();
        if (port != null && !terminal.Interrupt.IsCancellationRequested)
        {
            throw new UserException($"{portName} was disconnected after {firmware.Statistics}");
        }

        terminal.Say(link.Fault is IOException fault ? throw fault : firmware.Statistics.ToString());
    }

    private sealed class Clock : IClock
    {
        private readonly Stopwatch _watch = Stopwatch.StartNew();

        public long Microseconds => _watch.Elapsed.Ticks / TimeSpan.TicksPerMicrosecond;
    }
}
