namespace Mcckf.Nano.Benchmarks;

/// <summary>The heap that a model takes on a board, and the rows that a serial line can carry.</summary>
internal static class Footprint
{
    public static void Print()
    {
        Console.WriteLine("| model | the filter | with its settings and its row | the whole firmware |\n| --- | --- | --- | --- |");
        string satellite = File.ReadAllText(Repository.File("examples/satellite.model"));
        foreach ((string name, string settings) in new[]
        {
            ("velocity", "model = velocity"), ("velocity, 2 channels", "channels = 2"), ("satellite, `chandrasekhar2`", satellite),
            ("satellite, `robust`", satellite + "filter = robust"), ("acceleration, 3 channels", "model = acceleration\nchannels = 3"),
        })
        {
            Firmware firmware = new FakeDevice(settings).Firmware;
            var pipeline = new Pipeline(firmware.Configuration, new Statistics(), timed: false);
            Console.WriteLine(
                $"| {name} | {NanoHeap.Size(pipeline.Filter):N0} | {NanoHeap.Size(pipeline):N0} | {NanoHeap.Size(firmware):N0} |");
        }

        int[] bauds = [9600, 115200, 460800, 921600];
        Console.WriteLine(
            $"\n| the demo's rows a second | bytes a row | {string.Join(" | ", bauds.Select(baud => baud + " baud"))} |\n|{string.Concat(Enumerable.Repeat(" --- |", 6))}");
        foreach (string settings in (string[])["output = csv", "output = json", "fields = value"])
        {
            var device = new FakeDevice($"{Firmware.DemoSettings}\n{settings}");
            double bytes = device.RunUntil(1_000_000_000).Length / (double)device.Firmware.Statistics.Samples;
            Console.WriteLine($"| `{settings}` | {bytes:F0} | {string.Join(" | ", bauds.Select(baud => $"{baud / 10 / bytes:N0}"))} |");
        }
    }
}
