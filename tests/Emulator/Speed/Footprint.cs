using System;
using Collector = nanoFramework.Runtime.Native.GC;

namespace Mcckf.Nano.Speed;

/// <summary>The heap that the firmware holds, whether it stays flat, and what a filter costs to create.</summary>
internal static class Footprint
{
    private const string Satellite = "F = 1 1 0.5 0.5; 0 1 1 1; 0 0 1 0; 0 0 0 0.606\nG = 0; 0; 0; 1\nH = 1 0 0 0\nQ = 0.0063\nR = 1\nP0 = 0\n";

    private static FakeDevice s_device;

    public static void Main()
    {
        Collector.EnableGCMessages(false);
        long empty = Collector.Run(true);
        Hold("satellite, robust", Satellite, empty);
        Hold("satellite, chandrasekhar3", Satellite + "filter = chandrasekhar3", empty);
        Hold("velocity on two channels", "channels = 2", empty);
        Hold("velocity", "source = demo\ndt = 0.001", empty);

        long before = Collector.Run(true);
        s_device.RunUntil(s_device.Microseconds + 1000000000);
        Console.WriteLine("heap growth over " + s_device.Firmware.Statistics.Samples + " samples, bytes: " + (before - Collector.Run(true)));

        Model model = Models.Satellite();
        var textbook = new TextbookFilter(model);
        double[] times = Race.Run(
            50, () => () => textbook.Update(1, 1), () => () => _ = new ChandrasekharFilter(model), () => () => _ = new RobustFilter(model));
        Race.Report("creating the satellite's chandrasekhar2, in textbook steps", times[1] / times[0]);
        Race.Report("creating its robust filter, in textbook steps", times[2] / times[0]);
        Console.WriteLine("finished");
    }

    private static void Hold(string name, string settings, long empty)
    {
        s_device = new FakeDevice(settings) { Keep = false };
        s_device.Send("\n");
        Console.WriteLine("heap of the whole firmware, " + name + ", bytes: " + (empty - Collector.Run(true)));
    }
}
